package io.tokenkeeper.deploy;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/**
 * Gives a local process the files and variables that the chart's pod would get. The files land in
 * {@code mount} instead of at their mount path, and {@code secrets} is keyed by "name/key".
 */
public record Kubelet(Chart chart, Map<String, String> secrets, Path mount) {
  public void projectFiles() throws IOException {
    for (JsonNode source : chart.pod().at("/volumes/0/projected/sources")) {
      for (JsonNode item : source.at("/configMap/items")) {
        JsonNode data = chart.object("configmap.yaml").get("data");
        write(item, relocate(data.get(item.get("key").asText()).asText()));
      }
      for (JsonNode item : source.at("/secret/items")) {
        write(item, secret(source.at("/secret/name"), item.get("key")));
      }
    }
  }

  public Map<String, String> environment() {
    Map<String, String> variables = new HashMap<>();
    for (JsonNode variable : chart.container().get("env")) {
      JsonNode reference = variable.at("/valueFrom/secretKeyRef");
      variables.put(
          variable.get("name").asText(),
          reference.isMissingNode()
              ? relocate(variable.get("value").asText())
              : secret(reference.get("name"), reference.get("key")));
    }
    return variables;
  }

  private String secret(JsonNode name, JsonNode key) {
    String address = name.asText() + "/" + key.asText();
    return requireNonNull(secrets.get(address), "The pod needs the Secret " + address);
  }

  private String relocate(String text) {
    String mountPath = chart.container().at("/volumeMounts/0/mountPath").asText();
    return text.replace(mountPath + "/", mount + "/");
  }

  private void write(JsonNode item, String content) throws IOException {
    Path file = mount.resolve(item.get("path").asText());
    Files.createDirectories(file.getParent());
    Files.writeString(file, content);
  }
}

package io.tokenkeeper.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("tools")
class KubernetesSchemaTest {
  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(strings = {Chart.OLDEST_KUBERNETES, "1.37.0"})
  void everyBuiltInObjectIsStrictlyValid(String version) throws Exception {
    List<String> objects = new ArrayList<>(Chart.render(Chart.EVERYTHING).templates().values());
    // Kubernetes has no schema for the Prometheus Operator's kinds.
    objects.removeIf(object -> object.contains("monitoring.coreos.com/"));
    objects.addAll(Chart.render(Files.readString(Path.of("k8s/values.yaml"))).templates().values());
    objects.add(Files.readString(Path.of("k8s/namespace.yaml")));

    assertThat(validate(version, objects).succeeded().lines())
        .filteredOn(line -> line.startsWith("INFO"))
        .hasSameSizeAs(objects);
  }

  @Test
  void aMisspeltFieldWouldBeCaught() throws Exception {
    String deployment = Chart.render("{}").templates().get("deployment.yaml");

    Command result =
        validate(
            Chart.OLDEST_KUBERNETES, List.of(deployment.replace("livenessProbe", "lifenessProbe")));

    assertThat(result.status()).isNotZero();
    assertThat(result.output()).contains("lifenessProbe");
  }

  @Test
  void theRulesAreStillValidOnceScopedToARelease() throws Exception {
    String spec =
        Chart.render(Chart.EVERYTHING).object("prometheusrule.yaml").get("spec").toString();
    Path rules = Files.writeString(directory.resolve("rules.json"), spec);

    assertThat(Command.run("promtool", "check", "rules", rules.toString()).succeeded())
        .contains(Monitoring.ruleQueries().size() + " rules found");
  }

  private Command validate(String version, List<String> objects) throws Exception {
    Path file = Files.writeString(directory.resolve("objects.yaml"), String.join("---\n", objects));
    return Command.run("kubernetes-validate", "--strict", "-k", version, file.toString());
  }
}

package io.tokenkeeper.sandbox.cli;

import io.smallrye.config.source.yaml.YamlConfigSource;
import io.tokenkeeper.sandbox.support.Unchecked;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import org.yaml.snakeyaml.error.MarkedYAMLException;

/**
 * The user's own providers, from {@code --config}. Other settings are left out: the file may be a
 * real installation's, and the sandbox must not reach that one's database or broker.
 */
record UserConfig(Map<String, String> settings, Map<String, String> environment) {
  static final UserConfig NONE = new UserConfig(Map.of(), Map.of());

  private static final String PROVIDERS = "tokenkeeper.providers.";
  private static final String PROVIDER_VARIABLES = "TOKENKEEPER_PROVIDERS_";

  static UserConfig read(Path userDirectory, String file) {
    Map<String, String> settings = new TreeMap<>();
    List<String> ignored = new ArrayList<>();
    for (Map.Entry<String, String> setting : parse(userDirectory.resolve(file)).entrySet()) {
      String key = setting.getKey();
      if (!key.startsWith(PROVIDERS) && !key.startsWith("tokenkeeper.refresh.")) {
        ignored.add(key);
      } else if (key.endsWith("-file") && !setting.getValue().startsWith("${")) {
        // The worker runs in a directory of its own.
        settings.put(key, userDirectory.resolve(setting.getValue()).toString());
      } else {
        settings.put(key, setting.getValue());
      }
    }
    if (settings.isEmpty()) {
      throw new IllegalArgumentException(file + " sets nothing under tokenkeeper.providers");
    }
    if (!ignored.isEmpty()) {
      System.out.println("Not used from " + file + ": " + String.join(", ", ignored));
    }
    Map<String, String> environment = new HashMap<>(System.getenv());
    environment.keySet().removeIf(name -> !name.startsWith(PROVIDER_VARIABLES));
    return new UserConfig(settings, environment);
  }

  /** Whether the user configures a provider of this name. */
  boolean names(String provider) {
    String variable = PROVIDER_VARIABLES + provider.toUpperCase(Locale.ROOT) + "_";
    return settings.keySet().stream()
            .anyMatch(key -> key.replace("\"", "").startsWith(PROVIDERS + provider + "."))
        || environment.keySet().stream().anyMatch(name -> name.startsWith(variable));
  }

  private static Map<String, String> parse(Path file) {
    String text = Unchecked.get(() -> Files.readString(file));
    if (file.toString().endsWith(".properties")) {
      Properties properties = new Properties();
      Unchecked.run(() -> properties.load(new StringReader(text)));
      Map<String, String> settings = new TreeMap<>();
      properties
          .stringPropertyNames()
          .forEach(key -> settings.put(key, properties.getProperty(key)));
      return settings;
    }
    try {
      return new TreeMap<>(new YamlConfigSource(file.toString(), text).getProperties());
    } catch (RuntimeException e) {
      // The parser's own message quotes the line, which may hold a client secret.
      String where =
          e instanceof MarkedYAMLException marked && marked.getProblemMark() != null
              ? " at line " + (marked.getProblemMark().getLine() + 1)
              : "";
      throw new IllegalArgumentException(file + " is not valid YAML" + where);
    }
  }
}

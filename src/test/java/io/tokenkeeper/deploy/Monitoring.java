package io.tokenkeeper.deploy;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What the alert rules and the dashboard ask of Prometheus. */
public final class Monitoring {
  public static final Path RULES = Chart.DIRECTORY.resolve("files/alerts.yaml");
  static final Path DASHBOARD = Chart.DIRECTORY.resolve("files/dashboard.json");

  private static final Pattern SELECTOR = Pattern.compile("[\\w:]+\\{[^}]*}");

  private Monitoring() {}

  static List<JsonNode> alerts() {
    return Yaml.read(RULES).findParents("alert");
  }

  static List<String> alertNames() {
    return Yaml.read(RULES).findValuesAsText("alert");
  }

  public static List<String> ruleQueries() {
    return Yaml.read(RULES).findValuesAsText("expr");
  }

  /** Returns the panels' queries with their variables filled as Grafana does for "All". */
  public static List<String> dashboardQueries() {
    return Yaml.read(DASHBOARD).findValuesAsText("expr").stream()
        .map(
            query ->
                query
                    .replace("$job", "tokenkeeper")
                    .replace("$namespace", ".*")
                    .replace("$provider", ".*")
                    .replace("$__rate_interval", "1m"))
        .toList();
  }

  /** Returns each metric that a rule or a panel reads, with its label matchers. */
  public static Set<String> selectors() {
    return new TreeSet<>(
        Stream.concat(ruleQueries().stream(), dashboardQueries().stream())
            .flatMap(query -> SELECTOR.matcher(query).results())
            .map(MatchResult::group)
            .toList());
  }
}

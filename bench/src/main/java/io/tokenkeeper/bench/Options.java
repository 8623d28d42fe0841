package io.tokenkeeper.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** The command line, as the help text of bin/bench describes it. */
record Options(
    Set<String> scenarios,
    Map<String, Integer> numbers,
    Map<String, String> settings,
    List<String> jvmFlags,
    Optional<Path> jfr,
    Optional<Path> against,
    boolean profile) {
  private static final Set<String> SCENARIOS =
      Set.of(
          "start",
          "clients",
          "drain",
          "variants",
          "slow",
          "providers",
          "intake",
          "scale",
          "reads",
          "idle",
          "steady",
          "soak",
          "notices",
          "leaving");
  private static final int NOT_GIVEN = 0;
  private static final Map<String, Integer> DEFAULTS =
      Map.of(
          "--rounds",
          3,
          "--backlog",
          200_000,
          "--peer-backlog",
          200_000,
          "--scale-backlog",
          100_000,
          "--clients",
          10_000,
          "--stored",
          1_000_000,
          "--events",
          100_000,
          "--rate",
          5000,
          "--seconds",
          60,
          "--minutes",
          NOT_GIVEN);

  private static final List<String> LAUNCHER_FLAGS =
      List.of("-XX:+UseParallelGC", "-Xms256m", "-Xmx256m");

  static Options parse(Path directory, List<String> arguments) {
    Set<String> scenarios = new HashSet<>();
    Map<String, Integer> numbers = new HashMap<>(DEFAULTS);
    Map<String, String> settings = new TreeMap<>();
    List<String> jvmFlags = new ArrayList<>(LAUNCHER_FLAGS);
    Optional<Path> jfr = Optional.empty();
    Optional<Path> against = Optional.empty();
    boolean profile = false;
    Iterator<String> rest = arguments.iterator();
    while (rest.hasNext()) {
      String word = rest.next();
      switch (word) {
        case "--profile" -> profile = true;
        case "--jvm" -> jvmFlags.add(value(word, rest));
        case "--jfr" -> jfr = Optional.of(directory.resolve(value(word, rest)));
        case "--against" -> against = Optional.of(directory.resolve(value(word, rest)));
        case "--set" -> {
          String[] pair = value(word, rest).split("=", 2);
          require(pair.length == 2, "--set takes KEY=VALUE");
          settings.put(pair[0], pair[1]);
        }
        default -> {
          if (DEFAULTS.containsKey(word)) {
            numbers.put(word, number(word, value(word, rest)));
          } else {
            require(SCENARIOS.contains(word), "unknown argument " + word);
            scenarios.add(word);
          }
        }
      }
    }
    if (scenarios.contains("variants")) {
      scenarios.add("drain");
    }
    Options options =
        new Options(
            scenarios.isEmpty() ? Set.of("drain") : scenarios,
            numbers,
            settings,
            jvmFlags,
            jfr,
            against,
            profile);
    require(against.map(Files::isRegularFile).orElse(true), "--against takes a quarkus-run.jar");
    require(
        !options.wants("scale") || options.stored() > options.scaleBacklog(),
        "--stored must be more than --scale-backlog");
    require(
        !options.wants("notices") || options.scaleBacklog() >= 1000,
        "notices needs a --scale-backlog of at least 1000");
    require(
        !options.wants("leaving") || options.stored() >= 1000,
        "leaving needs a --stored of at least 1000");
    return options;
  }

  boolean wants(String scenario) {
    return scenarios.contains(scenario);
  }

  int rounds() {
    return numbers.get("--rounds");
  }

  int backlog() {
    return numbers.get("--backlog");
  }

  int peerBacklog() {
    return numbers.get("--peer-backlog");
  }

  int scaleBacklog() {
    return numbers.get("--scale-backlog");
  }

  int clients() {
    return numbers.get("--clients");
  }

  int stored() {
    return numbers.get("--stored");
  }

  int events() {
    return numbers.get("--events");
  }

  int rate() {
    return numbers.get("--rate");
  }

  int seconds() {
    return numbers.get("--seconds");
  }

  int minutesOr(int usual) {
    int given = numbers.get("--minutes");
    return given == NOT_GIVEN ? usual : given;
  }

  /** The most connections that any mix of scenarios stores. */
  int capacity() {
    return Math.max(
        stored(),
        Math.max(backlog(), scaleBacklog()) + 2 * (rounds() + Intake.WARM_UP_ROUNDS) * events());
  }

  private static String value(String option, Iterator<String> rest) {
    require(rest.hasNext(), option + " needs a value");
    return rest.next();
  }

  private static int number(String option, String text) {
    int least = option.equals("--peer-backlog") ? 0 : 1;
    require(
        text.matches("[0-9]{1,8}") && Integer.parseInt(text) >= least,
        option + " takes a whole number from " + least + " to 99999999");
    return Integer.parseInt(text);
  }

  private static void require(boolean condition, String complaint) {
    if (!condition) {
      throw new IllegalArgumentException(complaint);
    }
  }
}

package io.tokenkeeper.bench;

import io.tokenkeeper.sandbox.support.Unchecked;
import java.nio.file.Files;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A backlog for each contender, in alternating rounds, so that drift falls on all alike. */
final class Drain {
  private static final String CEILING = "Bare HTTP loop (the ceiling)";
  private static final String SPRING = "Spring Security with db-scheduler";
  private static final String KEEPER = "Tokenkeeper";

  private static final String TUNED = "Tokenkeeper, tuned";
  private static final String CLEAR = "Tokenkeeper in clear text";
  private static final String OTHER_BUILD = "The build given with --against, tuned";

  private Drain() {}

  static void run(Rig rig, Keeper keeper) {
    Options options = rig.options();
    Ceiling ceiling = new Ceiling(rig, options.backlog());
    ceiling.drain();
    Map<String, Keeper> others = new LinkedHashMap<>();
    if (options.wants("variants")) {
      others.put(CLEAR, new Keeper(rig, Variant.shipped().inClearText(), "clear"));
    }
    if (options.wants("variants") || options.against().isPresent()) {
      others.put(TUNED, new Keeper(rig, Variant.shipped().tuned(), "tuned"));
    }
    options
        .against()
        .ifPresent(
            jar ->
                others.put(
                    OTHER_BUILD, new Keeper(rig, Variant.shipped().tuned().of(jar), "against")));
    List<Keeper> all = Stream.concat(others.values().stream(), Stream.of(keeper)).toList();
    for (Keeper each : all) {
      each.growTo(options.backlog());
      each.warmUp(options.backlog());
    }
    Optional<Spring> spring =
        options.peerBacklog() == 0
            ? Optional.empty()
            : Optional.of(new Spring(rig, options.peerBacklog()));

    Map<String, Supplier<Round>> contenders = new LinkedHashMap<>();
    contenders.put(CEILING, ceiling::drain);
    if (spring.isPresent()) {
      Progress.say("Warming Spring up, and trying thread counts");
      spring.get().tune();
      contenders.put(SPRING, spring.get()::drain);
    }
    contenders.put(KEEPER, () -> keeper.drain(options.backlog(), true));
    others.forEach(
        (name, other) -> contenders.put(name, () -> other.drain(options.backlog(), false)));

    // The next contender is not to pay for a worker's autovacuum, or for dirty pages.
    Map<String, List<Round>> rounds =
        Round.inTurns(
            options.rounds(), contenders, () -> all.forEach(each -> rig.tidy(each.database())));
    spring.ifPresent(Spring::close);
    others.values().forEach(other -> other.worker().stop());
    report(rounds, spring.map(Spring::tuning).orElse("Spring was left out."));
  }

  private static void printRatios(Map<String, List<Round>> rounds) {
    Ratios ratios = new Ratios();
    BiConsumer<String, String> compare =
        (one, other) -> {
          if (rounds.containsKey(one) && rounds.containsKey(other)) {
            ratios.add(one + " over " + other, rounds.get(one), rounds.get(other), Round::rate);
          }
        };
    List.of(KEEPER, TUNED, OTHER_BUILD).forEach(name -> compare.accept(name, SPRING));
    compare.accept(KEEPER, CLEAR);
    compare.accept(TUNED, OTHER_BUILD);
    ratios.print();
  }

  private static void report(Map<String, List<Round>> rounds, String tuning) {
    Map<String, Double> medians = new LinkedHashMap<>();
    rounds.forEach((name, all) -> medians.put(name, Round.median(all, Round::rate)));
    Table table =
        new Table("Drain", "Contender", "Backlog", "Median a second", "Rounds", "Of ceiling");
    medians.forEach(
        (name, median) ->
            table.row(
                name,
                Table.whole((double) rounds.get(name).get(0).count()),
                Table.whole(median),
                Round.rates(rounds.get(name)),
                Table.percent(median / medians.get(CEILING))));
    table.print(
        "Each clock starts at the provider's first call. Tokenkeeper's stops at the last event read",
        "from Kafka, the others' at the provider's last call. The bare loop runs in the harness.",
        "Tuned means a max-in-flight of "
            + Variant.TUNED_IN_FLIGHT
            + ". All speak TLS unless their name says otherwise.",
        tuning);
    printRatios(rounds);
    Round.printCpu("refreshes", rounds);
    String chart = Chart.bars("Refreshes a second, draining a backlog (median)", medians, KEEPER);
    Unchecked.run(() -> Files.writeString(Rig.OUTPUT.resolve("drain.svg"), chart));
  }
}

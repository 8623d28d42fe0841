package io.tokenkeeper.bench;

import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * A backlog at a provider that takes as long as real ones do, where only the slots limit the rate.
 */
final class SlowProvider {
  private static final Duration LATENCY = Duration.ofMillis(200);
  private static final int DEFAULT_IN_FLIGHT = 64;
  private static final int SECONDS_A_ROUND = 20;

  private SlowProvider() {}

  static void run(Rig rig, Keeper keeper) {
    int slots =
        Integer.parseInt(
            rig.options()
                .settings()
                .getOrDefault(
                    Keeper.SETTINGS + "max-in-flight", Integer.toString(DEFAULT_IN_FLIGHT)));
    double limit = slots * 1000.0 / LATENCY.toMillis();
    int backlog = Math.min(rig.options().backlog(), (int) (limit * SECONDS_A_ROUND));
    keeper.growTo(rig.options().backlog());
    keeper.warmUp(rig.options().backlog());
    rig.provider().delayReplies(LATENCY);
    String name = "At " + LATENCY.toMillis() + " ms";
    List<Round> rounds =
        Round.inTurns(
                rig.options().rounds(), Map.of(name, () -> keeper.drain(backlog, true)), () -> {})
            .get(name);
    rig.provider().delayReplies(Duration.ZERO);

    double median = Round.median(rounds, Round::rate);
    new Table(
            "A slow provider",
            "max-in-flight",
            "Limit a second",
            "Median a second",
            "Rounds",
            "Of the limit")
        .row(
            Integer.toString(slots),
            Table.whole(limit),
            Table.whole(median),
            Round.rates(rounds),
            Table.percent(median / limit))
        .print(
            "The limit is the slots over "
                + LATENCY.toMillis()
                + " ms, so it leaves no time for the commit that each slot waits for.");
  }
}

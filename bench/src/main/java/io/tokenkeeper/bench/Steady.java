package io.tokenkeeper.bench;

import io.tokenkeeper.sandbox.Scrape;
import io.tokenkeeper.sandbox.support.Wait;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** Everyday running: one-hour tokens that fall due evenly, at a provider that takes its time. */
final class Steady {
  private static final Duration LATENCY = Duration.ofMillis(200);
  private static final Duration WARM_UP = Duration.ofSeconds(30);
  private static final int SAMPLES = 10;
  private static final String SIZES =
      """
      select concat_ws(' | ',
        round(pg_table_size(c.relid) / 1048576.0, 1), round(pg_indexes_size(c.relid) / 1048576.0, 1),
        c.n_dead_tup, c.autovacuum_count,
        round(pg_total_relation_size(o.relid) / 1048576.0, 1), o.n_dead_tup)
      from pg_stat_user_tables c, pg_stat_user_tables o
      where c.relname = 'connections' and o.relname = 'outbox'
      """;

  private final Rig rig;
  private final Keeper keeper;
  private final Table samples =
      new Table(
          "Steady state: sizes",
          "Minute",
          "Seconds behind",
          "connections MiB",
          "Its indexes MiB",
          "Dead rows",
          "Autovacuums",
          "outbox MiB",
          "Dead rows");

  private Steady(Rig rig, Keeper keeper) {
    this.rig = rig;
    this.keeper = keeper;
  }

  static void run(Rig rig, Keeper keeper) {
    Steady steady = new Steady(rig, keeper);
    steady.prepare();
    steady.measure();
  }

  private void prepare() {
    keeper.growTo(rig.options().stored());
    keeper.worker().stop();
    Progress.say("Spreading the expiries, and rewriting the table");
    // Time enough for the rewrite and the worker's start, so that nothing is due before them.
    Instant firstDue = Instant.now().plusSeconds(30L + keeper.stored() / 12_000);
    keeper.schedule().spreadFrom(firstDue);
    rig.tidy(keeper.database());
    rig.provider().delayReplies(LATENCY);
    keeper.start();

    Duration spare = Duration.between(Instant.now(), firstDue);
    Progress.say("Ready with " + spare.toSeconds() + " s to spare; warming up");
    Progress.sleep(spare);
    // A machine that needed longer starts with a backlog, which is no part of the steady state.
    Wait.until(
        "the worker to catch up",
        Duration.ofMinutes(5),
        () -> keeper.schedule().secondsBehind() < 2);
    Progress.sleep(WARM_UP);
  }

  private void measure() {
    // The full collections stay outside the measured time.
    long heapBefore = keeper.profiler().liveHeap();
    Progress.sleep(Duration.ofSeconds(2));
    Scrape before = keeper.worker().metrics();
    Round round = keeper.profiler().watchIf(true, this::observe);
    Lateness lateness = new Lateness(before, keeper.worker().metrics());
    long heapAfter = keeper.profiler().liveHeap();

    keeper.schedule().pause(true);
    Progress.sleep(Duration.ofSeconds(3));
    keeper.checkEvents();
    String lapsed = "select count(*) from connections where expired or expires_at <= now()";
    rig.checks()
        .equal("Expired tokens stored", 0, Long.parseLong(keeper.database().query(lapsed).get(0)));

    new Table("Steady state", "Figure", "Value")
        .row("Stored connections", Table.whole(keeper.stored()))
        .row("Minutes", Integer.toString(rig.options().minutes()))
        .row("The provider takes", LATENCY.toMillis() + " ms")
        .row("Refreshes", Table.whole(lateness.count()))
        .row("Refreshes a second", Table.whole(round.rate()))
        .row("Mean lateness", Table.fine(lateness.meanSeconds()) + " s")
        .row("p50 lateness", lateness.quantile(0.5))
        .row("p99 lateness", lateness.quantile(0.99))
        .row("Greatest lateness", lateness.quantile(1))
        .row("Within 1 s", Table.percent(lateness.shareWithin(1)))
        .row("Tokens expired", Long.toString(keeper.events().expired()))
        .row("Live heap before", Table.mebibytes((double) heapBefore))
        .row("Live heap after", Table.mebibytes((double) heapAfter))
        .print(
            "Lateness runs from the due time to the commit, so it includes the provider's time.");
    samples.print("The tables start freshly packed. Autovacuums count from the benchmark's start.");
    Round.printCpu("refreshes", Map.of("Steady state", List.of(round)));
  }

  private Round observe() {
    Duration step = Duration.ofMinutes(rig.options().minutes()).dividedBy(SAMPLES);
    long refreshed = keeper.events().refreshed();
    Cpu cpu = keeper.cpu();
    long start = System.nanoTime();
    for (int i = 0; i <= SAMPLES; i++) {
      Duration due = step.multipliedBy(i);
      Progress.sleep(due.minusNanos(System.nanoTime() - start));
      String minute = Table.decimal(due.toSeconds() / 60.0);
      String behind = Table.decimal(keeper.schedule().secondsBehind());
      String sizes = keeper.database().query(SIZES).get(0);
      samples.row(minute, behind, sizes);
      Progress.say("Minute " + minute + ", " + behind + " s behind: " + sizes);
    }
    return new Round(
        keeper.events().refreshed() - refreshed,
        System.nanoTime() - start,
        keeper.cpu().minus(cpu));
  }
}

package io.tokenkeeper.bench;

import io.tokenkeeper.sandbox.Scrape;
import java.time.Duration;

/** What the worker asks of Vault while busy, and of the machine while it has nothing to do. */
final class Idle {
  private static final String VAULT_CALLS = "tokenkeeper_vault_calls_total";
  private static final int BACKLOG = 50_000;
  private static final Duration SETTLE = Duration.ofSeconds(30);

  private Idle() {}

  static void run(Rig rig, Keeper keeper) {
    keeper.growTo(rig.options().stored());
    vault(keeper);

    Duration time = Duration.ofSeconds(rig.options().seconds());
    keeper.schedule().keepQuietFor(time.plusMinutes(10));
    rig.tidy(keeper.database());
    Progress.say("Settling, then idle for " + time.toSeconds() + " s");
    Progress.sleep(SETTLE);
    long refreshed = keeper.events().refreshed();
    Cpu spent =
        keeper
            .profiler()
            .watchIf(
                true,
                () -> {
                  Cpu before = keeper.cpu();
                  Progress.sleep(time);
                  return keeper.cpu().minus(before);
                });
    rig.checks().equal("Refreshes while idle", 0, keeper.events().refreshed() - refreshed);
    new Table("Idle", "Stored", "Seconds", "Worker", "PostgreSQL")
        .row(
            Table.whole(keeper.stored()),
            Long.toString(time.toSeconds()),
            Table.percent(spent.contender() / time.toSeconds()),
            Table.percent(spent.postgres() / time.toSeconds()))
        .print("Shares of one core, after " + SETTLE.toSeconds() + " s of settling.");
  }

  private static void vault(Keeper keeper) {
    Table table = new Table("Vault", "Since start", "Refreshes", "Vault calls", "Data keys");
    count(table, "Before a backlog", keeper);
    keeper.drain(Math.min(BACKLOG, keeper.stored()), false);
    count(table, "After it", keeper);
    table.print();
  }

  private static void count(Table table, String when, Keeper keeper) {
    Scrape metrics = keeper.worker().metrics();
    table.row(
        when,
        Table.whole(metrics.sum("tokenkeeper_refreshes_total")),
        Table.whole(metrics.sum(VAULT_CALLS)),
        keeper.database().query("select count(*) from data_keys").get(0));
  }
}

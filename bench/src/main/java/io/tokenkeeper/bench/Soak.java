package io.tokenkeeper.bench;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Refreshes at full speed, without a break, to see whether anything grows or slows down. Each
 * connection falls due again long before its turn comes, so the backlog never ends.
 */
final class Soak {
  private static final int SAMPLES = 10;
  private static final int USUAL_MINUTES = 30;

  /** A refresh token is kept alive at half of this. The access tokens still last an hour. */
  private static final Variant RESTLESS =
      Variant.shipped().with(Map.of(Keeper.SETTINGS + "idle-lifetime", "2s"));

  private static final String SIZES =
      """
      select concat_ws(' | ', variadic array_agg(round(bytes / 1048576.0, 1) order by place))
      from unnest(array[
        pg_table_size('connections'), pg_indexes_size('connections'),
        pg_total_relation_size('outbox'), pg_total_relation_size('claims'),
        pg_total_relation_size('history')]) with ordinality as sizes(bytes, place)
      """;

  private Soak() {}

  static void run(Rig rig) {
    Keeper keeper = new Keeper(rig, RESTLESS, "soak");
    keeper.schedule().pause(true);
    keeper.growTo(rig.options().backlog());
    rig.tidy(keeper.database());
    keeper.schedule().pause(false);

    Table table =
        new Table(
            "Soak",
            "Minute",
            "Refreshes a second",
            "WAL bytes for each",
            "Resident",
            "connections MiB",
            "Its indexes MiB",
            "outbox MiB",
            "claims MiB",
            "history MiB");
    table.row("0", "", "", resident(keeper), sizes(keeper));
    Duration step = Duration.ofMinutes(rig.options().minutesOr(USUAL_MINUTES)).dividedBy(SAMPLES);
    List<Round> rounds = new ArrayList<>();
    for (int i = 1; i <= SAMPLES; i++) {
      long logged = walBytes(rig);
      Round round = keeper.profiler().watchIf(i == SAMPLES, () -> keeper.watchFor(step));
      rounds.add(round);
      String[] cells = {
        Table.decimal(step.multipliedBy(i).toSeconds() / 60.0),
        Table.whole(round.rate()),
        Table.whole((double) (walBytes(rig) - logged) / round.count()),
        resident(keeper),
        sizes(keeper)
      };
      table.row(cells);
      Progress.say("Minute " + String.join(" | ", cells));
    }
    keeper.settle();
    keeper.worker().stop();
    table.print(
        Table.whole((double) keeper.events().refreshed())
            + " refreshes of "
            + Table.whole(keeper.stored())
            + " connections. The worker starts cold, and only autovacuum tidies up.");
    Round.printCpu("refreshes", Map.of("Soak", rounds));
    keeper.profiler().printStatements();
  }

  private static String resident(Keeper keeper) {
    return Table.mebibytes((double) keeper.profiler().residentBytes());
  }

  private static String sizes(Keeper keeper) {
    return keeper.database().query(SIZES).get(0);
  }

  private static long walBytes(Rig rig) {
    return Long.parseLong(rig.admin().query("select pg_current_wal_lsn() - '0/0'").get(0));
  }
}

package io.tokenkeeper.bench;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * New connections a second, each stored and announced, with plain and with sealed tokens in turn.
 */
final class Intake {
  static final int WARM_UP_ROUNDS = 2;

  private static final String PLAIN = "Plain tokens";
  private static final String SEALED = "Sealed tokens";

  private Intake() {}

  static void run(Rig rig, Keeper keeper) {
    int events = rig.options().events();
    for (int i = 0; i < WARM_UP_ROUNDS; i++) {
      keeper.take(events, false);
      keeper.takeSealed(events, false);
    }
    Map<String, Supplier<Round>> kinds = new LinkedHashMap<>();
    kinds.put(PLAIN, () -> keeper.take(events, true));
    kinds.put(SEALED, () -> keeper.takeSealed(events, true));
    Map<String, List<Round>> rounds =
        Round.inTurns(rig.options().rounds(), kinds, () -> rig.tidy(keeper.database()));

    String rows = keeper.database().query("select count(*) from connections").get(0);
    rig.checks().equal("Stored connections", keeper.stored(), Long.parseLong(rows));
    Table table = new Table("Intake", "", "Events a round", "Median a second", "Rounds");
    rounds.forEach(
        (kind, all) ->
            table.row(
                kind,
                Table.whole(events),
                Table.whole(Round.median(all, Round::rate)),
                Round.rates(all)));
    table.print(
        "From when the filled topic becomes visible to the last `connection.activated` read",
        "from Kafka. Vault runs on the same cores, and its time is not in the next table.");
    new Ratios()
        .add("Sealed over plain", rounds.get(SEALED), rounds.get(PLAIN), Round::rate)
        .print();
    Round.printCpu("events", rounds);
  }
}

package io.tokenkeeper.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** New connections a second, each sealed, stored and announced. */
final class Intake {
  private Intake() {}

  static void run(Rig rig, Keeper keeper) {
    int events = rig.options().events();
    keeper.take(events, false);
    List<Round> rounds = new ArrayList<>();
    for (int i = 0; i < rig.options().rounds(); i++) {
      rig.tidy(keeper.database());
      rounds.add(keeper.take(events, true));
      Progress.say("Intake: " + Round.rates(rounds));
    }
    String rows = keeper.database().query("select count(*) from connections").get(0);
    rig.checks().equal("Stored connections", keeper.stored(), Long.parseLong(rows));
    new Table("Intake", "Events a round", "Median a second", "Rounds", "Stored at the end")
        .row(
            Table.whole(events),
            Table.whole(Round.median(rounds, Round::rate)),
            Round.rates(rounds),
            Table.whole(keeper.stored()))
        .print(
            "From when the filled topic becomes visible to the last `connection.activated` read",
            "from Kafka. The events carry plain `tokens`, not `sealed_tokens`.");
    Round.printCpu("events", Map.of("Intake", rounds));
  }
}

package io.tokenkeeper.bench;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The same backlog in a small table and in a large one, where it is picked from all the rows. */
final class Scale {
  private record Result(int stored, List<Round> rounds, long liveHeap) {
    double micros() {
      return 1e6 / Round.median(rounds, Round::rate);
    }
  }

  private final Rig rig;
  private final Keeper keeper;
  private final List<Result> results = new ArrayList<>();

  Scale(Rig rig, Keeper keeper) {
    this.rig = rig;
    this.keeper = keeper;
  }

  void small() {
    measure(rig.options().scaleBacklog());
  }

  void large() {
    measure(rig.options().stored());
    Table table =
        new Table("Scale", "Stored", "Microseconds a refresh", "Growth", "Rounds", "Live heap");
    Map<String, List<Round>> series = new LinkedHashMap<>();
    for (Result result : results) {
      series.put(Table.whole(result.stored()) + " stored", result.rounds());
      table.row(
          Table.whole(result.stored()),
          Table.decimal(result.micros()),
          Table.percent(result.micros() / results.get(0).micros() - 1),
          Round.rates(result.rounds()),
          Table.mebibytes((double) result.liveHeap()));
    }
    table.print(
        "Each round drains " + Table.whole(rig.options().scaleBacklog()) + " connections.",
        "The heap is measured after the last round and a full collection.");
    Round.printCpu("refreshes", series);
  }

  private void measure(int stored) {
    int backlog = rig.options().scaleBacklog();
    keeper.growTo(stored);
    keeper.warmUp(backlog);
    List<Round> rounds = new ArrayList<>();
    for (int i = 0; i < rig.options().rounds(); i++) {
      rounds.add(keeper.drain(backlog, true));
      Progress.say("Scale, " + Table.whole(keeper.stored()) + " stored: " + Round.rates(rounds));
    }
    results.add(new Result(keeper.stored(), rounds, keeper.profiler().liveHeap()));
  }
}

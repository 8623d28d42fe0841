package io.tokenkeeper.bench;

import io.vertx.core.http.HttpClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Token reads at a fixed rate, with nothing else to do and beside a drain, in turns. */
final class ReadsDuringDrain {
  /** The drain's connections to the provider are open by then. */
  private static final int UNDER_WAY = 2000;

  private final Rig rig;
  private final Keeper keeper;
  private final HttpClient client;

  private ReadsDuringDrain(Rig rig, Keeper keeper) {
    this.rig = rig;
    this.keeper = keeper;
    client = Loops.client(keeper.worker().url(), Reads.CONNECTIONS);
  }

  static void run(Rig rig, Keeper keeper) {
    keeper.growTo(Math.max(rig.options().stored(), rig.options().backlog()));
    new ReadsDuringDrain(rig, keeper).measure();
  }

  private void measure() {
    Table table =
        new Table(
            "Token reads",
            "Round",
            "Idle p50",
            "Idle p99",
            "p50 in a drain",
            "p99 in a drain",
            "Ratio of the p99s",
            "Refreshes a second");
    keeper.warmUp(rig.options().backlog());
    Progress.say("Warming up token reads");
    for (int times : List.of(1, 4, 4)) {
      Reads.measure(rig, keeper, client, times * rig.options().rate(), 8);
    }
    for (int round = 1; round <= rig.options().rounds(); round++) {
      keeper.quieten(Duration.ofMinutes(10));
      Reads idle = readWhile(() -> true);
      List<Reads> busy = new ArrayList<>();
      Round drain = keeper.drain(rig.options().backlog(), true, () -> busy.add(readInDrain()));
      table.row(
          Integer.toString(round),
          idle.quantile(0.5),
          idle.quantile(0.99),
          busy.get(0).quantile(0.5),
          busy.get(0).quantile(0.99),
          Table.decimal(busy.get(0).millis(0.99) / idle.millis(0.99)),
          Table.whole(drain.rate()));
    }
    Loops.await(client.close());
    table.print(
        Table.whole(rig.options().rate())
            + " reads a second of "
            + Table.whole(keeper.stored())
            + " connections.",
        "Each is timed from its intended send time, which adds up to 1 ms of the sender's timer.");
  }

  private Reads readInDrain() {
    Ledger ledger = keeper.ledger();
    int backlog = rig.options().backlog();
    Progress.await("The drain", ledger::servedInRound, Math.min(UNDER_WAY, backlog / 2));
    return readWhile(() -> ledger.servedInRound() < backlog);
  }

  private Reads readWhile(BooleanSupplier goOn) {
    return Reads.measure(rig, keeper, client, rig.options().rate(), rig.options().seconds(), goOn);
  }
}

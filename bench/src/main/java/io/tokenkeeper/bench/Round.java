package io.tokenkeeper.bench;

import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** One timed piece of work, and what it cost. */
record Round(long count, long nanos, Cpu cpu) {
  double rate() {
    return count * 1e9 / nanos;
  }

  /** Lets contenders take {@link Turns}. {@code between} follows each. */
  static Map<String, List<Round>> inTurns(
      int times, Map<String, Supplier<Round>> contenders, Runnable between) {
    return Turns.take(
        times,
        contenders,
        (name, round) -> {
          Progress.say(name + ": " + Table.whole(round.rate()) + "/s");
          between.run();
        });
  }

  static double median(List<Round> rounds, ToDoubleFunction<Round> figure) {
    return median(rounds.stream().mapToDouble(figure));
  }

  static double median(DoubleStream figures) {
    double[] sorted = figures.sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  static String rates(List<Round> rounds) {
    return rounds.stream()
        .map(round -> Table.whole(round.rate()))
        .collect(Collectors.joining("; "));
  }

  /** Prints the median CPU seconds that each process took for a thousand units of work. */
  static void printCpu(String units, Map<String, List<Round>> series) {
    Table table =
        new Table("CPU seconds per 1,000 " + units, "", "Worker", "PostgreSQL", "Kafka", "Harness");
    series.forEach(
        (name, rounds) ->
            table.row(
                name,
                cost(rounds, Cpu::contender),
                cost(rounds, Cpu::postgres),
                cost(rounds, Cpu::kafka),
                cost(rounds, Cpu::harness)));
    table.print();
  }

  private static String cost(List<Round> rounds, ToDoubleFunction<Cpu> process) {
    return Table.fine(
        median(rounds, round -> 1000 * process.applyAsDouble(round.cpu()) / round.count()));
  }
}

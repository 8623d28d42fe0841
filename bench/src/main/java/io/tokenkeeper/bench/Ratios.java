package io.tokenkeeper.bench;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Compares contenders round by round. A machine's speed drifts less within a round than between the
 * two rounds that happen to be their medians.
 */
final class Ratios {
  private final Table table = new Table("Ratios", "", "Median", "Rounds");

  <T> Ratios add(String name, List<T> these, List<T> those, ToDoubleFunction<T> figure) {
    double[] ratios =
        IntStream.range(0, these.size())
            .mapToDouble(
                i -> figure.applyAsDouble(these.get(i)) / figure.applyAsDouble(those.get(i)))
            .toArray();
    table.row(
        name,
        Table.decimal(Round.median(DoubleStream.of(ratios))),
        DoubleStream.of(ratios).mapToObj(Table::decimal).collect(Collectors.joining("; ")));
    return this;
  }

  void print() {
    table.print();
  }
}

package io.tokenkeeper.bench;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/** Lets contenders take turns, so that drift falls on all alike. */
final class Turns {
  private Turns() {}

  /** Gives each contender's results in order. {@code after} hears of each as it comes. */
  static <T> Map<String, List<T>> take(
      int rounds, Map<String, Supplier<T>> contenders, BiConsumer<String, T> after) {
    Map<String, List<T>> results = new LinkedHashMap<>();
    for (int i = 0; i < rounds; i++) {
      contenders.forEach(
          (name, contender) -> {
            T result = contender.get();
            results.computeIfAbsent(name, key -> new ArrayList<>()).add(result);
            after.accept(name, result);
          });
    }
    return results;
  }
}

package io.tokenkeeper.intake;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Divides a poll's records among threads. The next poll waits for the slowest of them, so the parts
 * are as even as whole partitions allow.
 */
final class PartitionShares {
  private PartitionShares() {}

  /** At most {@code threads} shares. A partition's records stay together and in order. */
  static <T> List<List<T>> of(List<List<T>> partitions, int threads) {
    Comparator<List<T>> bySize = Comparator.comparingInt(List::size);
    List<List<T>> shares = new ArrayList<>();
    for (List<T> partition : partitions.stream().sorted(bySize.reversed()).toList()) {
      if (shares.size() < threads) {
        shares.add(new ArrayList<>(partition));
      } else {
        Collections.min(shares, bySize).addAll(partition);
      }
    }
    return shares;
  }

  /** As few slices as {@code largest} allows, in order and of nearly equal size. */
  static <T> List<List<T>> slices(List<T> share, int largest) {
    long size = share.size();
    int count = (int) ((size + largest - 1) / largest);
    return IntStream.range(0, count)
        .mapToObj(i -> share.subList((int) (size * i / count), (int) (size * (i + 1) / count)))
        .toList();
  }
}

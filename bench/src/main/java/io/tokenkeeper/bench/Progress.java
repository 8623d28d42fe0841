package io.tokenkeeper.bench;

import io.tokenkeeper.sandbox.support.Unchecked;
import java.time.Duration;
import java.util.Locale;
import java.util.function.LongSupplier;

/** Waiting, and telling the user what for. */
final class Progress {
  private static final long STARTED = System.nanoTime();
  private static final Duration STALL = Duration.ofSeconds(90);

  private Progress() {}

  static void say(String text) {
    long seconds = (System.nanoTime() - STARTED) / 1_000_000_000;
    System.err.printf(Locale.ROOT, "[%d:%02d] %s%n", seconds / 60, seconds % 60, text);
  }

  /** Waits for as long as the count keeps moving. */
  static void await(String what, LongSupplier count, long target) {
    long movedAt = System.nanoTime();
    long seen = count.getAsLong();
    while (seen < target) {
      sleep(Duration.ofMillis(50));
      long now = count.getAsLong();
      if (now != seen) {
        seen = now;
        movedAt = System.nanoTime();
      } else if (System.nanoTime() - movedAt > STALL.toNanos()) {
        throw new IllegalStateException(
            what + " stopped at " + seen + " of " + target + ": see target/bench/logs");
      }
    }
  }

  static void sleep(Duration time) {
    Unchecked.run(() -> Thread.sleep(Math.max(0, time.toMillis())));
  }
}

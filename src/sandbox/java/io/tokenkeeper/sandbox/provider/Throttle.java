package io.tokenkeeper.sandbox.provider;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;

/** Admits so many calls in any window of the given length. */
final class Throttle {
  private final int calls;
  private final Duration window;
  private final Deque<Instant> admitted = new ArrayDeque<>();

  Throttle(int calls, Duration window) {
    this.calls = calls;
    this.window = window;
  }

  /** Admits a call and returns 0, or returns the whole seconds until there is room. */
  synchronized long secondsToWait(Instant now) {
    while (!admitted.isEmpty() && !admitted.getFirst().plus(window).isAfter(now)) {
      admitted.removeFirst();
    }
    if (admitted.size() < calls) {
      admitted.addLast(now);
      return 0;
    }
    return Duration.between(now, admitted.getFirst().plus(window)).toSeconds() + 1;
  }
}

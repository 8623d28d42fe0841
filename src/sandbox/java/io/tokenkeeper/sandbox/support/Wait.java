package io.tokenkeeper.sandbox.support;

import java.time.Duration;
import java.util.concurrent.Callable;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionTimeoutException;

/** Waits for a condition, and says what it was waiting for when it gives up. */
public final class Wait {
  private Wait() {}

  public static void until(String what, Duration limit, Callable<Boolean> condition) {
    try {
      Awaitility.await()
          .dontCatchUncaughtExceptions()
          .pollInSameThread()
          .pollDelay(Duration.ZERO)
          .pollInterval(Duration.ofMillis(100))
          .atMost(limit)
          .until(condition);
    } catch (ConditionTimeoutException e) {
      throw new IllegalStateException("Waited " + limit.toSeconds() + " s for " + what, e);
    }
  }
}

package io.tokenkeeper.dispatch;

import io.micrometer.core.instrument.MeterRegistry;
import io.tokenkeeper.model.connection.Transition;
import io.tokenkeeper.store.connection.ConnectionChange;
import io.tokenkeeper.store.connection.ConnectionStore;
import io.tokenkeeper.store.connection.ConnectionWriter;
import io.tokenkeeper.support.EventLoop;
import io.tokenkeeper.support.RequestBatcher;
import io.tokenkeeper.support.UnavailableException;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Commits providers' results in groups, and holds on to each for as long as the database is away.
 */
final class OutcomeCommitter {
  private static final Duration RETRY = Duration.ofMillis(250);
  private static final int STATEMENTS_AT_ONCE = 2;

  /** A statement costs as much as twenty rows, so a group waits a moment to fill. */
  static final Duration LINGER = Duration.ofMillis(5);

  private static final int ENOUGH = 20;

  /**
   * A commit that hangs is tried again on another connection, and soon enough to land within the
   * recovery delay of its lease.
   */
  private static final Duration DEADLINE = Duration.ofSeconds(3);

  private static final int LARGEST_GROUP = 500;

  private final EventLoop loop;
  private final RequestBatcher<ConnectionChange, Transition> batcher;

  /** Results whose row is locked wait here, on one connection, where they delay no others. */
  private final RequestBatcher<ConnectionChange, Transition> locked;

  private final AtomicInteger waiting = new AtomicInteger();
  private int held;
  private int expected;

  OutcomeCommitter(EventLoop loop, ConnectionStore connections, MeterRegistry meters, Clock clock) {
    ConnectionWriter changes = new ConnectionWriter(connections.impatient(DEADLINE), clock);
    this.loop = loop;
    batcher = new RequestBatcher<>(loop, STATEMENTS_AT_ONCE, LARGEST_GROUP, changes::apply);
    // A third of all calls, so that some are with the provider while two groups are committed.
    batcher.lingering(LINGER, () -> Math.max(ENOUGH, (expected + waiting.get()) / 3));
    locked = new RequestBatcher<>(loop, 1, LARGEST_GROUP, changes::apply);
    meters.gauge("tokenkeeper.results.waiting", waiting);
  }

  /** Notes a call that has left. Its {@link #commit} must follow. */
  void expect() {
    expected++;
  }

  /** Fails only if the row itself cannot be read or stored. Call it on the loop. */
  Future<Transition> commit(ConnectionChange change) {
    expected--;
    waiting.incrementAndGet();
    Promise<Transition> promise = Promise.promise();
    batcher.submit(change).onComplete(result -> settle(change, result, promise));
    return promise.future().andThen(done -> waiting.decrementAndGet());
  }

  /** Whether a result has met an outage and still waits. Nothing new may be claimed meanwhile. */
  boolean isHolding() {
    return held > 0;
  }

  int waiting() {
    return waiting.get();
  }

  private void settle(
      ConnectionChange change, AsyncResult<Transition> result, Promise<Transition> promise) {
    if (!(result.cause() instanceof UnavailableException)) {
      promise.handle(result);
      return;
    }
    boolean outage = !UnavailableException.isLock(result.cause());
    held += outage ? 1 : 0;
    loop.after(
        RETRY,
        () ->
            (outage ? batcher : locked)
                .submit(change)
                .onComplete(
                    next -> {
                      held -= outage ? 1 : 0;
                      settle(change, next, promise);
                    }));
  }
}

package io.tokenkeeper.support;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Connects to the first of several candidates that answers, in the manner of RFC 8305. Each gets a
 * head start on the next, so the order counts, but one that is silent costs only that long.
 */
public final class StaggeredConnector<T> {
  private final Vertx vertx;
  private final Duration headStart;
  private final List<Supplier<Future<T>>> candidates;
  private final Consumer<T> discard;
  private final Promise<T> winner = Promise.promise();
  private int started;
  private int failed;
  private long timer = -1;
  private @Nullable Throwable firstFailure;

  private StaggeredConnector(
      Vertx vertx, Duration headStart, List<Supplier<Future<T>>> candidates, Consumer<T> discard) {
    this.vertx = vertx;
    this.headStart = headStart;
    this.candidates = candidates;
    this.discard = discard;
  }

  /**
   * Fails only when every candidate has failed, and then as the first one did.
   *
   * @param discard closes a connection that came second
   */
  public static <T> Future<T> first(
      Vertx vertx, Duration headStart, List<Supplier<Future<T>>> candidates, Consumer<T> discard) {
    if (candidates.isEmpty()) {
      return Future.failedFuture("there is no address to try");
    }
    StaggeredConnector<T> race = new StaggeredConnector<>(vertx, headStart, candidates, discard);
    race.startNext();
    return race.winner.future();
  }

  private void startNext() {
    int index;
    synchronized (this) {
      vertx.cancelTimer(timer);
      if (winner.future().isComplete() || started == candidates.size()) {
        return;
      }
      index = started++;
    }
    Future<T> attempt = Future.succeededFuture().compose(start -> candidates.get(index).get());
    synchronized (this) {
      // A connection from a pool is there at once, and needs no timer.
      if (!attempt.isComplete() && started == index + 1 && started < candidates.size()) {
        timer = vertx.setTimer(Math.max(1, headStart.toMillis()), id -> startNext());
      }
    }
    attempt.onSuccess(this::connected).onFailure(failure -> failed(index, failure));
  }

  private void connected(T connection) {
    synchronized (this) {
      vertx.cancelTimer(timer);
    }
    if (!winner.tryComplete(connection)) {
      discard.accept(connection);
    }
  }

  private void failed(int index, Throwable failure) {
    Throwable last;
    synchronized (this) {
      firstFailure = index == 0 ? failure : firstFailure;
      last = ++failed == candidates.size() ? firstFailure : null;
    }
    if (last == null) {
      startNext();
    } else {
      winner.tryFail(last);
    }
  }
}

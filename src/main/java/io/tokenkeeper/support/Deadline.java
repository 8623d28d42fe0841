package io.tokenkeeper.support;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.util.concurrent.TimeoutException;

/**
 * A time limit on a future, kept by a timer of the caller's own thread. For a future that belongs
 * to no context, {@link Future#timeout} would wake another thread twice.
 */
public final class Deadline {
  private Deadline() {}

  /** Fails with {@link TimeoutException} once the time is up. The work itself goes on. */
  public static <T> Future<T> within(Vertx vertx, long millis, Future<T> work) {
    Promise<T> answer = Promise.promise();
    long timer =
        vertx.setTimer(
            Math.max(1, millis), id -> answer.tryFail(new TimeoutException(millis + " ms")));
    work.onComplete(
        result -> {
          vertx.cancelTimer(timer);
          if (result.succeeded()) {
            answer.tryComplete(result.result());
          } else {
            answer.tryFail(result.cause());
          }
        });
    return answer.future();
  }
}

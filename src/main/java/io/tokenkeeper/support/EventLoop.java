package io.tokenkeeper.support;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.Optional;

/** One event-loop thread. State that only a loop touches needs no lock. */
public interface EventLoop {
  /** Gives each part of the worker a loop of its own. */
  interface Factory {
    EventLoop create();

    /** The dispatcher's, which should share its thread with nothing that a caller waits for. */
    default EventLoop forDispatch() {
      return create();
    }

    /** A loop on the calling thread, and always the same one. Empty if the thread has none. */
    default Optional<EventLoop> current() {
      return Optional.empty();
    }
  }

  /** Runs the work on the loop, after whatever the loop is doing now. */
  void later(Runnable work);

  /** Runs the work on the loop: at once, if this is the loop. */
  void run(Runnable work);

  /** Returns the timer's id. */
  long after(Duration delay, Runnable work);

  void cancel(long timer);

  /** The same result, handed over on the loop. Call it on the loop. */
  default <T> Future<T> adopt(Future<T> future) {
    if (future.isComplete()) {
      return future.succeeded()
          ? Future.succeededFuture(future.result())
          : Future.failedFuture(future.cause());
    }
    Promise<T> promise = Promise.promise();
    future.onComplete(result -> run(() -> promise.handle(result)));
    return promise.future();
  }
}

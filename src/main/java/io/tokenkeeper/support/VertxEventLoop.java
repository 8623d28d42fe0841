package io.tokenkeeper.support;

import io.vertx.core.Context;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** A loop on one of Vert.x's event-loop threads. */
public final class VertxEventLoop implements EventLoop {
  private final Vertx vertx;
  private final Context context;

  public VertxEventLoop(Vertx vertx) {
    // Vert.x gives a thread that is not its own a new event-loop context.
    this(
        CompletableFuture.supplyAsync(
                vertx::getOrCreateContext, work -> DaemonThreads.daemon("new-loop", work).start())
            .join());
  }

  VertxEventLoop(Context context) {
    this.vertx = context.owner();
    this.context = context;
  }

  @Override
  public void later(Runnable work) {
    context.runOnContext(nothing -> work.run());
  }

  @Override
  public void run(Runnable work) {
    if (context.equals(Vertx.currentContext()) && Context.isOnEventLoopThread()) {
      work.run();
    } else {
      later(work);
    }
  }

  @Override
  public long after(Duration delay, Runnable work) {
    return vertx.setTimer(Math.max(1, delay.toMillis()), id -> run(work));
  }

  @Override
  public void cancel(long timer) {
    vertx.cancelTimer(timer);
  }
}

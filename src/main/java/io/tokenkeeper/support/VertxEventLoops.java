package io.tokenkeeper.support;

import io.smallrye.common.vertx.VertxContext;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import java.util.Optional;

/** Hands out loops on Quarkus's event-loop threads, and the dispatcher's on its own. */
public final class VertxEventLoops implements EventLoop.Factory {
  private final Vertx vertx;
  private final DispatchThread dispatch;

  // On the root context, because the context of a request holds the trace of that request.
  private final ThreadLocal<EventLoop> ofThread =
      ThreadLocal.withInitial(
          () -> new VertxEventLoop(VertxContext.getRootContext(Vertx.currentContext())));

  public VertxEventLoops(Vertx vertx, DispatchThread dispatch) {
    this.vertx = vertx;
    this.dispatch = dispatch;
  }

  @Override
  public EventLoop create() {
    return new VertxEventLoop(vertx);
  }

  @Override
  public EventLoop forDispatch() {
    return dispatch.loop();
  }

  @Override
  public Optional<EventLoop> current() {
    Context context = Vertx.currentContext();
    return Context.isOnEventLoopThread()
            && context != null
            && context.isEventLoopContext()
            && context.owner().equals(vertx)
        ? Optional.of(ofThread.get())
        : Optional.empty();
  }
}

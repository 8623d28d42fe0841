package io.tokenkeeper.support;

import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;

/**
 * The thread that claims, calls the providers and commits. A backlog keeps it busy for milliseconds
 * at a time, so no HTTP request may be served on it. Vert.x deals its event loops out to all comers
 * in turn, which is why this one has a Vert.x of its own.
 */
public final class DispatchThread {
  private final Vertx vertx;
  private final EventLoop loop;

  /** Takes over how {@code main} resolves names, uses sockets and reports a blocked thread. */
  public DispatchThread(VertxOptions main) {
    vertx =
        Vertx.vertx(
            new VertxOptions()
                .setEventLoopPoolSize(1)
                .setAddressResolverOptions(main.getAddressResolverOptions())
                .setPreferNativeTransport(main.getPreferNativeTransport())
                .setBlockedThreadCheckInterval(main.getBlockedThreadCheckInterval())
                .setMaxEventLoopExecuteTime(main.getMaxEventLoopExecuteTime())
                .setMaxEventLoopExecuteTimeUnit(main.getMaxEventLoopExecuteTimeUnit())
                .setWarningExceptionTime(main.getWarningExceptionTime())
                .setFileSystemOptions(
                    new FileSystemOptions()
                        .setFileCachingEnabled(false)
                        .setClassPathResolvingEnabled(false)));
    loop = new VertxEventLoop(vertx);
    loop.later(() -> Thread.currentThread().setName("tokenkeeper-dispatch"));
  }

  /** Sockets that are opened through it are served on this thread. */
  public Vertx vertx() {
    return vertx;
  }

  public EventLoop loop() {
    return loop;
  }

  public boolean isCurrent() {
    Context context = Vertx.currentContext();
    return context != null && context.owner().equals(vertx);
  }

  public void close() {
    vertx.close();
  }
}

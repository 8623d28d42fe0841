package io.tokenkeeper.sandbox.support;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.Callable;

/** Closes whatever is still open when the JVM exits, newest first. */
public final class Cleanup {
  private static final Deque<AutoCloseable> open = new ArrayDeque<>();
  private static volatile boolean exiting;

  static {
    Runtime.getRuntime().addShutdownHook(new Thread(Cleanup::closeAll, "sandbox-cleanup"));
  }

  private Cleanup() {}

  /** Opens and registers in one step, so that a Ctrl-C in between cannot orphan the resource. */
  public static synchronized <T extends AutoCloseable> T open(Callable<T> opener) {
    if (exiting) {
      throw new IllegalStateException("Shutting down");
    }
    T resource = Unchecked.get(opener);
    open.push(resource);
    return resource;
  }

  public static synchronized void forget(AutoCloseable resource) {
    open.remove(resource);
  }

  public static boolean exiting() {
    return exiting;
  }

  private static synchronized List<AutoCloseable> takeAll() {
    exiting = true;
    return List.copyOf(open);
  }

  private static void closeAll() {
    for (AutoCloseable resource : takeAll()) {
      try {
        resource.close();
      } catch (Exception e) {
        System.err.println("Could not clean up: " + e);
      }
    }
  }
}

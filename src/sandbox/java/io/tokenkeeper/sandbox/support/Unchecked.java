package io.tokenkeeper.sandbox.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.function.Supplier;

/** Runs code whose checked exceptions no caller here could do anything about. */
public final class Unchecked {
  /** A step with no result. */
  public interface Step {
    void run() throws Exception;
  }

  private Unchecked() {}

  public static <T> T get(Callable<T> call) {
    try {
      return call.call();
    } catch (RuntimeException e) {
      throw e;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Interrupted", e);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  public static void run(Step step) {
    get(
        () -> {
          step.run();
          return true;
        });
  }

  /** Starts a blocking task on a thread of its own; the common pool is too small for those. */
  public static <T> Future<T> inBackground(Supplier<T> task) {
    return CompletableFuture.supplyAsync(
        task,
        work -> {
          Thread thread = new Thread(work, "sandbox-task");
          thread.setDaemon(true);
          thread.start();
        });
  }
}

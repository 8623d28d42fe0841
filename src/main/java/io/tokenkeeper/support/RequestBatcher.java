package io.tokenkeeper.support;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.function.ToIntFunction;

/**
 * Groups single requests into batches. Unless told to linger, a batch leaves as soon as there is a
 * free slot, so requests wait only while the database is busy with those before them.
 */
public final class RequestBatcher<T, R> {
  private record Waiting<T, R>(T item, Promise<R> promise) {}

  private final EventLoop loop;
  private final int largest;
  private final Function<List<T>, List<Future<R>>> work;
  private final Queue<Waiting<T, R>> queue = new ArrayDeque<>();
  private int freeSlots;
  private boolean flushPlanned;
  private Duration linger = Duration.ZERO;
  private IntSupplier enough = () -> 1;
  private ToIntFunction<T> weight = item -> 0;
  private long heaviest;
  private boolean lingering;
  private boolean lingered;
  private long timer;

  /** {@code work} answers each item of a batch, in order. */
  public RequestBatcher(
      EventLoop loop, int slots, int largest, Function<List<T>, List<Future<R>>> work) {
    this.loop = loop;
    this.freeSlots = slots;
    this.largest = largest;
    this.work = work;
  }

  /** Lets a batch of fewer than {@code enough} items wait that long for more. */
  public void lingering(Duration linger, IntSupplier enough) {
    this.linger = linger;
    this.enough = enough;
  }

  /** Keeps the items of a batch within a total weight. A heavier item leaves by itself. */
  public void weighing(ToIntFunction<T> weight, long heaviest) {
    this.weight = weight;
    this.heaviest = heaviest;
  }

  /** May be called from any thread. */
  public Future<R> submit(T item) {
    Promise<R> promise = Promise.promise();
    loop.run(
        () -> {
          queue.add(new Waiting<>(item, promise));
          planFlush();
        });
    return promise.future();
  }

  private void planFlush() {
    if (flushPlanned || queue.isEmpty()) {
      return;
    }
    boolean full = queue.size() >= Math.min(largest, enough.getAsInt());
    if (freeSlots > 0 && (lingered || full)) {
      flushPlanned = true;
      loop.later(this::flush);
    } else if (!lingering && !full) {
      lingering = true;
      timer =
          loop.after(
              linger,
              () -> {
                lingered = true;
                planFlush();
              });
    }
  }

  private void flush() {
    if (lingering) {
      loop.cancel(timer);
    }
    flushPlanned = false;
    lingering = false;
    lingered = false;
    List<Waiting<T, R>> batch = takeBatch();
    freeSlots--;
    List<Future<R>> answers = work.apply(batch.stream().map(Waiting::item).toList());
    loop.adopt(Future.join(answers))
        .onComplete(
            done -> {
              freeSlots++;
              planFlush();
              for (int i = 0; i < batch.size(); i++) {
                answers.get(i).onComplete(batch.get(i).promise());
              }
            });
    planFlush();
  }

  private List<Waiting<T, R>> takeBatch() {
    List<Waiting<T, R>> batch = new ArrayList<>();
    long total = 0;
    while (batch.size() < largest && !queue.isEmpty()) {
      total += weight.applyAsInt(queue.element().item());
      if (total > heaviest && !batch.isEmpty()) {
        break;
      }
      batch.add(queue.remove());
    }
    return batch;
  }
}

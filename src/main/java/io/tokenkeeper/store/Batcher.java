package io.tokenkeeper.store;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.function.Function;

/**
 * Groups single requests into batches. A batch leaves as soon as there is a free slot, so requests
 * wait only while the database is busy with those before them.
 */
public final class Batcher<T, R> {
  private record Waiting<T, R>(T item, Promise<R> promise) {}

  private final Loop loop;
  private final int largest;
  private final Function<List<T>, List<Future<R>>> work;
  private final Queue<Waiting<T, R>> queue = new ArrayDeque<>();
  private int freeSlots;
  private boolean flushPlanned;

  /** {@code work} answers each item of a batch, in order. */
  public Batcher(Loop loop, int slots, int largest, Function<List<T>, List<Future<R>>> work) {
    this.loop = loop;
    this.freeSlots = slots;
    this.largest = largest;
    this.work = work;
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
    if (!flushPlanned && freeSlots > 0 && !queue.isEmpty()) {
      flushPlanned = true;
      loop.later(this::flush);
    }
  }

  private void flush() {
    flushPlanned = false;
    List<Waiting<T, R>> batch = new ArrayList<>();
    while (batch.size() < largest && !queue.isEmpty()) {
      batch.add(queue.remove());
    }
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
}

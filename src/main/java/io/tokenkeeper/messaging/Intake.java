package io.tokenkeeper.messaging;

import io.tokenkeeper.secrets.Unavailable;
import io.tokenkeeper.store.Await;
import io.vertx.core.Future;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.eclipse.microprofile.reactive.messaging.Incoming;
import org.jboss.logging.Logger;

/**
 * Consumes connection events in batches. A batch's offsets are committed only after the database
 * has committed each of its events or dead letters. Through an outage it waits.
 */
@Singleton
public final class Intake {
  private static final Logger LOG = Logger.getLogger(Intake.class);
  private static final Duration RETRY = Duration.ofMillis(500);
  private static final int SLICE = 500;
  private static final int FILED_AT_ONCE = 8;

  private final Arrivals arrivals;
  private final DeadLetterDesk desk;
  private final IntakeMeters meters;
  private final Clock clock;
  private final CountDownLatch stopping = new CountDownLatch(1);

  /** A thread of its own, since it may wait for hours. */
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(work -> Threads.daemon("intake", work));

  Intake(Arrivals arrivals, DeadLetterDesk desk, IntakeMeters meters, Clock clock) {
    this.arrivals = arrivals;
    this.desk = desk;
    this.meters = meters;
    this.clock = clock;
  }

  @Incoming("connections")
  CompletionStage<Void> consume(ConsumerRecords<byte[], byte[]> records) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    thread.execute(
        () -> {
          // A batch that is cut short is never acknowledged, so the next owner reads it again.
          if (process(records)) {
            done.complete(null);
          }
        });
    return done;
  }

  /** Takes no further batch. */
  public void stop() {
    stopping.countDown();
  }

  private boolean process(ConsumerRecords<byte[], byte[]> records) {
    List<ConsumerRecord<byte[], byte[]>> all = new ArrayList<>(records.count());
    records.forEach(all::add);
    all.stream().mapToLong(ConsumerRecord::timestamp).min().ifPresent(meters::working);
    for (int from = 0; from < all.size(); from += SLICE) {
      if (!process(all.subList(from, Math.min(all.size(), from + SLICE)))) {
        return false;
      }
    }
    meters.idle();
    return true;
  }

  private boolean process(List<ConsumerRecord<byte[], byte[]>> records) {
    Instant now = clock.instant();
    List<Arrivals.Arrival> batch =
        records.stream()
            .map(record -> Received.of(record, now))
            .map(record -> new Arrivals.Arrival(record, false))
            .toList();
    String lastComplaint = "";
    while (stopping.getCount() > 0) {
      try {
        arrivals.apply(batch);
        fileRefused(records, batch);
        batch.forEach(meters::count);
        return true;
      } catch (RuntimeException e) {
        String complaint =
            e instanceof Unavailable ? String.valueOf(e.getMessage()) : e.getClass().getName();
        if (!complaint.equals(lastComplaint)) {
          LOG.warn("Intake waits: " + complaint);
        }
        lastComplaint = complaint;
        Threads.pause(stopping, RETRY);
      }
    }
    return false;
  }

  private void fileRefused(
      List<ConsumerRecord<byte[], byte[]>> records, List<Arrivals.Arrival> batch) {
    List<Future<Boolean>> filing = new ArrayList<>();
    for (int i = 0; i < batch.size(); i++) {
      Arrivals.Arrival arrival = batch.get(i);
      if (arrival.refusal != null) {
        filing.add(desk.file(records.get(i), arrival.record, arrival.refusal));
      }
      if (filing.size() == FILED_AT_ONCE) {
        Await.result(Future.all(filing));
        filing = new ArrayList<>();
      }
    }
    Await.result(Future.all(filing));
  }
}

package io.tokenkeeper.intake;

import io.tokenkeeper.support.Await;
import io.tokenkeeper.support.DaemonThreads;
import io.tokenkeeper.support.LogCategory;
import io.tokenkeeper.support.UnavailableException;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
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
 * has committed each of its records: applied, deferred or as a dead letter. Through an outage it
 * waits.
 */
@Singleton
public final class ConnectionEventConsumer {
  private static final Logger LOG = LogCategory.INTAKE.logger();
  private static final Duration RETRY = Duration.ofMillis(500);
  private static final int SLICE = 500;

  /** Partitions are applied side by side, so that reading and encrypting overlap with commits. */
  private static final int THREADS = 3;

  private final RecordBatchHandler handler;
  private final IntakeMeters meters;
  private final OffsetCommitRetry offsets;
  private final Clock clock;
  private final CountDownLatch stopping = new CountDownLatch(1);

  /** Threads of its own, since they may wait for hours. */
  private final ExecutorService threads =
      Executors.newFixedThreadPool(THREADS, work -> DaemonThreads.daemon("intake", work));

  ConnectionEventConsumer(
      RecordBatchHandler handler, IntakeMeters meters, OffsetCommitRetry offsets, Clock clock) {
    this.offsets = offsets;
    this.handler = handler;
    this.meters = meters;
    this.clock = clock;
  }

  @Incoming("connections")
  CompletionStage<Void> consume(ConsumerRecords<byte[], byte[]> records) {
    List<List<ConsumerRecord<byte[], byte[]>>> shares =
        PartitionShares.of(records.partitions().stream().map(records::records).toList(), THREADS);
    shares.stream()
        .flatMap(List::stream)
        .mapToLong(ConsumerRecord::timestamp)
        .min()
        .ifPresent(meters::working);
    return CompletableFuture.allOf(
            shares.stream().map(this::start).toArray(CompletableFuture<?>[]::new))
        .thenRun(meters::idle)
        .thenRun(() -> offsets.applied(records));
  }

  /** Takes no further batch. */
  public void stop() {
    stopping.countDown();
  }

  /** A share that is cut short never completes, so the next owner reads its batch again. */
  private CompletableFuture<Void> start(List<ConsumerRecord<byte[], byte[]>> share) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    threads.execute(
        () -> {
          for (var slice : PartitionShares.slices(share, SLICE)) {
            if (!process(slice)) {
              return;
            }
          }
          done.complete(null);
        });
    return done;
  }

  private boolean process(List<ConsumerRecord<byte[], byte[]>> records) {
    List<RecordProgress> batch = RecordProgress.of(records, clock.instant());
    String lastError = "";
    while (stopping.getCount() > 0) {
      try {
        Await.result(handler.apply(batch));
        batch.forEach(meters::count);
        return true;
      } catch (RuntimeException e) {
        String error =
            e instanceof UnavailableException
                ? String.valueOf(e.getMessage())
                : e.getClass().getName();
        if (!error.equals(lastError)) {
          LOG.warn("Intake waits: " + error);
        }
        lastError = error;
        DaemonThreads.pause(stopping, RETRY);
      }
    }
    return false;
  }
}

package io.tokenkeeper.messaging;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.common.annotation.Identifier;
import io.tokenkeeper.config.Settings;
import io.tokenkeeper.store.Database;
import io.tokenkeeper.store.Leadership;
import io.tokenkeeper.store.Outbox;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;

/** Runs a relay for each outgoing topic, so that trouble with one does not hold up the other. */
@Singleton
public final class Publishing {
  private static final Duration LAST_PAGE = Duration.ofSeconds(3);

  private final Map<String, Object> kafka;
  private final List<Thread> threads = new ArrayList<>();
  private final CountDownLatch stopping = new CountDownLatch(1);
  private @Nullable Producer<String, String> producer;

  Publishing(
      @Identifier("default-kafka-broker") Map<String, Object> kafka,
      Settings settings,
      Outbox outbox,
      Database database,
      MeterRegistry meters,
      Clock clock) {
    this.kafka = kafka;
    Settings.Topics topics = settings.topics();
    threads.add(Threads.daemon("topics", new TopicMaker(kafka, topics, stopping)));
    for (Relay.Route route :
        List.of(
            new Relay.Route(Outbox.Destination.TOKENS, topics.tokens(), Duration.ofMillis(250)),
            new Relay.Route(
                Outbox.Destination.DEAD_LETTERS, topics.deadLetters(), Duration.ofSeconds(1)))) {
      String role = "relay-" + route.destination().label();
      Counter published = meters.counter("tokenkeeper.events.published");
      threads.add(
          Threads.daemon(
              role,
              new Relay(
                  route,
                  outbox,
                  new Leadership(database, clock, role),
                  this::producer,
                  published,
                  stopping)));
    }
  }

  void start(@Observes StartupEvent event) {
    threads.forEach(Thread::start);
  }

  /** Gives the relays a moment to finish. What they leave stays in the outbox for the next one. */
  public void stop() {
    stopping.countDown();
    try {
      for (Thread thread : threads) {
        thread.join(LAST_PAGE.toMillis());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    closeProducer();
  }

  /** Made on first use, because making one fails while the brokers' names do not resolve. */
  private synchronized Producer<String, String> producer() {
    if (producer == null) {
      Map<String, Object> config = new HashMap<>();
      config.put(ProducerConfig.CLIENT_ID_CONFIG, "tokenkeeper-relay");
      config.put(ProducerConfig.LINGER_MS_CONFIG, 5);
      config.put(ProducerConfig.BATCH_SIZE_CONFIG, 64 * 1024);
      config.put(ProducerConfig.BUFFER_MEMORY_CONFIG, 16 * 1024 * 1024);
      config.put(ProducerConfig.MAX_BLOCK_MS_CONFIG, 5000);
      config.putAll(kafka);
      config.put(ProducerConfig.ACKS_CONFIG, "all");
      config.put(ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG, true);
      producer = new KafkaProducer<>(config, new StringSerializer(), new StringSerializer());
    }
    return producer;
  }

  private synchronized void closeProducer() {
    if (producer != null) {
      producer.close(Duration.ZERO);
    }
  }
}

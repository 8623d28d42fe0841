package io.tokenkeeper.sandbox;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.tokenkeeper.sandbox.services.Kafka;
import io.tokenkeeper.sandbox.support.Json;
import io.tokenkeeper.sandbox.support.Unchecked;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.errors.WakeupException;

/** Follows a topic from its first record, on a thread of its own, through broker restarts. */
public final class Tail implements AutoCloseable {
  private final KafkaConsumer<String, String> consumer;
  private final Future<Boolean> reading;

  /** The listener gets each record's key, or the empty string, and its event. */
  public Tail(Kafka kafka, String topic, BiConsumer<String, Event> listener) {
    KafkaConsumer<String, String> own = kafka.consumer();
    consumer = own;
    reading = Unchecked.inBackground(() -> follow(own, topic, listener));
  }

  /** Throws what stopped the reading, if anything did, so that silence is never taken for calm. */
  public void check() {
    if (reading.isDone()) {
      Unchecked.run(reading::get);
    }
  }

  @Override
  public void close() {
    consumer.wakeup();
  }

  private static boolean follow(
      KafkaConsumer<String, String> consumer, String topic, BiConsumer<String, Event> listener) {
    try (consumer) {
      Kafka.assign(consumer, topic);
      while (true) {
        for (ConsumerRecord<String, String> record : consumer.poll(Duration.ofSeconds(1))) {
          Event event = new Event((ObjectNode) Json.parse(record.value()));
          listener.accept(Objects.toString(record.key(), ""), event);
        }
      }
    } catch (WakeupException closed) {
      return true;
    }
  }
}

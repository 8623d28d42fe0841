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
import org.jspecify.annotations.Nullable;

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
          listener.accept(Objects.toString(record.key(), ""), eventOf(record.value()));
        }
      }
    } catch (WakeupException closed) {
      return true;
    }
  }

  /** A record that is no JSON object comes through with the type "unreadable". */
  private static Event eventOf(@Nullable String value) {
    try {
      if (value != null && Json.parse(value) instanceof ObjectNode json) {
        return new Event(json);
      }
    } catch (IllegalArgumentException e) {
      // Anybody can write to a topic, and the records after this one still matter.
    }
    return Event.of("unreadable", "");
  }
}

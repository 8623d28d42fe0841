package io.tokenkeeper.sandbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;

/** Writes to the worker's input topic. Sending does not block; {@link #flush} does. */
public final class Sender implements AutoCloseable {
  private static final int LARGEST_RECORD = 8 * 1024 * 1024;

  private final String topic;
  private final KafkaProducer<String, byte[]> producer;
  private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();

  public Sender(String bootstrapServers, String topic) {
    this.topic = topic;
    Map<String, Object> settings =
        Map.of(
            "bootstrap.servers",
            bootstrapServers,
            "enable.metrics.push",
            false,
            "batch.size",
            128 * 1024,
            "max.request.size",
            LARGEST_RECORD);
    producer = new KafkaProducer<>(settings, new StringSerializer(), new ByteArraySerializer());
  }

  /** Sends in structured mode. */
  public void send(Event event) {
    sendRaw(
        event.subject(),
        event.toString().getBytes(UTF_8),
        Map.of("content-type", "application/cloudevents+json"));
  }

  /** Sends in binary mode: the attributes as headers, the data as the value. */
  public void sendBinary(Event event) {
    Map<String, String> headers = new HashMap<>(Map.of("content-type", "application/json"));
    for (Map.Entry<String, JsonNode> attribute : event.json().properties()) {
      if (!attribute.getKey().equals("data")) {
        headers.put("ce_" + attribute.getKey(), attribute.getValue().asText());
      }
    }
    JsonNode data = event.data();
    sendRaw(
        event.subject(), data.isMissingNode() ? null : data.toString().getBytes(UTF_8), headers);
  }

  public void sendRaw(@Nullable String key, byte @Nullable [] value, Map<String, String> headers) {
    ProducerRecord<String, byte[]> record = new ProducerRecord<>(topic, key, value);
    headers.forEach((name, text) -> record.headers().add(name, text.getBytes(UTF_8)));
    var unused = producer.send(record, (written, error) -> failure.compareAndSet(null, error));
  }

  /** Waits until the broker has everything sent so far, and throws if any of it failed. */
  public void flush() {
    producer.flush();
    Exception error = failure.getAndSet(null);
    if (error != null) {
      throw new IllegalStateException("Could not write to " + topic + ": " + error, error);
    }
  }

  @Override
  public void close() {
    producer.close(Duration.ZERO);
  }
}

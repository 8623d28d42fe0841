package io.tokenkeeper.store;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.tokenkeeper.connection.Event;
import java.io.CharArrayWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Writes outgoing events as structured CloudEvents. */
final class EventJson {
  private static final JsonFactory JSON = new JsonFactory();

  /** Writes the fields of one JSON object. */
  interface Fields {
    void write(JsonGenerator out) throws IOException;
  }

  private EventJson() {}

  static String cloudEvent(String connectionId, Event event) {
    return cloudEvent(
        newId(),
        event.kind().type(),
        connectionId,
        event.time(),
        out -> {
          writeData(out, event);
          if (event.link().metadata() != null) {
            out.writeFieldName("metadata");
            out.writeRawValue(event.link().metadata());
          }
        });
  }

  static String cloudEvent(
      UUID id, String type, @Nullable String subject, Instant time, Fields data) {
    return object(
        out -> {
          out.writeStringField("specversion", "1.0");
          out.writeStringField("id", id.toString());
          out.writeStringField("source", "/tokenkeeper");
          out.writeStringField("type", type);
          if (subject != null) {
            out.writeStringField("subject", subject);
          }
          out.writeStringField("time", time.toString());
          out.writeStringField("datacontenttype", "application/json");
          out.writeObjectFieldStart("data");
          data.write(out);
          out.writeEndObject();
        });
  }

  static String data(Event event) {
    return object(out -> writeData(out, event));
  }

  private static void writeData(JsonGenerator out, Event event) throws IOException {
    out.writeStringField("provider", event.link().provider());
    out.writeNumberField("sequence", event.sequence());
    for (Map.Entry<String, @Nullable Object> field : event.data().entrySet()) {
      out.writeFieldName(field.getKey());
      writeValue(out, field.getValue());
    }
  }

  private static void writeValue(JsonGenerator out, @Nullable Object value) throws IOException {
    if (value instanceof List<?> items) {
      out.writeStartArray();
      for (Object item : items) {
        writeValue(out, item);
      }
      out.writeEndArray();
    } else if (value instanceof Instant time) {
      out.writeString(time.toString());
    } else {
      out.writeObject(value);
    }
  }

  private static String object(Fields fields) {
    // Unlike a StringWriter, it copies characters in bulk.
    CharArrayWriter text = new CharArrayWriter(512);
    try (JsonGenerator out = JSON.createGenerator(text)) {
      out.writeStartObject();
      fields.write(out);
      out.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /** A version 4 UUID. It needs to be unique and not secret, so it skips the slow generator. */
  private static UUID newId() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    long high = (random.nextLong() & ~0xF000L) | 0x4000L;
    return new UUID(high, ((random.nextLong() ^ System.nanoTime()) >>> 2) | Long.MIN_VALUE);
  }
}

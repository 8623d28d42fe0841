package io.tokenkeeper.intake.wire;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.tokenkeeper.command.JsonFields;
import io.tokenkeeper.model.input.InvalidInputException;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Brings a record into the form of a structured CloudEvent, whichever way it was written. */
public final class EventDecoder {
  /** Where the outbox router's documentation and examples put a row's type. */
  private static final List<String> OUTBOX_TYPES = List.of("type", "eventType", "event_type");

  /**
   * A platform's table may keep each of these in a JSON column, which arrives as text. Text in
   * {@code tokens} is left for the provider's own reader, which allows what that provider sends.
   */
  private static final List<String> NESTED = List.of("grant", "params");

  private EventDecoder() {}

  /** Throws {@link InvalidInputException} for a value that is no JSON, and names its format. */
  public static JsonNode decode(
      RecordKey key, byte @Nullable [] written, Map<String, String> given) {
    byte[] value = written == null ? new byte[0] : written;
    Map<String, String> all = given;
    if (EmbeddedHeaders.areIn(value)) {
      all = new HashMap<>(given);
      value = EmbeddedHeaders.extract(value, all);
    }
    AttributeHeaders headers = new AttributeHeaders(all);
    String contentType = headers.contentType();
    boolean onlyOutboxId = headers.attribute("id") == null && headers.text("id") != null;
    if (!contentType.startsWith("application/cloudevents")
        && headers.attribute("specversion") != null
        && !onlyOutboxId) {
      JsonNode data = json("data", value, contentType);
      // Headers with HTTP's prefix may have been passed on from a request that led to this event.
      return data.has("specversion") && !all.containsKey("ce_specversion")
          ? data
          : binary(headers, data);
    }
    JsonNode body = json("value", value, contentType);
    return body.has("specversion") ? body : fromOutbox(key, headers, body);
  }

  /** An event's data, which is an empty object if it has none. */
  public static JsonNode dataOf(JsonNode event) {
    JsonNode encoded = event.path("data_base64");
    JsonNode data =
        encoded.isTextual()
            ? json(
                "data_base64", fromBase64(encoded.asText()), event.path("datacontenttype").asText())
            : ConnectJson.opened("data", event.path("data"));
    if (JsonFields.isAbsent(data)) {
      return JsonNodeFactory.instance.objectNode();
    }
    ObjectNode fields = (ObjectNode) JsonFields.object("data", data);
    for (String name : NESTED) {
      // Beside tokens, a field named grant is the platform's own.
      boolean ours =
          !name.equals("grant")
              || !(fields.hasNonNull("tokens") || fields.hasNonNull("sealed_tokens"));
      if (ours && fields.path(name).asText().startsWith("{")) {
        fields.set(name, ConnectJson.opened(name, fields.path(name)));
      }
    }
    return fields;
  }

  private static ObjectNode binary(AttributeHeaders headers, JsonNode data) {
    ObjectNode event = JsonNodeFactory.instance.objectNode();
    for (String name : List.of("specversion", "type", "subject", "time")) {
      event.put(name, headers.attribute(name));
    }
    event.put("id", headers.verbatim("id")).put("source", headers.verbatim("source"));
    return event.set("data", data);
  }

  /**
   * Debezium's outbox router writes the row's id as a header, and its payload as the value. Other
   * columns go into headers, or into an envelope around the payload.
   */
  private static JsonNode fromOutbox(RecordKey key, AttributeHeaders headers, JsonNode body) {
    if (body.has("op") && body.has("source") && (body.has("after") || body.has("before"))) {
      throw new InvalidInputException(
          "value",
          "is a Debezium change event; add the outbox event router to the connector's transforms");
    }
    JsonNode payload =
        body.has("payload") ? ConnectJson.opened("payload", body.path("payload")) : body;
    if (payload.has("specversion")) {
      return payload;
    }
    String id = headers.text("id");
    if (id == null) {
      return headers.attribute("type") == null
          ? JsonFields.object("value", body)
          : binary(headers, body);
    }
    String type = outboxType(headers, body);
    // Two databases may number their rows alike, and a repeat is dropped without a word.
    return binary(headers, payload)
        .put("specversion", "1.0")
        .put("type", type)
        .put("id", id)
        .put(
            "source",
            requireNonNullElse(headers.verbatim("source"), "/outbox/" + type + "/" + key.id()));
  }

  private static String outboxType(AttributeHeaders headers, JsonNode body) {
    return Stream.of(
            Stream.ofNullable(headers.attribute("type")),
            OUTBOX_TYPES.stream().map(name -> headers.text(name.toLowerCase(Locale.ROOT))),
            OUTBOX_TYPES.stream().map(name -> body.path(name).textValue()))
        .flatMap(Function.identity())
        .filter(Objects::nonNull)
        .findFirst()
        .orElseThrow(
            () ->
                new InvalidInputException(
                    "type",
                    "is missing from this record of Debezium's outbox router; set its"
                        + " table.fields.additional.placement to type:header:type"));
  }

  /** An object, or a missing node. */
  private static JsonNode json(String field, byte[] bytes, String contentType) {
    try {
      JsonNode value =
          ConnectJson.opened(field, JsonFields.parseValue(field, RegistryFraming.strip(bytes)));
      return JsonFields.isAbsent(value)
          ? MissingNode.getInstance()
          : JsonFields.object(field, value);
    } catch (InvalidInputException e) {
      String format = ForeignFormats.name(bytes, contentType);
      throw format == null
          ? e
          : new InvalidInputException(
              field,
              "is " + format + ", which is not supported; write each event as a JSON object");
    }
  }

  private static byte[] fromBase64(String text) {
    try {
      return Base64.getDecoder().decode(text);
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException("data_base64", "is not Base64");
    }
  }
}

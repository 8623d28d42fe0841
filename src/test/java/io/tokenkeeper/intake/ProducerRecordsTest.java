package io.tokenkeeper.intake;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cloudevents.core.builder.CloudEventBuilder;
import io.cloudevents.core.message.Encoding;
import io.cloudevents.jackson.JsonFormat;
import io.cloudevents.kafka.KafkaMessageFactory;
import io.tokenkeeper.model.connection.Connection;
import io.tokenkeeper.model.input.InvalidInputException;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.Charset;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.message.BinaryMessageEncoder;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Timestamp;
import org.apache.kafka.connect.json.JsonConverter;
import org.apache.kafka.connect.storage.StringConverter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Records as other people's libraries write them. */
class ProducerRecordsTest {
  private static final String SECRET = "hunter2hunter2";
  private static final String TOKENS = "{\"access_token\":\"" + SECRET + "\"}";
  private static final String DATA = "{\"provider\":\"cleavr\",\"tokens\":" + TOKENS + "}";
  private static final Instant TIME = Instant.parse("2026-03-01T10:00:00.123Z");
  private static final Instant WRITTEN = TIME.plusSeconds(60);
  private static final String EVENT =
      """
      {"specversion":"1.0","id":"7c1d","source":"/accounts","type":"connection.established",
       "time":"%s","data":%s}"""
          .formatted(TIME, DATA);
  private static final Schema ROW =
      SchemaBuilder.struct()
          .field("specversion", Schema.STRING_SCHEMA)
          .field("id", Schema.INT64_SCHEMA)
          .field("source", Schema.STRING_SCHEMA)
          .field("type", Schema.STRING_SCHEMA)
          .field("subject", Schema.OPTIONAL_STRING_SCHEMA)
          .field("time", Timestamp.SCHEMA)
          .field("data", Schema.STRING_SCHEMA)
          .build();
  private static final Schema PRIMARY_KEY =
      SchemaBuilder.struct().field("id", Schema.STRING_SCHEMA).build();

  enum Converter {
    JSON,
    JSON_WITH_SCHEMAS,
    CONFLUENT_FRAME,
    APICURIO_FRAME;

    byte[] write(Schema schema, Object value) {
      try (JsonConverter converter = new JsonConverter()) {
        converter.configure(Map.of("schemas.enable", this == JSON_WITH_SCHEMAS), false);
        byte[] json = converter.fromConnectData("topic", schema, value);
        return switch (this) {
          case CONFLUENT_FRAME -> framed(json);
          case APICURIO_FRAME ->
              Buffer.buffer(new byte[1]).appendLong(7).appendBytes(json).getBytes();
          default -> json;
        };
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void connectWritesAnEventAsAStructAsTextOrAsBytes(Converter converter) {
    byte[] key = converter.write(Schema.STRING_SCHEMA, "user-1");

    assertIsTheEvent(read(key, converter.write(ROW, row()), Map.of()));
    assertIsTheEvent(read(key, converter.write(Schema.STRING_SCHEMA, EVENT), Map.of()));
    assertIsTheEvent(read(key, converter.write(Schema.BYTES_SCHEMA, bytes(EVENT)), Map.of()));
    assertIsTheEvent(read(key, converter.write(ROW, row().put("subject", "user-1")), Map.of()));
  }

  @ParameterizedTest
  @EnumSource(names = {"JSON", "JSON_WITH_SCHEMAS"})
  void connectWritesHeadersAsJsonToo(Converter converter) {
    Map<String, String> headers = new HashMap<>();
    Map.of(
            "ce_specversion",
            "1.0",
            "ce_id",
            "7c1d",
            "ce_source",
            "/a",
            "ce_type",
            "connection.established")
        .forEach(
            (name, value) -> headers.put(name, text(converter.write(Schema.STRING_SCHEMA, value))));
    headers.put("ce_time", text(converter.write(Timestamp.SCHEMA, Date.from(TIME))));
    headers.put("ce_subject", text(converter.write(Schema.OPTIONAL_STRING_SCHEMA, null)));

    assertIsTheEvent(read(bytes("user-1"), converter.write(Schema.STRING_SCHEMA, DATA), headers));
  }

  @ParameterizedTest
  @EnumSource
  void aKeyMayBeANumberOrHaveAnyCharacter(Converter converter) {
    byte[] value = converter.write(ROW, row());
    String odd = "\"é\\😀{" + "x".repeat(249);

    assertThat(read(converter.write(Schema.INT64_SCHEMA, 8L), value, Map.of()).subject())
        .isEqualTo("8");
    assertThat(read(converter.write(Schema.STRING_SCHEMA, odd), value, Map.of()).subject())
        .isEqualTo(odd);
  }

  @ParameterizedTest
  @EnumSource
  void aStructKeyCountsOnlyWhereTheSubjectBearsItOut(Converter converter) {
    byte[] key = converter.write(PRIMARY_KEY, new Struct(PRIMARY_KEY).put("id", "user-1"));

    assertIsTheEvent(read(key, converter.write(ROW, row().put("subject", "user-1")), Map.of()));
    assertRefused(key, converter.write(ROW, row()), Map.of(), "key is a struct");
    assertRefused(key, converter.write(ROW, row().put("subject", "user-2")), Map.of(), "differs");
  }

  @ParameterizedTest
  @EnumSource
  void aNullKeyIsNoId(Converter converter) {
    byte[] key = converter.write(Schema.OPTIONAL_STRING_SCHEMA, null);

    assertIsTheEvent(read(key, converter.write(ROW, row().put("subject", "user-1")), Map.of()));
    assertRefused(key, converter.write(ROW, row()), Map.of(), "subject: is missing");
  }

  @Test
  void aKeyOfBytesIsNotTakenForItsBase64() {
    assertRefused(
        Converter.JSON_WITH_SCHEMAS.write(Schema.BYTES_SCHEMA, bytes("user-1")),
        bytes(EVENT),
        Map.of(),
        "type bytes");
  }

  @Test
  void headersThatWerePassedOnFromHttpDoNotOverruleAWholeEvent() {
    assertIsTheEvent(
        read(
            bytes("user-1"),
            bytes(EVENT),
            Map.of("ce-specversion", "1.0", "ce-id", "9", "ce-type", "order.placed")));
  }

  @Test
  void aSubjectKeepsItsOwnQuotes() {
    String id = "\"user-1\"";
    byte[] value = Converter.JSON.write(ROW, row().put("subject", id));

    assertThat(read(bytes(id), value, Map.of()).subject()).isEqualTo(id);
  }

  @ParameterizedTest
  @CsvSource({
    "BINARY, application/json",
    "BINARY,",
    "STRUCTURED, application/json",
    "STRUCTURED, application/octet-stream",
    "STRUCTURED,"
  })
  void theCloudEventsSdkWritesBothModes(Encoding mode, String contentType) {
    var event =
        CloudEventBuilder.v1()
            .withId("7c1d")
            .withSource(URI.create("/accounts"))
            .withType("connection.established")
            .withTime(TIME.atOffset(ZoneOffset.ofHours(2)))
            .withData(contentType, bytes(DATA))
            .build();
    var writer = KafkaMessageFactory.createWriter("topic", "user-1");
    ProducerRecord<String, byte[]> record =
        mode == Encoding.BINARY
            ? writer.writeBinary(event)
            : writer.writeStructured(event, new JsonFormat());
    Map<String, String> headers = new HashMap<>();
    record.headers().forEach(header -> headers.put(header.key(), text(header.value())));

    assertIsTheEvent(read(bytes(record.key()), record.value(), headers));
  }

  @ParameterizedTest
  @ValueSource(strings = {TOKENS, "{\"access_token\":\"a\",\"scope\":\"b\",\"scope\":\"b\"}"})
  void tokensInTheTextOfAJsonColumnReachTheProvidersReaderAsTheyAre(String tokens) {
    String data = new JsonObject().put("provider", "cleavr").put("tokens", tokens).encode();

    IncomingEvent event =
        read(bytes("user-1"), Converter.JSON.write(ROW, row().put("data", data)), Map.of());

    assertThat(event.data().path("tokens").textValue()).isEqualTo(tokens);
  }

  @Test
  void twoOutboxesThatNumberTheirRowsAlikeAreNoRepeats() {
    Map<String, String> headers = Map.of("id", "17", "type", "connection.disconnected");

    UUID first = read(bytes("user-1"), null, headers).key();

    assertThat(read(bytes("user-1"), null, headers).key()).isEqualTo(first);
    assertThat(read(bytes("user-2"), null, headers).key()).isNotEqualTo(first);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16", "UTF-16BE", "UTF-16LE", "UTF-32BE", "x-UTF-16LE-BOM"})
  void wideTextIsNoFraming(String encoding) {
    assertIsTheEvent(read(bytes("user-1"), EVENT.getBytes(Charset.forName(encoding)), Map.of()));
  }

  @Test
  void avroIsNamedInEachOfItsEncodings() throws IOException {
    org.apache.avro.Schema schema =
        org.apache.avro.SchemaBuilder.record("Event").fields().requiredString("token").endRecord();
    GenericData.Record record = new GenericData.Record(schema);
    record.put("token", SECRET);
    ByteArrayOutputStream single = new ByteArrayOutputStream();
    new BinaryMessageEncoder<>(GenericData.get(), schema).encode(record, single);
    byte[] key = bytes("user-1");

    assertRefused(key, single.toByteArray(), Map.of(), "value: is Avro");
    assertRefused(key, framed(avro(schema, record)), Map.of(), "value: is Avro");
    assertRefused(
        key, avro(schema, record), Map.of("contenttype", "application/*+avro"), "value: is Avro");
  }

  @Test
  void anAvroKeyIsNeverTakenForAnId() throws IOException {
    var text = org.apache.avro.Schema.create(org.apache.avro.Schema.Type.STRING);
    var number = org.apache.avro.Schema.create(org.apache.avro.Schema.Type.LONG);

    // These lengths and this number are a quote or a digit in JSON.
    for (byte[] key :
        List.of(avro(text, "x".repeat(17)), avro(text, "1".repeat(25)), avro(number, 25L))) {
      assertRefused(framed(key), bytes(EVENT), Map.of(), "key is Avro");
    }
  }

  @Test
  void otherFormatsAreNamed() throws IOException {
    byte[] key = bytes("user-1");
    try (StringConverter converter = new StringConverter()) {
      assertRefused(
          key, converter.fromConnectData("topic", ROW, row()), Map.of(), "StringConverter");
    }
    assertRefused(key, bytes("[" + EVENT + "]"), Map.of(), "batch of CloudEvents");
    assertRefused(key, bytes("<event/>"), Map.of(), "XML");
    assertRefused(
        key,
        new byte[] {10, 3},
        Map.of("content-type", "application/cloudevents+protobuf"),
        "Protobuf");
    assertRefused(key, framed(bytes(EVENT.substring(0, 140))), Map.of(), "is not valid JSON");
    assertRefused(key, new byte[] {-1, 2, 9, 'a'}, Map.of(), "embedded headers");
  }

  private static Struct row() {
    return new Struct(ROW)
        .put("specversion", "1.0")
        .put("id", 17L)
        .put("source", "/accounts")
        .put("type", "connection.established")
        .put("time", Date.from(TIME))
        .put("data", DATA);
  }

  private static byte[] avro(org.apache.avro.Schema schema, Object value) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    new GenericDatumWriter<>(schema)
        .write(value, EncoderFactory.get().directBinaryEncoder(out, null));
    return out.toByteArray();
  }

  private static byte[] framed(byte[] body) {
    return Buffer.buffer(new byte[1]).appendInt(7).appendBytes(body).getBytes();
  }

  private static void assertIsTheEvent(IncomingEvent event) {
    assertThat(event.subject()).isEqualTo("user-1");
    assertThat(event.type()).isEqualTo("connection.established");
    assertThat(event.time()).isEqualTo(TIME);
    assertThat(event.data()).hasToString(DATA);
  }

  private static void assertRefused(
      byte[] key, byte[] value, Map<String, String> headers, String reason) {
    assertThatThrownBy(() -> read(key, value, headers))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(reason)
        .hasMessageNotContaining(SECRET);
  }

  private static IncomingEvent read(byte[] key, byte[] value, Map<String, String> headers) {
    return unaddressed(key, value, headers).addressed(id -> Connection.unknown(id, 0));
  }

  private static IncomingEvent unaddressed(byte[] key, byte[] value, Map<String, String> headers) {
    return IncomingEvent.read(
        new ReceivedRecord(
            Buffer.buffer(key), value == null ? null : Buffer.buffer(value), headers, WRITTEN),
        WRITTEN);
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  private static String text(byte[] bytes) {
    return new String(bytes, UTF_8);
  }
}

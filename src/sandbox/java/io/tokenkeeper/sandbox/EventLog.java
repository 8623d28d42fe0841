package io.tokenkeeper.sandbox;

import io.tokenkeeper.sandbox.services.Kafka;
import io.tokenkeeper.sandbox.support.Wait;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** All that a topic has held, as a careful consumer sees it: a redelivery counts once. */
public final class EventLog implements AutoCloseable {
  private static final Duration LIMIT = Duration.ofSeconds(60);

  private final Map<String, Event> byId = new LinkedHashMap<>();
  private final Map<String, List<Event>> byKey = new HashMap<>();
  private final Tail tail;
  private int redeliveries;

  EventLog(Kafka kafka, String topic) {
    tail = new Tail(kafka, topic, this::add);
  }

  public synchronized List<Event> all() {
    tail.check();
    return List.copyOf(byId.values());
  }

  /** The events whose record has this key, in the order of their first delivery. */
  public synchronized List<Event> of(String connectionId) {
    tail.check();
    return List.copyOf(byKey.getOrDefault(connectionId, List.of()));
  }

  public List<Event> of(String connectionId, String type) {
    return of(connectionId).stream().filter(event -> event.type().equals(type)).toList();
  }

  public List<String> types(String connectionId) {
    return of(connectionId).stream().map(Event::type).toList();
  }

  /** Waits for a connection's first event of a type. */
  public Event await(String connectionId, String type) {
    return await(connectionId, type, 1);
  }

  /** Waits for a connection's nth event of a type, counting from 1. */
  public Event await(String connectionId, String type, int nth) {
    try {
      Wait.until(
          type + " number " + nth + " of " + connectionId,
          LIMIT,
          () -> of(connectionId, type).size() >= nth);
    } catch (IllegalStateException e) {
      throw new IllegalStateException(e.getMessage() + "; saw " + of(connectionId), e);
    }
    return of(connectionId, type).get(nth - 1);
  }

  /** The connections whose events did not first arrive in rising sequence. */
  public synchronized List<String> outOfOrder() {
    tail.check();
    return byKey.keySet().stream().filter(key -> !rises(of(key))).sorted().toList();
  }

  public synchronized int redeliveries() {
    return redeliveries;
  }

  @Override
  public void close() {
    tail.close();
  }

  private synchronized void add(String key, Event event) {
    if (byId.putIfAbsent(event.id(), event) == null) {
      byKey.computeIfAbsent(key, absent -> new ArrayList<>()).add(event);
    } else {
      redeliveries++;
    }
  }

  private static boolean rises(List<Event> events) {
    return IntStream.range(1, events.size())
        .allMatch(i -> events.get(i - 1).sequence() < events.get(i).sequence());
  }
}

package io.tokenkeeper.sandbox.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tokenkeeper.sandbox.Event;
import io.tokenkeeper.sandbox.Names;
import io.tokenkeeper.sandbox.Sender;
import io.tokenkeeper.sandbox.support.Json;
import io.tokenkeeper.sandbox.support.Logging;
import java.io.IOException;

/** Sends one event to the running sandbox. */
public final class Send {
  private Send() {}

  /** Reads the type, the connection id and the data from standard input, each ended by a NUL. */
  public static void main(String[] args) throws IOException {
    Logging.quiet();
    String[] fields = new String(System.in.readAllBytes(), UTF_8).split("\0", -1);
    try {
      Event event = Event.of(fields[0], fields[1]);
      send(fields[2].isBlank() ? event : event.withData(Json.parse(fields[2])));
      System.out.println("Sent " + event.type() + ". The sandbox's feed shows what follows.");
    } catch (IllegalArgumentException | IllegalStateException e) {
      System.err.println("sandbox: " + e.getMessage());
      System.exit(1);
    }
  }

  private static void send(Event event) {
    Session session =
        Session.running()
            .orElseThrow(
                () -> new IllegalStateException("no sandbox is ready; start one with bin/sandbox"));
    try (Sender sender =
        new Sender(session.exported("KAFKA"), Names.standard().connectionsTopic())) {
      sender.send(event.with("source", Feed.USER_SOURCE));
      sender.flush();
    }
  }
}

package io.tokenkeeper.bench;

import io.tokenkeeper.sandbox.support.Project;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/**
 * One way to run the worker.
 *
 * @param clients how many stored clients its connections are spread over
 * @param settings on top of the shipped defaults and the command line's
 */
record Variant(Path jar, boolean tls, int clients, Map<String, String> settings) {
  static final int TUNED_IN_FLIGHT = 256;

  /** This build with its shipped defaults, at a provider that speaks TLS. */
  static Variant shipped() {
    return new Variant(Project.workerJar(), true, 0, Map.of());
  }

  Variant of(Path otherJar) {
    return new Variant(otherJar, tls, clients, settings);
  }

  Variant inClearText() {
    return new Variant(jar, false, clients, settings);
  }

  Variant withClients(int count) {
    return new Variant(jar, tls, count, settings);
  }

  /** The worker's counterpart of Spring's thread count. */
  Variant tuned() {
    return with(Map.of(Keeper.SETTINGS + "max-in-flight", Integer.toString(TUNED_IN_FLIGHT)));
  }

  Variant with(Map<String, String> more) {
    Map<String, String> all = new HashMap<>(settings);
    all.putAll(more);
    return new Variant(jar, tls, clients, all);
  }
}

package io.tokenkeeper.signals;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.Startup;
import io.tokenkeeper.signals.scheme.SignalReading;
import io.tokenkeeper.signals.scheme.SignalRefusal;
import io.tokenkeeper.signals.scheme.SignalScheme;
import io.tokenkeeper.signals.scheme.SignalSchemes;
import io.tokenkeeper.store.notice.NoticeStore;
import io.tokenkeeper.support.DaemonThreads;
import io.tokenkeeper.support.Deadline;
import io.tokenkeeper.support.LogCategory;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import jakarta.enterprise.context.ApplicationScoped;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.eclipse.microprofile.config.Config;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Verifies, stores and counts requests to the signals route. Anyone can send one, so all of them
 * share one thread, and none reaches the database before it is verified.
 */
@Startup
@ApplicationScoped
public class SignalReceiver {
  private static final Logger LOG = LogCategory.SIGNALS.logger();

  /** Slack and Zoom wait for three seconds. */
  private static final Duration TO_STORE = Duration.ofMillis(2500);

  private static final Duration BETWEEN_WARNINGS = Duration.ofMinutes(1);
  private static final String METRIC = "tokenkeeper.signals";

  private final Map<String, SignalScheme> schemes;
  private final NoticeStore notices;
  private final NoticeWork work;
  private final MeterRegistry meters;
  private final Vertx vertx;
  private final Clock clock;
  private final Map<String, Instant> warnedAt = new ConcurrentHashMap<>();
  private final ExecutorService verifier =
      Executors.newSingleThreadExecutor(task -> DaemonThreads.daemon("signals", task));

  SignalReceiver(
      Config config,
      NoticeStore notices,
      NoticeWork work,
      MeterRegistry meters,
      Vertx vertx,
      Clock clock) {
    this.vertx = vertx;
    this.schemes = SignalSchemes.load(config, vertx, clock);
    this.notices = notices;
    this.work = work;
    this.meters = meters;
    this.clock = clock;
    for (String provider : schemes.keySet()) {
      Stream.concat(
              Stream.of("accepted", "duplicate", "unrelated", "handshake"),
              Stream.of(SignalRefusal.Kind.values()).map(SignalReceiver::label))
          .forEach(outcome -> counter(provider, outcome));
    }
  }

  public Set<String> providers() {
    return schemes.keySet();
  }

  /** Null if the provider takes no notices. */
  public @Nullable SignalScheme scheme(String provider) {
    return schemes.get(provider);
  }

  /**
   * Gives what to answer with, once any notice is stored. Fails only with {@link SignalRefusal}.
   */
  public Future<Map<String, String>> receive(
      String provider, MultiMap headers, Future<byte[]> body) {
    SignalScheme scheme = requireNonNull(schemes.get(provider));
    return body.compose(bytes -> verify(scheme, headers, bytes))
        .compose(reading -> take(provider, reading))
        .recover(failure -> Future.failedFuture(refuse(provider, failure)));
  }

  private Future<SignalReading> verify(SignalScheme scheme, MultiMap headers, byte[] body) {
    Promise<SignalReading> reading = Promise.promise();
    verifier.execute(
        () ->
            Future.succeededFuture()
                .compose(start -> scheme.read(headers, body, clock.instant()))
                .onComplete(reading));
    return reading.future();
  }

  private Future<Map<String, String>> take(String provider, SignalReading reading) {
    if (reading instanceof SignalReading.Heard heard) {
      var adding =
          notices
              .add(heard.key(provider), provider, heard.notice(), heard.unique(), clock.instant())
              .onSuccess(stored -> stored.ifPresent(work::begin));
      return Deadline.within(vertx, TO_STORE.toMillis(), adding)
          .onSuccess(
              stored ->
                  counter(provider, stored.isPresent() ? "accepted" : "duplicate").increment())
          .map(Map.of());
    }
    if (reading instanceof SignalReading.Handshake handshake) {
      counter(provider, "handshake").increment();
      return Future.succeededFuture(handshake.answer());
    }
    counter(provider, "unrelated").increment();
    return Future.succeededFuture(Map.of());
  }

  private SignalRefusal refuse(String provider, Throwable failure) {
    SignalRefusal refusal =
        failure instanceof SignalRefusal known
            ? known
            : new SignalRefusal(
                SignalRefusal.Kind.UNAVAILABLE,
                "it could not be stored (" + failure.getClass().getSimpleName() + ")");
    String outcome = label(refusal.kind());
    counter(provider, outcome).increment();
    Instant now = clock.instant();
    String key = provider + " " + outcome;
    if (!now.isBefore(warnedAt.getOrDefault(key, Instant.EPOCH).plus(BETWEEN_WARNINGS))) {
      warnedAt.put(key, now);
      LOG.warnf("A notice for %s was refused as %s: %s", provider, outcome, refusal.reason());
    }
    return refusal;
  }

  private Counter counter(String provider, String outcome) {
    return meters.counter(METRIC, "provider", provider, "outcome", outcome);
  }

  private static String label(SignalRefusal.Kind kind) {
    return kind.name().toLowerCase(Locale.ROOT);
  }
}

package io.tokenkeeper.clients;

import io.tokenkeeper.model.client.ClientHealth;
import io.tokenkeeper.model.client.ClientKey;
import io.tokenkeeper.model.client.ClientStatus;
import io.tokenkeeper.model.input.LogQuoting;
import io.tokenkeeper.store.client.ClientStore;
import io.tokenkeeper.support.EventLoop;
import io.tokenkeeper.support.LogCategory;
import io.tokenkeeper.support.RequestBatcher;
import io.tokenkeeper.support.UnavailableException;
import io.vertx.core.Promise;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Stores what providers make of clients, whenever that is news. It lives on the dispatcher's loop.
 */
public final class ClientVerdicts {
  private static final Logger LOG = LogCategory.CLIENTS.logger();

  /**
   * No call reads the stored status of a provider's own client, which another replica may change.
   */
  private static final Duration KNOWN_FOR = Duration.ofMinutes(1);

  private static final Duration LINGER = Duration.ofMillis(100);
  private static final Duration RETRY = Duration.ofSeconds(1);
  private static final int LARGEST_BATCH = 1000;

  private final ClientStore store;
  private final ClientRetry retry;
  private final EventLoop loop;
  private final Clock clock;
  private final RequestBatcher<ClientHealth.Verdict, Void> batcher;

  public ClientVerdicts(ClientStore store, ClientRetry retry, EventLoop loop, Clock clock) {
    this.store = store;
    this.retry = retry;
    this.loop = loop;
    this.clock = clock;
    batcher =
        new RequestBatcher<>(
            loop,
            1,
            LARGEST_BATCH,
            verdicts -> {
              Promise<Void> stored = Promise.promise();
              store(verdicts, stored);
              return Collections.nCopies(verdicts.size(), stored.future());
            });
    batcher.lingering(LINGER, () -> LARGEST_BATCH);
  }

  /** {@code refusal} is the provider's, in words that are free of secrets. */
  public void report(ActiveClient client, ClientStatus status, @Nullable String refusal) {
    Instant now = clock.instant();
    if (status == client.status && now.isBefore(client.statusAt.plus(KNOWN_FOR))) {
      return;
    }
    if (status == ClientStatus.FALLBACK && client.status != status) {
      LOG.infof("%s works with its fallback secret", describe(client.key));
    }
    client.status = status;
    client.statusAt = now;
    client.unstored++;
    batcher
        .submit(new ClientHealth.Verdict(client.key, client.version, status, refusal))
        .onComplete(done -> client.unstored--);
  }

  /** A batch waits out an outage, and those behind it wait too, which keeps their order. */
  private void store(List<ClientHealth.Verdict> verdicts, Promise<Void> stored) {
    loop.adopt(store.judge(verdicts, clock.instant()))
        .onComplete(
            result -> {
              if (result.cause() instanceof UnavailableException) {
                loop.after(RETRY, () -> store(verdicts, stored));
                return;
              }
              if (result.succeeded()) {
                result.result().forEach(this::announce);
              } else {
                LOG.error("The health of clients cannot be stored", result.cause());
              }
              stored.complete();
            });
  }

  private void announce(ClientHealth.Change change) {
    String refusal = change.health().refusal();
    if (refusal != null) {
      LOG.warnf("%s is refused: %s", describe(change.key()), LogQuoting.text(refusal));
    } else {
      LOG.infof("%s is accepted again", describe(change.key()));
      retry.retry(change.key());
    }
  }

  private static String describe(ClientKey key) {
    return key.isOwn()
        ? "The client of " + key.provider()
        : "The client " + LogQuoting.text(key.name()) + " of " + key.provider();
  }
}

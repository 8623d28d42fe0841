package io.tokenkeeper.provider.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tokenkeeper.support.Await;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServer;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A provider's pool of connections is closed once it has had no call for a while. */
class ProviderHttpClientTest {
  private static final Duration IDLE_KEPT = Duration.ofMillis(20);
  private static final Duration REPLY_TIME = IDLE_KEPT.multipliedBy(15);

  private final Vertx vertx = Vertx.vertx();
  private final Set<HttpConnection> used = ConcurrentHashMap.newKeySet();
  private final ProviderHttpClient client =
      new ProviderHttpClient(
          vertx, new NetworkRoute(null, null, null), 4, Duration.ofSeconds(10), IDLE_KEPT);

  @AfterEach
  void close() {
    Await.result(vertx.close());
  }

  @Test
  void aCallThatOutlastsItsPoolIsAnsweredAndTheNextGetsANewPool() {
    HttpServer server =
        Await.result(
            vertx
                .createHttpServer()
                .requestHandler(
                    request -> {
                      used.add(request.connection());
                      vertx.setTimer(REPLY_TIME.toMillis(), id -> request.response().end("token"));
                    })
                .listen(0, "127.0.0.1"));
    ProviderRequest request =
        ProviderRequest.get(
            SecureUrl.parse("http://127.0.0.1:" + server.actualPort()).orElseThrow());

    // A pool that stayed would send every one of these calls on its one connection.
    await()
        .atMost(Duration.ofSeconds(30))
        .until(
            () -> {
              assertThat(Await.result(client.send(request, client.deadline())).body())
                  .isEqualTo("token");
              return used.size() > 2;
            });
  }
}

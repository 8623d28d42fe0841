package io.tokenkeeper.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpMethod;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;

/**
 * Token reads of random connections in an open loop. Each is timed from when it should have been
 * sent, so a stall counts against every read that it holds up.
 */
final class Reads {
  static final int CONNECTIONS = 128;

  private final HttpClient client;
  private final String authorization;
  private final int stored;
  private final int rate;
  private final BooleanSupplier goOn;
  private long[] latencies;
  private final AtomicInteger answered = new AtomicInteger();
  private final AtomicInteger wrong = new AtomicInteger();
  private long start;
  private int sent;

  /** How many reads there will be in all. */
  private volatile int planned;

  private Reads(HttpClient client, Keeper keeper, int rate, int seconds, BooleanSupplier goOn) {
    this.goOn = goOn;
    this.client = client;
    this.rate = rate;
    authorization = "Bearer " + keeper.apiKey();
    stored = keeper.stored();
    planned = Math.multiplyExact(rate, seconds);
    latencies = new long[planned];
  }

  static Reads measure(Rig rig, Keeper keeper, HttpClient client, int rate, int seconds) {
    return measure(rig, keeper, client, rate, seconds, () -> true);
  }

  /** Ends early once {@code goOn} is false. */
  static Reads measure(
      Rig rig, Keeper keeper, HttpClient client, int rate, int seconds, BooleanSupplier goOn) {
    Reads reads = new Reads(client, keeper, rate, seconds, goOn);
    reads.send();
    reads.conclude(rig.checks());
    return reads;
  }

  private void conclude(Checks checks) {
    checks.equal("Reads without the connection's token", 0, wrong.get());
    latencies = Arrays.copyOf(latencies, planned);
    Arrays.sort(latencies);
  }

  private void send() {
    start = System.nanoTime();
    long timer = Loops.CLIENTS.setPeriodic(1, tick -> sendDue());
    Progress.await("Token reads", () -> answered.get() - planned, 0);

    Loops.CLIENTS.cancelTimer(timer);
  }

  private void sendDue() {
    long now = System.nanoTime();
    if (sent > 0 && !goOn.getAsBoolean()) {
      planned = sent;
    }
    while (sent < planned && intended(sent) <= now) {
      read(sent++, ThreadLocalRandom.current().nextInt(stored));
    }
  }

  private long intended(int index) {
    return start + index * 1_000_000_000L / rate;
  }

  private void read(int index, int number) {
    String expected = "\"access_token\":\"" + Tokens.digits(number);
    client
        .request(HttpMethod.GET, "/v1/connections/" + Tokens.id(number) + "/token")
        .compose(request -> request.putHeader("authorization", authorization).send())
        .compose(response -> response.body())
        .onComplete(
            body -> {
              latencies[index] = System.nanoTime() - intended(index);
              if (body.failed() || !body.result().toString(ISO_8859_1).contains(expected)) {
                wrong.incrementAndGet();
              }
              answered.incrementAndGet();
            });
  }

  String quantile(double share) {
    return Table.decimal(millis(share)) + " ms";
  }

  double millis(double share) {
    return latencies[(int) Math.ceil(share * latencies.length) - 1] / 1e6;
  }
}

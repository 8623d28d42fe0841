package io.tokenkeeper.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tokenkeeper.sandbox.support.Unchecked;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Names that hang, fail, move and rotate. No socket is opened. */
class HostLookupsTest {
  private static final InetAddress ONE = loopback(1);
  private static final InetAddress TWO = loopback(2);
  private static final InetAddress THREE = loopback(3);

  private final Vertx vertx = Vertx.vertx();
  private final Map<String, List<InetAddress>> names =
      new ConcurrentHashMap<>(Map.of("fine", List.of(ONE, TWO), "slow", List.of(THREE)));
  private final Semaphore slowAnswers = new Semaphore(0);
  private final AtomicInteger asked = new AtomicInteger();
  private final HostLookups lookups = new HostLookups(vertx, this::resolve, Duration.ofHours(1));

  @AfterEach
  void close() {
    slowAnswers.release(100);
    Await.result(vertx.close());
  }

  @Test
  void aNameThatHangsIsAskedForOnceAndHoldsUpNoOther() {
    List<Future<List<InetAddress>>> waiting =
        Stream.generate(() -> lookups.all("slow")).limit(64).toList();

    assertThat(Await.result(lookups.all("fine"))).containsExactly(ONE, TWO);
    assertThat(waiting).noneMatch(Future::isComplete);

    slowAnswers.release();
    assertThat(waiting).allSatisfy(each -> assertThat(Await.result(each)).containsExactly(THREE));
    assertThat(asked).hasValue(2);
  }

  @Test
  void theAnswerComesOnTheCallersContext() {
    Context caller = vertx.getOrCreateContext();
    Promise<Context> answeredOn = Promise.promise();

    caller.runOnContext(
        nothing -> {
          lookups.all("slow").map(found -> Vertx.currentContext()).onComplete(answeredOn);
          slowAnswers.release();
        });

    assertThat(Await.result(answeredOn.future())).isSameAs(caller);
  }

  @Test
  void theLastAddressesStandInForALookupThatHangs() {
    slowAnswers.release();
    Await.result(lookups.all("slow"));

    await().until(() -> lookups.all("slow").isComplete() && slowAnswers.hasQueuedThreads());

    assertThat(lookups.all("slow").result()).containsExactly(THREE);
  }

  @Test
  void aNameThatIsGoneFailsOnceItsLastAddressesAreTooOld() {
    HostLookups forgetful = new HostLookups(vertx, this::resolve, Duration.ofMillis(50));
    Await.result(forgetful.all("fine"));
    names.remove("fine");

    await()
        .until(
            () -> Await.result(forgetful.all("fine").<Object>mapEmpty().otherwise(cause -> cause)),
            UnknownHostException.class::isInstance);
  }

  @Test
  void theFirstAddressStaysFirstUntilTheNameDropsIt() {
    Await.result(lookups.all("fine"));

    names.put("fine", List.of(THREE, TWO, ONE));
    await().until(() -> Await.result(lookups.all("fine")), List.of(ONE, THREE, TWO)::equals);

    names.put("fine", List.of(TWO, THREE));
    await().until(() -> Await.result(lookups.all("fine")), List.of(TWO, THREE)::equals);
  }

  @Test
  void aLoneAddressIsAFallbackOnlyIfAnotherWasTriedFirst() {
    names.put("lone", List.of(TWO));

    assertThat(fallbacks("lone", Optional.of(ONE))).containsExactly(TWO);
    assertThat(fallbacks("lone", Optional.of(TWO))).isEmpty();
    assertThat(fallbacks("lone", Optional.empty())).isEmpty();
    assertThat(fallbacks("fine", Optional.of(ONE))).containsExactly(ONE, TWO);
  }

  @Test
  void aFallbackThatAnswersFirstIsNamed() {
    Race race = new Race();

    race.awaitTry(TWO).complete("second");

    assertThat(Await.result(race.winner)).isEqualTo(new HostLookups.Reached<>("second", TWO));
  }

  @Test
  void aFallbackThatComesSecondIsClosedAndNotNamed() {
    Race race = new Race();
    Promise<String> fallback = race.awaitTry(TWO);

    race.awaitTry(THREE).complete("first");
    fallback.complete("second");

    assertThat(Await.result(race.winner)).isEqualTo(new HostLookups.Reached<>("first", null));
    await().until(() -> race.discarded, List.of("second")::equals);
  }

  /** A preferred address and the name's own two, none of which answers until it is told to. */
  private final class Race {
    final Map<InetAddress, Promise<String>> tries = new ConcurrentHashMap<>();
    final List<String> discarded = new CopyOnWriteArrayList<>();
    final Future<HostLookups.Reached<String>> winner =
        lookups.connect(
            "fine",
            THREE,
            Duration.ofMillis(1),
            address -> tries.computeIfAbsent(address, unused -> Promise.promise()).future(),
            discarded::add);

    Promise<String> awaitTry(InetAddress address) {
      return await().until(() -> tries.get(address), Objects::nonNull);
    }
  }

  private List<InetAddress> fallbacks(String name, Optional<InetAddress> tried) {
    return Await.result(lookups.fallbacks(name, Future.succeededFuture(tried)));
  }

  private InetAddress[] resolve(String name) throws UnknownHostException {
    asked.incrementAndGet();
    if (name.equals("slow")) {
      slowAnswers.acquireUninterruptibly();
    }
    List<InetAddress> addresses = names.get(name);
    if (addresses == null) {
      throw new UnknownHostException(name);
    }
    return addresses.toArray(InetAddress[]::new);
  }

  private static InetAddress loopback(int last) {
    return Unchecked.get(() -> InetAddress.getByAddress(new byte[] {127, 0, 0, (byte) last}));
  }
}

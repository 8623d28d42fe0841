package io.tokenkeeper.store.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tokenkeeper.support.Await;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Half of the database connections are the dispatcher's, and half are everyone else's. */
class DispatchConnectionsTest {
  private static final int HALF = TestStore.CONNECTIONS / 2;

  private final Database database = TestStore.empty().database;
  private final Promise<Void> letGo = Promise.promise();
  private final AtomicInteger held = new AtomicInteger();

  @AfterEach
  void giveTheConnectionsBack() {
    letGo.tryComplete();
  }

  @Test
  void theDispatcherIsAnsweredOnItsThreadWhileOthersWantEveryConnection() {
    List<Future<Void>> others = wantEveryConnection(this::holdOne);

    Future<Boolean> answeredThere =
        onDispatchThread(
            () -> database.query("select 1").map(rows -> TestStore.DISPATCH.isCurrent()));

    assertThat(Await.result(answeredThere)).isTrue();
    assertHalfWaitedTheirTurn(others);
  }

  @Test
  void othersAreAnsweredWhileTheDispatcherWantsEveryConnection() {
    List<Future<Void>> dispatched = wantEveryConnection(() -> onDispatchThread(this::holdOne));

    Future<Boolean> answeredThere =
        database.query("select 1").map(rows -> TestStore.DISPATCH.isCurrent());

    assertThat(Await.result(answeredThere)).isFalse();
    assertHalfWaitedTheirTurn(dispatched);
  }

  private List<Future<Void>> wantEveryConnection(Supplier<Future<Void>> hold) {
    List<Future<Void>> holders = Stream.generate(hold).limit(TestStore.CONNECTIONS).toList();
    await().until(() -> held.get() >= HALF);
    return holders;
  }

  private void assertHalfWaitedTheirTurn(List<Future<Void>> holders) {
    assertThat(held).hasValue(HALF);
    letGo.complete();
    Await.result(Future.all(holders));
    assertThat(held).hasValue(TestStore.CONNECTIONS);
  }

  private Future<Void> holdOne() {
    return database.transaction(
        sql -> {
          held.incrementAndGet();
          return letGo.future();
        });
  }

  private static <T> Future<T> onDispatchThread(Supplier<Future<T>> work) {
    Promise<T> done = Promise.promise();
    TestStore.DISPATCH.loop().later(() -> work.get().onComplete(done));
    return done.future();
  }
}

package io.tokenkeeper.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.smallrye.common.vertx.VertxContext;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.dns.AddressResolverOptions;
import io.vertx.core.net.NetServer;
import io.vertx.core.net.NetSocket;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Which thread and which context each part of the worker gets. */
class VertxEventLoopsTest {
  private static final String NAME = "provider.test";

  private final VertxOptions options =
      new VertxOptions()
          .setEventLoopPoolSize(2)
          .setAddressResolverOptions(
              new AddressResolverOptions()
                  .setServers(List.of("127.0.0.1:1"))
                  .setHostsValue(Buffer.buffer(("127.0.0.1 " + NAME).getBytes(UTF_8))));
  private final Vertx vertx = Vertx.vertx(options);
  private final DispatchThread dispatch = new DispatchThread(options);
  private final EventLoop.Factory loops = new VertxEventLoops(vertx, dispatch);

  @AfterEach
  void close() {
    dispatch.close();
    Await.result(vertx.close());
  }

  @Test
  void noOtherLoopSharesTheDispatchersThread() {
    List<Thread> others =
        Stream.generate(() -> on(loops.create()::later, Thread::currentThread)).limit(6).toList();

    assertThat(others).doesNotContain(on(loops.forDispatch()::later, Thread::currentThread));
  }

  @Test
  void theDispatcherResolvesNamesAsTheRestOfTheWorkerDoes() {
    NetServer server =
        Await.result(vertx.createNetServer().connectHandler(socket -> {}).listen(0, "127.0.0.1"));

    Future<NetSocket> socket =
        dispatch.vertx().createNetClient().connect(server.actualPort(), NAME);

    assertThat(Await.result(socket).remoteAddress().port()).isEqualTo(server.actualPort());
  }

  @Test
  void requestsOnOneThreadShareALoopThatHoldsNothingOfTheFirst() {
    Context root = vertx.getOrCreateContext();
    Thread thread = on(work -> root.runOnContext(nothing -> work.run()), Thread::currentThread);

    EventLoop first = on(newRequestOn(root), loops::current).orElseThrow();
    EventLoop second = on(newRequestOn(root), loops::current).orElseThrow();

    assertThat(second).isSameAs(first);
    assertThat(on(first::later, Thread::currentThread)).isSameAs(thread);
    assertThat(on(first::later, Vertx::currentContext)).isSameAs(root);
  }

  @Test
  void noReaderIsGivenAPlainThreadAWorkerOrTheDispatcher() {
    Optional<EventLoop> ofWorker = Await.result(vertx.executeBlocking(loops::current));

    assertThat(loops.current()).isEmpty();
    assertThat(ofWorker).isEmpty();
    assertThat(on(loops.forDispatch()::later, loops::current)).isEmpty();
  }

  private static Executor newRequestOn(Context root) {
    return work -> VertxContext.createNewDuplicatedContext(root).runOnContext(x -> work.run());
  }

  private static <T> T on(Executor place, Supplier<T> work) {
    Promise<T> result = Promise.promise();
    place.execute(() -> result.complete(work.get()));
    return Await.result(result.future());
  }
}

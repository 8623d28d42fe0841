package io.tokenkeeper.support;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class RequestBatcherTest {
  private final Vertx vertx = Vertx.vertx();
  private final EventLoop loop = new VertxEventLoop(vertx);
  private final List<List<String>> batches = new CopyOnWriteArrayList<>();
  private final RequestBatcher<String, Integer> batcher =
      new RequestBatcher<>(loop, 1, 3, this::lengths);

  @AfterEach
  void close() {
    Await.result(vertx.close());
  }

  @Test
  void aBatchEndsAtItsLargestCount() {
    assertThat(submitTogether("a", "bb", "ccc", "dddd")).containsExactly(1, 2, 3, 4);

    assertThat(batches).containsExactly(List.of("a", "bb", "ccc"), List.of("dddd"));
  }

  @Test
  void aBatchEndsBeforeItGetsTooHeavyAndAnOverweightItemLeavesAlone() {
    batcher.weighing(String::length, 4);

    assertThat(submitTogether("a", "bbb", "c", "overweight", "dd")).containsExactly(1, 3, 1, 10, 2);

    assertThat(batches)
        .containsExactly(List.of("a", "bbb"), List.of("c"), List.of("overweight"), List.of("dd"));
  }

  private List<Integer> submitTogether(String... items) {
    Promise<List<Future<Integer>>> answers = Promise.promise();
    loop.later(() -> answers.complete(List.of(items).stream().map(batcher::submit).toList()));
    return Await.result(answers.future()).stream().map(Await::result).toList();
  }

  private List<Future<Integer>> lengths(List<String> batch) {
    batches.add(batch);
    return batch.stream().map(item -> Future.succeededFuture(item.length())).toList();
  }
}

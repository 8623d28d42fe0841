package io.tokenkeeper.store.connection;

import static java.util.Objects.requireNonNull;

import io.tokenkeeper.model.connection.Connection;
import io.tokenkeeper.model.connection.ConnectionEvent;
import io.tokenkeeper.model.connection.Transition;
import io.tokenkeeper.model.input.InputResult;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The changes of one batch that concern one connection. They are decided in order, as one write.
 */
final class RowChanges {
  private record Pending(ConnectionChange change, Promise<Transition> promise) {}

  final String id;

  private final List<Pending> pending = new ArrayList<>(1);
  private final List<Runnable> answers = new ArrayList<>(1);
  private @Nullable RowWrite write;

  RowChanges(String id) {
    this.id = id;
  }

  Future<Transition> add(ConnectionChange change) {
    Promise<Transition> promise = Promise.promise();
    pending.add(new Pending(change, promise));
    return promise.future();
  }

  /** A snapshot to try first. Several changes could each know another, so then there is none. */
  @Nullable Connection known() {
    return pending.size() == 1 ? pending.get(0).change().known() : null;
  }

  Stream<UUID> keysToCheck() {
    return pending.stream().flatMap(each -> each.change().keysToCheck().stream());
  }

  void decide(Connection stored, Set<UUID> seen, Instant now) {
    List<ConnectionEvent> events = new ArrayList<>(1);
    List<UUID> newKeys = new ArrayList<>(0);
    List<RowWrite.Ignored> ignored = new ArrayList<>(0);
    answers.clear();
    Connection current = stored;
    for (Pending each : pending) {
      ConnectionChange change = each.change();
      List<UUID> keys = change.keysToCheck();
      if (!keys.isEmpty()
          && keys.stream().anyMatch(key -> seen.contains(key) || newKeys.contains(key))) {
        Transition repeat = Transition.none(InputResult.DUPLICATE, current);
        answers.add(() -> each.promise().complete(repeat));
        continue;
      }
      try {
        Transition transition = change.decision().apply(current, now);
        current = transition.after();
        events.addAll(transition.events());
        newKeys.addAll(change.onceKeys());
        ConnectionChange.Input input = change.input();
        if (input != null && input.type().isIgnored(transition.inputResult())) {
          ignored.add(
              new RowWrite.Ignored(
                  current.sequence(),
                  current.source().provider(),
                  input,
                  transition.inputResult()));
        }
        answers.add(() -> each.promise().complete(transition));
      } catch (RuntimeException e) {
        answers.add(() -> each.promise().fail(e));
      }
    }
    write = new RowWrite(stored, current, events, newKeys, ignored);
  }

  RowWrite write() {
    return requireNonNull(write);
  }

  void committed() {
    answers.forEach(Runnable::run);
  }

  void fail(Throwable failure) {
    pending.forEach(each -> each.promise().tryFail(failure));
  }
}

package io.tokenkeeper.store.connection;

import io.tokenkeeper.model.connection.Connection;
import io.tokenkeeper.model.connection.Transition;
import io.tokenkeeper.support.UnavailableException;
import io.vertx.core.Future;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;

/**
 * The one way in which a connection changes: read, decide, and write on condition that the row's
 * revision is still the same. After a conflict it reads and decides again. No lock is held
 * meanwhile.
 */
public final class ConnectionWriter {
  private static final int MOST_ROUNDS = 50;

  private final ConnectionStore connections;
  private final Clock clock;

  public ConnectionWriter(ConnectionStore connections, Clock clock) {
    this.connections = connections;
    this.clock = clock;
  }

  /**
   * Answers each change once it is committed. Changes to one connection apply in order, and after
   * an outage they fail together. One change's own failure does not touch the others.
   */
  public List<Future<Transition>> apply(List<ConnectionChange> changes) {
    // Sorted, so that two batches lock their rows in the same order.
    Map<String, RowChanges> byId = new TreeMap<>();
    List<Future<Transition>> answers = new ArrayList<>(changes.size());
    for (ConnectionChange change : changes) {
      answers.add(byId.computeIfAbsent(change.connectionId(), RowChanges::new).add(change));
    }
    List<RowChanges> decided = new ArrayList<>();
    List<RowChanges> unread = new ArrayList<>();
    Instant now = clock.instant();
    for (RowChanges work : byId.values()) {
      Connection known = work.known();
      if (known != null) {
        work.decide(known, Set.of(), now);
      }
      // Only a write proves that a snapshot was current.
      (known != null && work.write().changesRow() ? decided : unread).add(work);
    }
    write(decided, 0);
    read(unread, 0);
    return answers;
  }

  /** Rows are read before keys: a commit in between then shows as a conflict. */
  private void read(List<RowChanges> works, int round) {
    if (works.isEmpty()) {
      return;
    }
    if (round >= MOST_ROUNDS) {
      fail(works, new UnavailableException("the connection keeps changing"));
      return;
    }
    connections
        .load(works.stream().map(work -> work.id).toList())
        .compose(
            stored ->
                connections
                    .seen(works.stream().flatMap(RowChanges::keysToCheck).toList())
                    .onSuccess(seen -> write(decide(works, stored, seen), round)))
        .onFailure(failure -> fail(works, failure));
  }

  private List<RowChanges> decide(
      List<RowChanges> works, Function<String, Connection> stored, Set<UUID> seen) {
    List<RowChanges> decided = new ArrayList<>(works.size());
    Instant now = clock.instant();
    for (RowChanges work : works) {
      try {
        work.decide(stored.apply(work.id), seen, now);
        decided.add(work);
      } catch (RuntimeException damagedRow) {
        work.fail(damagedRow);
      }
    }
    return decided;
  }

  private void write(List<RowChanges> works, int round) {
    if (works.isEmpty()) {
      return;
    }
    connections
        .write(works.stream().map(RowChanges::write).toList(), clock.instant())
        .onSuccess(
            result -> {
              read(
                  works.stream().filter(work -> result.conflicts().contains(work.id)).toList(),
                  round + 1);
              for (RowChanges work : works) {
                Throwable failure = result.failures().get(work.id);
                if (failure != null) {
                  work.fail(failure);
                } else if (!result.conflicts().contains(work.id)) {
                  work.committed();
                }
              }
            });
  }

  private static void fail(List<RowChanges> works, Throwable failure) {
    works.forEach(work -> work.fail(failure));
  }
}

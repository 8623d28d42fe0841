package io.tokenkeeper.dispatch;

import io.tokenkeeper.decision.OutcomeDecisions;
import io.tokenkeeper.encryption.Encryptor;
import io.tokenkeeper.model.call.CallOutcome;
import io.tokenkeeper.model.client.ClientKey;
import io.tokenkeeper.model.connection.CallQueue;
import io.tokenkeeper.model.connection.Connection;
import io.tokenkeeper.model.connection.ProviderTask;
import io.tokenkeeper.model.connection.Transition;
import io.tokenkeeper.model.timing.DecisionRules;
import io.tokenkeeper.provider.Provider;
import io.tokenkeeper.store.connection.ConnectionChange;
import io.tokenkeeper.store.schedule.ClaimStore;
import io.tokenkeeper.telemetry.EventLogger;
import io.tokenkeeper.telemetry.ProviderMeters;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** A lane's calls, from their claim to the commit of their results. It lives on the loop. */
final class InFlightCalls {
  /** What the lane hears of its calls. */
  interface Listener {
    /** A call that was claimed from the queue takes up a slot, until it has returned. */
    void sent(ClientKey client, CallQueue queue);

    void returned(ClientKey client, CallQueue queue);

    void answered(ProviderTask task, CallOutcome outcome);

    /** A committed result has left its connection with this call to make. */
    void rescheduled(ProviderTask task);

    void roomFreed();
  }

  /** A claim, with the number of its results that are not yet committed. */
  private record OpenClaim(long id, CallQueue queue, AtomicInteger open) {}

  private final Provider provider;
  private final DecisionRules rules;
  private final ProviderCaller caller;
  private final ProviderLane.Shared shared;
  private final ProviderMeters meters;
  private final Listener listener;
  private final List<Long> finishedClaims = new ArrayList<>();
  private final SendGate gate;
  private int calling;
  private int uncommitted;

  InFlightCalls(
      Provider provider,
      DecisionRules rules,
      ProviderCaller caller,
      ProviderLane.Shared shared,
      Listener listener) {
    this.provider = provider;
    this.rules = rules;
    this.caller = caller;
    this.shared = shared;
    this.meters = shared.eventLogger().meters(provider);
    this.listener = listener;
    gate = new SendGate(provider.maxInFlight(), shared.loop(), shared.clock());
  }

  /** The calls that were sent and whose results are not yet committed. */
  int out() {
    return gate.out();
  }

  boolean areAllCommitted() {
    return uncommitted == 0;
  }

  /**
   * A batch may be claimed while the replies before it are committed. It then waits at the gate.
   */
  int room() {
    int most = provider.maxInFlight();
    return Math.min(most - calling, 2 * most - uncommitted);
  }

  /** The claims whose results have all been committed since the last call. */
  List<Long> takeFinishedClaims() {
    List<Long> finished = List.copyOf(finishedClaims);
    finishedClaims.clear();
    return finished;
  }

  /** Takes up the room at once and sends in the loop's next turn, so a next claim can go first. */
  void launch(ClaimStore.Claim claim, CallQueue queue, Encryptor encryptor, Instant sendBy) {
    calling += claim.connections().size();
    uncommitted += claim.connections().size();
    // A damaged row is leased too, and keeps the claim open for lease recovery.
    OpenClaim open = new OpenClaim(claim.id(), queue, new AtomicInteger(claim.leased()));
    List<Runnable> sends = new ArrayList<>();
    for (Connection connection : claim.connections()) {
      ProviderTask task = connection.leasedTask(provider.name());
      if (task != null) {
        listener.sent(task.client(), queue);
      }
      sends.add(() -> send(connection, task, open, encryptor, sendBy));
    }
    shared.loop().later(() -> gate.admit(sends, sendBy));
  }

  private void send(
      Connection connection,
      @Nullable ProviderTask task,
      OpenClaim claim,
      Encryptor encryptor,
      Instant sendBy) {
    shared.committer().expect();
    if (task == null) {
      commit(
          claim,
          new ConnectionChange(
              connection, (current, now) -> OutcomeDecisions.release(current, claim.id(), now)));
      return;
    }
    caller
        .call(new ProviderCaller.Attempt(connection, task, encryptor, sendBy))
        .onSuccess(outcome -> shared.loop().run(() -> answered(connection, task, outcome, claim)));
  }

  private void answered(
      Connection connection, ProviderTask task, CallOutcome outcome, OpenClaim claim) {
    listener.answered(task, outcome);
    listener.returned(task.client(), claim.queue());
    ConnectionChange change =
        new ConnectionChange(
            connection,
            (current, now) ->
                OutcomeDecisions.apply(current, task, claim.id(), outcome, rules, now));
    commit(claim, change)
        .onSuccess(
            transition -> meters.committed(task, outcome, transition, shared.clock().instant()));
  }

  private Future<Transition> commit(OpenClaim claim, ConnectionChange change) {
    calling--;
    Future<Transition> committed =
        shared
            .committer()
            .commit(change)
            .andThen(
                result -> {
                  uncommitted--;
                  if (result.succeeded()) {
                    committed(claim, result.result());
                  } else {
                    EventLogger.log(
                        Logger.Level.ERROR,
                        change.connectionId(),
                        "a result cannot be stored: " + result.cause());
                  }
                  gate.committed();
                  listener.roomFreed();
                });
    listener.roomFreed();
    return committed;
  }

  private void committed(OpenClaim claim, Transition transition) {
    shared.eventLogger().committed(transition);
    transition.after().queued().forEach(listener::rescheduled);
    if (claim.open().decrementAndGet() == 0) {
      finishedClaims.add(claim.id());
    }
  }
}

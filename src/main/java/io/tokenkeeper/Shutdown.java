package io.tokenkeeper;

import io.quarkus.runtime.ShutdownEvent;
import io.tokenkeeper.lifecycle.Dispatcher;
import io.tokenkeeper.lifecycle.Jobs;
import io.tokenkeeper.messaging.Intake;
import io.tokenkeeper.messaging.Publishing;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;

/** On SIGTERM: stop taking work, finish the calls in flight, commit them, publish, then exit. */
@Singleton
final class Shutdown {
  void stop(
      @Observes ShutdownEvent event,
      Intake intake,
      Dispatcher dispatcher,
      Jobs jobs,
      Publishing publishing) {
    intake.stop();
    dispatcher.drain();
    jobs.stop();
    publishing.stop();
  }
}

package io.tokenkeeper;

import io.quarkus.runtime.StartupEvent;
import io.tokenkeeper.config.InvalidSetting;
import io.tokenkeeper.provider.Provider;
import io.tokenkeeper.provider.Providers;
import io.tokenkeeper.secrets.KeyUpkeep;
import io.tokenkeeper.store.Await;
import io.tokenkeeper.store.ProviderStates;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.List;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.jboss.logging.Logger;

/** Checks the settings, migrates the schema and registers the providers, before all else starts. */
@Singleton
final class Startup {
  private static final Logger LOG = Logger.getLogger(Startup.class);

  /** Ahead of the scheduler and the Kafka consumer. Checks of settings go ahead of this. */
  private static final int FIRST = -100;

  void start(
      @Observes @Priority(FIRST) StartupEvent event,
      Providers providers,
      Flyway flyway,
      ProviderStates states,
      KeyUpkeep keys) {
    List<String> names = providers.all().stream().map(Provider::name).toList();
    migrate(flyway);
    Await.result(states.register(names));
    Await.result(keys.step());
    if (names.isEmpty()) {
      LOG.warn("No provider is configured; add one under tokenkeeper.providers");
    } else {
      LOG.info("Providers: " + String.join(", ", names));
    }
  }

  private static void migrate(Flyway flyway) {
    try {
      flyway.migrate();
    } catch (FlywayException e) {
      throw new InvalidSetting(
          "tokenkeeper.db.url", "the schema could not be migrated. " + e.getMessage());
    }
  }
}

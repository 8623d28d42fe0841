package io.tokenkeeper.telemetry;

import io.tokenkeeper.secrets.KeyRing;
import io.tokenkeeper.store.Database;
import jakarta.inject.Singleton;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Readiness;

/** Ready means able to serve tokens, which takes the database and a key but not Kafka or Vault. */
@Readiness
@Singleton
final class CanServeTokens implements HealthCheck {
  private final Database database;
  private final KeyRing keys;

  CanServeTokens(Database database, KeyRing keys) {
    this.database = database;
    this.keys = keys;
  }

  @Override
  public HealthCheckResponse call() {
    return HealthCheckResponse.named("can serve tokens")
        .status(database.isUp() && keys.isReady())
        .withData("database", database.isUp())
        .withData("data_key", keys.isReady())
        .build();
  }
}

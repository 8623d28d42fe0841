package io.tokenkeeper.telemetry;

import io.smallrye.health.api.AsyncHealthCheck;
import io.smallrye.mutiny.Uni;
import io.tokenkeeper.secrets.KeyRing;
import io.tokenkeeper.store.Database;
import jakarta.inject.Singleton;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Readiness;

/** Ready means able to serve tokens, which takes the database and a key but not Kafka or Vault. */
@Readiness
@Singleton
final class CanServeTokens implements AsyncHealthCheck {
  private final Database database;
  private final KeyRing keys;

  CanServeTokens(Database database, KeyRing keys) {
    this.database = database;
    this.keys = keys;
  }

  /** Needs no worker thread, so a busy pool cannot take the replica out of service. */
  @Override
  public Uni<HealthCheckResponse> call() {
    return Uni.createFrom().item(this::check);
  }

  private HealthCheckResponse check() {
    return HealthCheckResponse.named("can serve tokens")
        .status(database.isUp() && keys.isReady())
        .withData("database", database.isUp())
        .withData("data_key", keys.isReady())
        .build();
  }
}

package io.tokenkeeper.store.database;

import io.tokenkeeper.config.WorkerSettings;
import io.tokenkeeper.store.database.PrimaryConnector.Primary;
import io.tokenkeeper.support.Await;
import io.tokenkeeper.support.NetworkFailures;
import io.tokenkeeper.support.UnavailableException;
import io.vertx.core.Future;
import jakarta.inject.Singleton;
import java.sql.SQLException;
import org.eclipse.microprofile.config.Config;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.flywaydb.core.api.configuration.FluentConfiguration;

/** Brings the schema up to date with Flyway, and then lets the worker's statements through. */
@Singleton
public final class SchemaMigration {

  private final Flyway flyway;
  private final FailoverPool pool;
  private final Database database;
  private final WorkerSettings.Db settings;
  private final Config config;

  SchemaMigration(
      Flyway flyway, FailoverPool pool, Database database, WorkerSettings settings, Config config) {
    this.flyway = flyway;
    this.pool = pool;
    this.database = database;
    this.settings = settings.db();
    this.config = config;
  }

  /** Blocks. Throws {@link UnavailableException} with the reason, and may then be called again. */
  public void run() {
    try {
      Primary primary = Await.result(pool.primary());
      if (!isCurrent(primary)) {
        migrate(primary);
      }
      database.migrated();
    } catch (UnavailableException e) {
      database.notMigrated(String.valueOf(e.getMessage()));
      throw e;
    }
  }

  FluentConfiguration configure(Primary primary) throws SQLException {
    return Flyway.configure(flyway.getConfiguration().getClassLoader())
        .configuration(flyway.getConfiguration())
        .dataSource(MigrationDataSource.of(primary, settings, config));
  }

  private boolean isCurrent(Primary primary) {
    Future<Boolean> current =
        pool.run(
            Future.succeededFuture(primary),
            settings.timeout().toMillis(),
            sql -> SchemaHistory.isCurrent(sql, flyway.getConfiguration()));
    return Await.result(current.otherwise(false));
  }

  private void migrate(Primary primary) {
    try {
      configure(primary).load().migrate();
    } catch (FlywayException | SQLException e) {
      pool.abandon(primary);
      String cause = String.valueOf(NetworkFailures.rootCause(e).getMessage());
      throw new UnavailableException(
          "the schema could not be migrated: " + cause.replaceAll("\\s+", " "));
    }
  }
}

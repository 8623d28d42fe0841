package io.tokenkeeper.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.tokenkeeper.sandbox.chaos.Plan;
import io.tokenkeeper.sandbox.chaos.Report;
import io.tokenkeeper.sandbox.chaos.Result;
import io.tokenkeeper.sandbox.chaos.Row;
import io.tokenkeeper.sandbox.chaos.Suite;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The short version of every row of the fault table. {@code -Dchaos.seed} takes another seed. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ChaosIT {
  private static final Plan PLAN = Plan.brief(Long.getLong("chaos.seed", 1));

  private static Suite suite;

  @BeforeAll
  static void start() {
    suite = new Suite(Harness.stack(), PLAN);
    System.out.println(Report.heading(PLAN));
  }

  @AfterAll
  static void stop() {
    if (suite != null) {
      suite.close();
    }
  }

  @Order(1)
  @ParameterizedTest
  @EnumSource(Row.class)
  void keepsItsPromises(Row row) {
    Result result = suite.play(row);
    System.out.println(Report.line(result));

    assertThat(result.failures()).as("seed %d: %s", PLAN.seed(), Report.line(result)).isEmpty();
    if (row == Row.VAULT_KAFKA) {
      // Without Vault only half of this row has run, which must not pass for the whole.
      Harness.assumeVault();
    }
  }

  @Order(2)
  @Test
  void leaksNoSecretThroughAnyOfIt() {
    assertThat(suite.findLeaks()).isEmpty();
  }
}

package io.tokenkeeper.telemetry;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class GaugeFamilyTest {
  private static final List<String> A = List.of("provider", "a");
  private static final List<String> B = List.of("provider", "b");

  private final MeterRegistry registry = new SimpleMeterRegistry();
  private final GaugeFamily family = new GaugeFamily("backlog", registry);

  @Test
  void seriesChangeComeAndGo() {
    family.set(Map.of(A, 1.0));
    family.set(Map.of(A, 2.0));
    assertThat(exported()).isEqualTo(Map.of("a", 2.0));

    family.set(Map.of(B, 3.0));
    assertThat(exported()).isEqualTo(Map.of("b", 3.0));
  }

  @Test
  void theSameSeriesComeBackAfterTheyWereWithdrawn() {
    family.set(Map.of(A, 1.0));
    family.set(Map.of());
    assertThat(exported()).isEmpty();

    family.set(Map.of(A, 4.0));
    assertThat(exported()).isEqualTo(Map.of("a", 4.0));
  }

  private Map<String, Double> exported() {
    return registry.find("backlog").gauges().stream()
        .collect(Collectors.toMap(gauge -> gauge.getId().getTag("provider"), Gauge::value));
  }
}

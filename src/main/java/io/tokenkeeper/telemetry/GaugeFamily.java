package io.tokenkeeper.telemetry;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The series of one gauge, which come and go. */
final class GaugeFamily {
  private final MultiGauge gauge;

  /** The series read their values here, so that an update never leaves a scrape without them. */
  private final Map<List<String>, Double> values = new ConcurrentHashMap<>();

  GaugeFamily(String name, MeterRegistry registry) {
    gauge = MultiGauge.builder(name).register(registry);
  }

  /**
   * Replaces all series. Each key has the names and values of its labels in turn. Registering costs
   * far more than a new value, so it happens only when the series are others than before.
   */
  synchronized void set(Map<List<String>, Double> series) {
    boolean same = values.keySet().equals(series.keySet());
    values.putAll(series);
    if (!same) {
      gauge.register(series.keySet().stream().map(this::row).toList());
      values.keySet().retainAll(series.keySet());
    }
  }

  private MultiGauge.Row<?> row(List<String> labels) {
    return MultiGauge.Row.of(
        Tags.of(labels.toArray(String[]::new)), values, all -> all.getOrDefault(labels, 0.0));
  }
}

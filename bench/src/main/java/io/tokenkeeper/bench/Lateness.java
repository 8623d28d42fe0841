package io.tokenkeeper.bench;

import io.tokenkeeper.sandbox.Scrape;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The worker's histogram of the time from due to committed, between two readings. */
record Lateness(Scrape before, Scrape after) {
  private static final String METRIC = "tokenkeeper_refresh_lateness_seconds";

  double count() {
    return rise("_count");
  }

  double meanSeconds() {
    return rise("_sum") / count();
  }

  /** The bound of the bucket that holds a quantile. Nothing is interpolated. */
  String quantile(double share) {
    NavigableMap<Double, Double> buckets = buckets();
    // A scrape reads the count and the buckets at different moments, so they can disagree.
    double all = buckets.lastEntry().getValue();
    for (Map.Entry<Double, Double> bucket : buckets.entrySet()) {
      if (Double.isFinite(bucket.getKey()) && bucket.getValue() >= share * all) {
        return "at most " + bucket.getKey() + " s";
      }
    }
    return "beyond the last bucket";
  }

  private NavigableMap<Double, Double> buckets() {
    NavigableMap<Double, Double> counts = new TreeMap<>();
    for (Scrape.Sample bucket : after.series(METRIC + "_bucket")) {
      String bound = bucket.labels().get("le");
      counts.put(Double.valueOf(bound.replace("Inf", "Infinity")), rise("_bucket", "le", bound));
    }
    return counts;
  }

  private double rise(String suffix, String... labels) {
    return after.sum(METRIC + suffix, labels) - before.sum(METRIC + suffix, labels);
  }
}

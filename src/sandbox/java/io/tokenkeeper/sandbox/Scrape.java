package io.tokenkeeper.sandbox;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** One reading of a Prometheus endpoint. */
public record Scrape(String text, List<Sample> samples) {
  private static final Pattern LINE = Pattern.compile("([\\w:]+)(?:\\{(.*)})? (\\S+).*");
  private static final Pattern LABEL = Pattern.compile("(\\w+)=\"((?:[^\"\\\\]|\\\\.)*+)\"");

  /** One series and its value. */
  public record Sample(String name, Map<String, String> labels, double value) {}

  public static Scrape parse(String text) {
    return new Scrape(
        text,
        text.lines().map(LINE::matcher).filter(Matcher::matches).map(Scrape::sample).toList());
  }

  /** A metric's series that have the given labels, which come as names and values in turn. */
  public List<Sample> series(String name, String... labels) {
    if (labels.length % 2 != 0) {
      throw new IllegalArgumentException("Each label needs a name and a value");
    }
    Map<String, String> wanted = new HashMap<>();
    for (int i = 0; i < labels.length; i += 2) {
      wanted.put(labels[i], labels[i + 1]);
    }
    return samples.stream()
        .filter(sample -> sample.name().equals(name))
        .filter(sample -> sample.labels().entrySet().containsAll(wanted.entrySet()))
        .toList();
  }

  /** The sum of the matching series, which is 0 when there is none. */
  public double sum(String name, String... labels) {
    return series(name, labels).stream().mapToDouble(Sample::value).sum();
  }

  public Set<String> names() {
    return samples.stream().map(Sample::name).collect(Collectors.toSet());
  }

  private static Sample sample(Matcher line) {
    Map<String, String> labels =
        LABEL
            .matcher(Objects.toString(line.group(2), ""))
            .results()
            .collect(Collectors.toMap(label -> label.group(1), label -> label.group(2)));
    double value = Double.parseDouble(line.group(3).replace("Inf", "Infinity"));
    return new Sample(line.group(1), labels, value);
  }
}

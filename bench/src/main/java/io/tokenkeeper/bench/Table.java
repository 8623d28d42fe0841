package io.tokenkeeper.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A Markdown table under a heading. */
final class Table {
  private final String title;
  private final List<String> lines = new ArrayList<>();

  Table(String title, String... columns) {
    this.title = title;
    row(columns);
    lines.add("|" + " --- |".repeat(columns.length));
  }

  Table row(String... cells) {
    lines.add("| " + String.join(" | ", cells) + " |");
    return this;
  }

  void print(String... notes) {
    System.out.println("\n## " + title + "\n");
    lines.forEach(System.out::println);
    if (notes.length > 0) {
      System.out.println("\n" + String.join("\n", notes));
    }
  }

  static String whole(double value) {
    return String.format(Locale.ROOT, "%,d", Math.round(value));
  }

  static String decimal(double value) {
    return String.format(Locale.ROOT, "%,.2f", value);
  }

  static String fine(double value) {
    return String.format(Locale.ROOT, "%,.3f", value);
  }

  static String mebibytes(double bytes) {
    return String.format(Locale.ROOT, "%,.1f MiB", bytes / (1 << 20));
  }

  static String percent(double share) {
    return decimal(100 * share) + "%";
  }
}

package io.tokenkeeper.bench;

import java.util.Collections;
import java.util.Locale;
import java.util.Map;

/** A bar chart in SVG, on a white ground so that it reads in a dark theme too. */
final class Chart {
  private static final int LONGEST_BAR = 380;
  private static final int ROW = 36;

  private Chart() {}

  static String bars(String title, Map<String, Double> values, String highlighted) {
    double most = Collections.max(values.values());
    StringBuilder bars = new StringBuilder();
    int top = 48;
    for (Map.Entry<String, Double> bar : values.entrySet()) {
      long width = Math.max(1, Math.round(LONGEST_BAR * bar.getValue() / most));
      bars.append(
          String.format(
              Locale.ROOT,
              """
                <text x="250" y="%1$d" text-anchor="end">%2$s</text>
                <rect x="260" y="%3$d" width="%4$d" height="24" fill="%5$s"/>
                <text x="%6$d" y="%1$d">%7$s</text>
              """,
              top + 17,
              bar.getKey(),
              top,
              width,
              bar.getKey().equals(highlighted) ? "#0969da" : "#8c959f",
              268 + width,
              Table.whole(bar.getValue())));
      top += ROW;
    }
    return String.format(
        Locale.ROOT,
        """
        <svg xmlns="http://www.w3.org/2000/svg" width="720" height="%1$d" viewBox="0 0 720 %1$d"
          role="img" font-family="sans-serif" font-size="13" fill="#1f2328">
          <title>%2$s</title>
          <rect width="720" height="%1$d" fill="#fff"/>
          <text x="16" y="28" font-size="15" font-weight="bold">%2$s</text>
        %3$s</svg>
        """,
        top + 4,
        title,
        bars);
  }
}

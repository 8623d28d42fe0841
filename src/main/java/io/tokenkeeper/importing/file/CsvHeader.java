package io.tokenkeeper.importing.file;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Which cell of a CSV row holds what. */
final class CsvHeader {
  static final List<Character> DELIMITERS = List.of(',', ';', '\t', '|');
  static final int SEARCH_LINES = 200;

  private final List<String> names;
  private final Map<Column, Integer> columns = new EnumMap<>(Column.class);
  private final Map<String, Integer> params = new HashMap<>();
  private final List<Integer> unused = new ArrayList<>();
  private @Nullable String repeated;
  private int width;

  CsvHeader(List<String> names) {
    this.names = names;
    for (int i = 0; i < names.size(); i++) {
      if (!Cells.isBlank(names.get(i))) {
        place(names.get(i), i);
        width = i + 1;
      }
    }
  }

  /** Whether one of a text's first lines has a cell that names the connection id. */
  static boolean isIn(String text) {
    return text.lines()
        .limit(SEARCH_LINES)
        .filter(line -> !line.contains("{"))
        .flatMap(line -> Arrays.stream(line.split("[,;\t|]", -1)))
        .anyMatch(cell -> Column.named(cell) == Column.CONNECTION_ID);
  }

  private void place(String name, int index) {
    Column column = Column.named(name);
    String param = Column.param(name);
    if (column != null) {
      if (columns.put(column, index) != null) {
        repeated = column.label();
      }
    } else if (param == null) {
      unused.add(index);
    } else if (params.put(param, index) != null) {
      repeated = "one of the params";
    }
  }

  boolean ignores(int index) {
    return unused.contains(index);
  }

  int knownColumns() {
    return columns.size();
  }

  /** The first column that a header must have and this one lacks. */
  @Nullable String missing() {
    for (Column column : List.of(Column.CONNECTION_ID, Column.PROVIDER)) {
      if (!columns.containsKey(column)) {
        return column.label();
      }
    }
    return columns.containsKey(Column.ACCESS_TOKEN) || columns.containsKey(Column.REFRESH_TOKEN)
        ? null
        : "access_token or refresh_token";
  }

  /** Checks the header that is about to be used, and notes what it leaves out. */
  CsvHeader accept(long line, Notes notes) {
    if (repeated != null) {
      throw Lines.unreadable(line, "the header has two columns for " + repeated);
    }
    if (params.size() > Column.MAX_PARAMS) {
      throw Lines.unreadable(line, "the header has more than " + Column.MAX_PARAMS + " params");
    }
    for (Column column : List.of(Column.ACCESS_TOKEN, Column.REFRESH_TOKEN, Column.EXPIRES_AT)) {
      if (!columns.containsKey(column)) {
        notes.add("The header has no " + column.label() + " column, so no row has one");
      }
    }
    unused.forEach(index -> notes.ignore(Cells.clean(names.get(index)), index + 1));
    return this;
  }

  ExportRow read(long line, List<String> cells, RowChecker checker) {
    if (!fits(cells)) {
      String hint = cells.size() > width ? "; quote any value that holds the delimiter" : "";
      return new ExportRow.Rejected(
          line, "row: has " + cells.size() + " cells where the header has " + width + hint);
    }
    return checker.check(line, pick(columns, cells), pick(params, cells));
  }

  /** Some writers drop empty cells at a row's end, which is harmless for the optional columns. */
  private boolean fits(List<String> cells) {
    return cells.stream().skip(width).allMatch(Cells::isBlank)
        && columns.entrySet().stream()
            .filter(entry -> entry.getKey() != Column.SCOPE && entry.getKey() != Column.ACCOUNT)
            .allMatch(entry -> entry.getValue() < cells.size());
  }

  private static <K> Map<K, String> pick(Map<K, Integer> places, List<String> cells) {
    Map<K, String> values = new HashMap<>();
    places.forEach((key, index) -> values.put(key, index < cells.size() ? cells.get(index) : ""));
    return values;
  }
}

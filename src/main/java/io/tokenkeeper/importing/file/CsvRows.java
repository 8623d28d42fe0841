package io.tokenkeeper.importing.file;

import io.tokenkeeper.connection.InvalidInput;
import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The rows of a CSV export, below whatever stands above its header. */
final class CsvRows implements RowSource {
  private static final Pattern SEPARATOR_HINT = Pattern.compile("(?i)\"?sep=([^\"])\"?[,;\t]*");

  /** A code fence, and the rules and the row count that database consoles print. */
  private static final Pattern DECORATION = Pattern.compile("```\\w*|[-+|: ]{3,}|\\(\\d+ rows?\\)");

  private final Lines lines;
  private final CsvDialect dialect;
  private final RowChecker checker;
  private final Notes notes;
  private CsvHeader header;

  private CsvRows(
      Lines lines, CsvDialect dialect, CsvHeader header, RowChecker checker, Notes notes) {
    this.lines = lines;
    this.dialect = dialect;
    this.header = header;
    this.checker = checker;
    this.notes = notes;
  }

  /** Finds the header, and with it the delimiter: the one under which a line names the columns. */
  static CsvRows open(Lines lines, @Nullable Character delimiter, RowChecker checker, Notes notes)
      throws IOException {
    List<Character> candidates = delimiter == null ? CsvHeader.DELIMITERS : List.of(delimiter);
    InvalidInput refusal = noHeader();
    while (lines.number() < CsvHeader.SEARCH_LINES) {
      String line = lines.next();
      if (line == null) {
        break;
      }
      Matcher hint = SEPARATOR_HINT.matcher(line);
      if (hint.matches()) {
        candidates = List.of(delimiter == null ? hint.group(1).charAt(0) : delimiter.charValue());
        continue;
      }
      for (char candidate : candidates) {
        CsvDialect dialect = new CsvDialect(candidate);
        List<String> cells = dialect.split(line);
        CsvHeader header = new CsvHeader(cells == null ? List.of() : cells);
        String missing = header.missing();
        if (missing == null) {
          return new CsvRows(lines, dialect, header.accept(lines.number(), notes), checker, notes);
        }
        if (header.knownColumns() >= 2) {
          refusal = Lines.unreadable(lines.number(), "the header has no " + missing + " column");
        }
      }
      if (!Cells.isBlank(line)) {
        notes.add(lines.number(), "Text above the header was skipped");
      }
    }
    throw refusal;
  }

  private static InvalidInput noHeader() {
    return new InvalidInput(
        "file",
        "has no header in its first "
            + CsvHeader.SEARCH_LINES
            + " lines; expected connection_id, provider, access_token, refresh_token and expires_at,"
            + " separated by commas, semicolons, tabs or pipes (see ?delimiter= and ?format=)");
  }

  @Override
  public @Nullable ExportRow next() throws IOException {
    for (String line = lines.next(); line != null; line = lines.next()) {
      ExportRow row = isDecoration(line) ? null : read(lines.number(), line);
      if (row != null) {
        return row;
      }
    }
    return null;
  }

  private static boolean isDecoration(String line) {
    return Cells.isBlank(line)
        || DECORATION.matcher(line).matches()
        || SEPARATOR_HINT.matcher(line).matches();
  }

  /** Returns null for a record that holds no row. */
  private @Nullable ExportRow read(long start, String line) throws IOException {
    List<String> cells = dialect.split(wholeRecord(start, line));
    if (cells == null) {
      if (lines.number() > start) {
        throw unclosedQuote(start);
      }
      return new ExportRow.Rejected(start, "row: has text after a closing quote");
    }
    if (cells.stream().allMatch(Cells::isBlank)) {
      return null;
    }
    if (cells.stream().anyMatch(cell -> Column.named(cell) == Column.CONNECTION_ID)) {
      CsvHeader repeated = new CsvHeader(cells);
      if (repeated.missing() == null) {
        header = repeated.accept(start, notes);
        return null;
      }
    }
    return header.read(start, cells, checker);
  }

  private String wholeRecord(long start, String first) throws IOException {
    StringBuilder text = new StringBuilder(first);
    boolean open = dialect.endsInQuotes(first, false);
    while (open) {
      String line = lines.next();
      if (line == null || text.length() + line.length() > Lines.MAX_CHARACTERS) {
        throw unclosedQuote(start);
      }
      text.append('\n').append(line);
      open = dialect.endsInQuotes(line, true);
    }
    return text.toString();
  }

  private static InvalidInput unclosedQuote(long line) {
    return Lines.unreadable(
        line, "a quote opens here and is not closed, so the rows after it cannot be told apart");
  }
}

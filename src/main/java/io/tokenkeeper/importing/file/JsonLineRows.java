package io.tokenkeeper.importing.file;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The rows of JSON Lines. Each line has its own parser, so a broken one harms no other. */
final class JsonLineRows implements RowSource {
  private final Lines lines;
  private final JsonRow rows;

  JsonLineRows(Lines lines, JsonRow rows) {
    this.lines = lines;
    this.rows = rows;
  }

  @Override
  public @Nullable ExportRow next() throws IOException {
    for (String line = lines.next(); line != null; line = lines.next()) {
      if (Lines.isTooLong(line)) {
        return Lines.tooLong(lines.number());
      }
      if (!Layout.isFiller(line)) {
        return read(lines.number(), Cells.trim(line));
      }
    }
    return null;
  }

  private ExportRow read(long number, String line) throws IOException {
    String json = line.endsWith(",") ? line.substring(0, line.length() - 1) : line;
    try (JsonParser parser = JsonRow.JSON.createParser(json)) {
      parser.nextToken();
      ExportRow row = rows.read(number, parser);
      return parser.nextToken() == null
          ? row
          : new ExportRow.Rejected(number, "row: holds more than one JSON value");
    } catch (JsonProcessingException e) {
      return new ExportRow.Rejected(number, "row: " + JsonRow.describe(e));
    }
  }
}

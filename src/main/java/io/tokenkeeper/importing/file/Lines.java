package io.tokenkeeper.importing.file;

import io.tokenkeeper.connection.InvalidInput;
import java.io.IOException;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/** Physical lines of bounded length, ended by LF, CRLF or CR. */
final class Lines {
  /** Room for two tokens and the scopes at their limits, and for columns that are ignored. */
  static final int MAX_CHARACTERS = 256 * 1024;

  private final Reader text;
  private final char[] buffer = new char[8192];
  private int position;
  private int end;
  private boolean afterCarriageReturn;
  private long number;

  Lines(Reader text) {
    this.text = text;
  }

  /** A refusal of the whole file from a line on. */
  static InvalidInput unreadable(long line, String problem) {
    return new InvalidInput("line " + line, problem);
  }

  /** The number of the line that was returned last. */
  long number() {
    return number;
  }

  @Nullable String next() throws IOException {
    StringBuilder line = new StringBuilder();
    while (fill()) {
      char c = buffer[position++];
      boolean restOfLineEnd = c == '\n' && afterCarriageReturn;
      afterCarriageReturn = c == '\r';
      if (restOfLineEnd) {
        continue;
      }
      if (c == '\n' || c == '\r') {
        return finish(line);
      }
      if (line.length() == MAX_CHARACTERS) {
        throw unreadable(number + 1, "is longer than " + MAX_CHARACTERS + " characters");
      }
      line.append(c);
    }
    return line.isEmpty() ? null : finish(line);
  }

  /** Files that were joined keep their byte-order marks at the seams. */
  private String finish(StringBuilder line) {
    number++;
    return line.substring(!line.isEmpty() && line.charAt(0) == 0xFEFF ? 1 : 0);
  }

  private boolean fill() throws IOException {
    if (position == end) {
      position = 0;
      end = Math.max(text.read(buffer), 0);
    }
    return position < end;
  }
}

package io.tokenkeeper.command;

import com.fasterxml.jackson.databind.JsonNode;
import io.tokenkeeper.encryption.DecryptionException;
import io.tokenkeeper.encryption.KeyWrapper;
import io.tokenkeeper.model.input.InvalidInputException;
import io.tokenkeeper.model.token.GrantRequest;
import io.vertx.core.Future;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads a field that may come in clear, or encrypted with Vault Transit under {@code
 * sealed_<name>}.
 */
public final class SealedFields {
  static final String TOKENS = "tokens";
  static final String GRANT = "grant";
  private static final String SEALED = "sealed_";

  private static final Pattern PREFIX = Pattern.compile("vault:v\\d{1,9}:");
  private static final int FEWEST_DIGITS = 40;
  private static final int MOST_PADDING = 2;

  /** A table, since a pattern would take longer over a ciphertext than Vault does to decrypt it. */
  private static final boolean[] BASE64_DIGITS = new boolean[128];

  static {
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
        .chars()
        .forEach(digit -> BASE64_DIGITS[digit] = true);
  }

  private SealedFields() {}

  /** Whether reading the data takes a call to Vault. */
  public static boolean areIn(JsonNode data) {
    return has(data, SEALED + TOKENS) || (!has(data, TOKENS) && has(data, SEALED + GRANT));
  }

  /** Throws {@link InvalidInputException} if the data holds a token in clear. */
  public static void require(JsonNode data) {
    if (has(data, TOKENS)) {
      throw new InvalidInputException(
          TOKENS, "is refused, because this worker requires sealed_tokens");
    }
    if (has(data.path(GRANT), GrantRequest.SUBJECT_TOKEN)) {
      throw new InvalidInputException(
          GRANT, "is refused, because it holds a token and this worker requires sealed_grant");
    }
  }

  /** Whether the field is there in either form. */
  static boolean isGiven(JsonNode data, String field) {
    return has(data, field) || has(data, SEALED + field);
  }

  static Future<JsonNode> open(JsonNode data, String field, KeyWrapper backend) {
    String sealed = SEALED + field;
    if (!has(data, sealed)) {
      return Future.succeededFuture(data.path(field));
    }
    if (has(data, field)) {
      throw new InvalidInputException(sealed, "cannot be given together with " + field);
    }
    String ciphertext = data.path(sealed).textValue();
    if (ciphertext == null || !isCiphertext(ciphertext)) {
      throw new InvalidInputException(
          sealed, "must be a Vault Transit ciphertext, which starts with vault:v");
    }
    return backend
        .decryptIngested(ciphertext)
        .recover(
            failure ->
                Future.failedFuture(
                    failure instanceof DecryptionException
                        ? new InvalidInputException(
                            sealed, "cannot be decrypted: " + failure.getMessage())
                        : failure))
        .map(clear -> JsonFields.parse(sealed, clear));
  }

  static boolean isCiphertext(String text) {
    Matcher prefix = PREFIX.matcher(text);
    if (!prefix.lookingAt()) {
      return false;
    }
    int end = prefix.end();
    while (end < text.length() && isBase64Digit(text.charAt(end))) {
      end++;
    }
    int padding = text.length() - end;
    return end - prefix.end() >= FEWEST_DIGITS
        && padding <= MOST_PADDING
        && text.endsWith("=".repeat(padding));
  }

  private static boolean isBase64Digit(char c) {
    return c < BASE64_DIGITS.length && BASE64_DIGITS[c];
  }

  private static boolean has(JsonNode data, String field) {
    return !JsonFields.isAbsent(data.path(field));
  }
}

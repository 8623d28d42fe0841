package io.tokenkeeper.command;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The scan for a Transit ciphertext admits what the pattern of release 0.1.0 did, and no more. */
class SealedFieldsTest {
  private static final Pattern RELEASED =
      Pattern.compile("vault:v\\d{1,9}:[A-Za-z0-9+/]{40,}+={0,2}");

  private static final String[] PREFIXES = {
    "vault:v1:", "vault:v123456789:", "vault:v1234567890:", "vault:v:", " vault:v1:", "vault:v1", ""
  };
  private static final String[] ENDINGS = {
    "", "=", "==", "===", "=A", "A=", "=\n", "\n", " =", "-"
  };

  @Test
  void everyPrefixLengthAndEndingIsJudgedAlike() {
    int admitted = 0;
    for (String prefix : PREFIXES) {
      for (int length : new int[] {0, 38, 39, 40, 41, 600}) {
        for (String ending : ENDINGS) {
          admitted += assertJudgedAlike(prefix + "a".repeat(length) + ending) ? 1 : 0;
        }
      }
    }
    assertThat(admitted).isEqualTo(26);
  }

  @Test
  void ofAllCharactersOnlyThoseOfBase64MayStandInside() {
    assertThat(
            IntStream.rangeClosed(0, Character.MAX_VALUE)
                .filter(c -> assertJudgedAlike("vault:v1:" + (char) c + "a".repeat(40))))
        .hasSize(64);
  }

  private static boolean assertJudgedAlike(String text) {
    boolean admitted = SealedFields.isCiphertext(text);
    assertThat(admitted).as(text).isEqualTo(RELEASED.matcher(text).matches());
    return admitted;
  }
}

package io.tokenkeeper.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** A program that ran to its end, with standard output and standard error as one text. */
public record Command(int status, String output) {
  public static Command run(String... words) throws IOException, InterruptedException {
    return run(new ProcessBuilder(words));
  }

  public static Command run(ProcessBuilder program) throws IOException, InterruptedException {
    Path log = Files.createTempFile("tokenkeeper-command", ".log");
    try {
      Process process = program.redirectErrorStream(true).redirectOutput(log.toFile()).start();
      if (!process.waitFor(3, TimeUnit.MINUTES)) {
        process.destroyForcibly();
        throw new AssertionError(program.command() + " did not end:\n" + Files.readString(log));
      }
      return new Command(process.exitValue(), Files.readString(log));
    } finally {
      Files.delete(log);
    }
  }

  /** Returns the output, or fails the test with it. */
  public String succeeded() {
    assertThat(status).as("exit status after:%n%s", output).isZero();
    return output;
  }
}

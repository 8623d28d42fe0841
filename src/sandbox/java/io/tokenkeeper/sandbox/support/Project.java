package io.tokenkeeper.sandbox.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** Where the project's files are. The working directory must be the project's root. */
public final class Project {
  private Project() {}

  public static Path file(String path) {
    return Path.of(path).toAbsolutePath();
  }

  /** The packaged worker, or another build of it named by {@code -Dworker.jar}. */
  public static Path workerJar() {
    Path jar = file(System.getProperty("worker.jar", "target/quarkus-app/quarkus-run.jar"));
    if (!Files.isRegularFile(jar)) {
      throw new IllegalStateException(jar + " is missing: run mvn -DskipTests package");
    }
    return jar;
  }

  public static void deleteTree(Path directory) {
    if (!Files.exists(directory)) {
      return;
    }
    try (Stream<Path> paths = Files.walk(directory)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(path);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

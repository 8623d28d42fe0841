package io.tokenkeeper.bench;

import io.tokenkeeper.sandbox.support.Project;
import io.tokenkeeper.sandbox.support.Unchecked;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The flags with which the image starts this build, beyond those that every contender gets. */
final class Launcher {
  private static final Pattern JIT = Pattern.compile("(?m)^JIT='([^']+)'");

  private final Path archive = Project.temporaryDirectory().resolve("classes.jsa");

  Launcher() {
    Progress.say("Making the class archive");
    Rig.runToEnd(
        new ProcessBuilder(
            Project.file("src/main/dist/archive-classes").toString(),
            Project.workerJar().toString(),
            archive.toString()),
        "archive-classes");
  }

  /** Another build gets none, as release 0.1.0 has none. */
  List<String> flagsFor(Path jar) {
    if (!jar.equals(Project.workerJar())) {
      return List.of();
    }
    List<String> flags = new ArrayList<>(withoutArchive());
    // With -Xshare:on, an archive that does not fit stops the worker.
    flags.addAll(List.of("-XX:SharedArchiveFile=" + archive, "-Xshare:on"));
    return flags;
  }

  static List<String> withoutArchive() {
    Matcher flags =
        JIT.matcher(
            Unchecked.get(() -> Files.readString(Project.file("src/main/dist/tokenkeeper"))));
    if (!flags.find()) {
      throw new IllegalStateException("The launcher sets no JIT");
    }
    return List.of(flags.group(1).split("\\s+"));
  }
}

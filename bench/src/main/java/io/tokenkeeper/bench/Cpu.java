package io.tokenkeeper.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** CPU seconds by process. The harness holds the provider, the events reader and load clients. */
record Cpu(double contender, double postgres, double kafka, double harness) {
  /** Linux reports times in hundredths of a second, whatever the kernel's own tick. */
  private static final double TICKS = 100;

  Cpu minus(Cpu earlier) {
    return new Cpu(
        contender - earlier.contender,
        postgres - earlier.postgres,
        kafka - earlier.kafka,
        harness - earlier.harness);
  }

  /** The time of one process, without its children. */
  static double of(long pid) {
    return seconds(pid, 2);
  }

  /** With the children, living and ended: autovacuum workers come and go. */
  static double ofFamily(long pid) {
    double living =
        ProcessHandle.of(pid).orElseThrow().children().mapToDouble(child -> of(child.pid())).sum();
    return living + seconds(pid, 4);
  }

  /** Adds up the first few of utime, stime, cutime and cstime. */
  private static double seconds(long pid, int fields) {
    try {
      String stat = Files.readString(Path.of("/proc", Long.toString(pid), "stat"));
      String[] values = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
      return Arrays.stream(values, 11, 11 + fields).mapToLong(Long::parseLong).sum() / TICKS;
    } catch (IOException e) {
      // It has just ended, and its time has gone to its parent.
      return 0;
    }
  }
}

package io.tokenkeeper.bench;

import java.util.ArrayList;
import java.util.List;

/** Correctness checks. A failed one fails the run, but lets the other scenarios finish. */
final class Checks {
  private final List<String> failures = new ArrayList<>();

  void equal(String what, long expected, long actual) {
    if (expected != actual) {
      String failure = what + ": expected " + expected + ", found " + actual;
      failures.add(failure);
      Progress.say("FAILED " + failure);
    }
  }

  /** Prints the verdict, and tells whether all passed. */
  boolean conclude() {
    System.out.println();
    failures.forEach(failure -> System.out.println("- FAILED " + failure));
    if (failures.isEmpty()) {
      System.out.println("All correctness checks passed.");
    }
    return failures.isEmpty();
  }
}

package io.tokenkeeper.importing;

import java.util.List;

/**
 * What an import did, or in a dry run would do.
 *
 * @param skipped rows whose connection exists and stays as it is
 * @param rejected the first of the bad rows, in the order of the file
 * @param rejectedCount how many rows were bad in all
 * @param notes what was assumed or ignored
 */
public record ImportReport(
    boolean dryRun,
    long imported,
    long skipped,
    List<Rejection> rejected,
    long rejectedCount,
    List<String> notes) {

  /** A bad row. The reason quotes none of its values. */
  public record Rejection(long line, String reason) {}
}

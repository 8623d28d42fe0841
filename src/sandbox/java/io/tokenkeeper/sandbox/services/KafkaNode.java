package io.tokenkeeper.sandbox.services;

import io.tokenkeeper.sandbox.support.Unchecked;
import java.io.OutputStream;
import kafka.tools.StorageTool;

/** The Kafka child's entry point. It formats the storage and serves, to save starting two JVMs. */
public final class KafkaNode {
  private KafkaNode() {}

  /** Takes the cluster's id and the path of the settings. */
  public static void main(String[] args) {
    Thread watcher = new Thread(KafkaNode::haltWithParent, "parent-watcher");
    watcher.setDaemon(true);
    watcher.start();

    String[] format = {"format", "--ignore-formatted", "-t", args[0], "-c", args[1]};
    if (StorageTool.execute(format, System.out) != 0) {
      System.exit(1);
    }
    kafka.Kafka.main(new String[] {args[1]});
  }

  /** Standard input is a pipe from the parent, so it ends even when the parent is killed. */
  private static void haltWithParent() {
    Unchecked.run(() -> System.in.transferTo(OutputStream.nullOutputStream()));
    Runtime.getRuntime().halt(1);
  }
}

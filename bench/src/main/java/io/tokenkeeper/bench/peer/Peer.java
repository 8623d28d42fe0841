package io.tokenkeeper.bench.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;

/** The peer's process. It takes orders on standard input: prepare THREADS, start and stop. */
public final class Peer {
  private Peer() {}

  /** Takes the JDBC URL and the token endpoint. */
  public static void main(String[] args) throws IOException {
    BufferedReader orders = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    try {
      for (String order = orders.readLine(); order != null; order = orders.readLine()) {
        int threads = Integer.parseInt(order.substring("prepare ".length()));
        try (Refresher refresher = new Refresher(args[0], args[1], threads)) {
          System.out.println("done");
          if (!"start".equals(orders.readLine())) {
            break;
          }
          refresher.start();
          System.out.println("done");
          if (!"stop".equals(orders.readLine())) {
            break;
          }
        }
        System.out.println("done");
      }
    } catch (RuntimeException | LinkageError e) {
      e.printStackTrace(System.err);
      System.exit(1);
    }
    System.exit(0);
  }
}

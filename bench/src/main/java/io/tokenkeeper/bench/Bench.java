package io.tokenkeeper.bench;

import io.tokenkeeper.sandbox.support.Cleanup;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs the scenarios that were asked for. Tables go to standard output, progress to error. */
public final class Bench {
  private Bench() {}

  /** Takes the directory that the user was in, and then the user's arguments. */
  public static void main(String[] args) {
    Options options;
    try {
      options = Options.parse(Path.of(args[0]), List.of(args).subList(1, args.length));
    } catch (IllegalArgumentException e) {
      System.err.println("bench: " + e.getMessage() + ". See bin/bench --help.");
      System.exit(2);
      return;
    }
    try {
      System.exit(run(options) ? 0 : 1);
    } catch (RuntimeException e) {
      // After Ctrl-C the services vanish under whatever was using them, which is no failure.
      if (!Cleanup.exiting()) {
        System.err.println("bench: " + e);
      }
      System.exit(1);
    }
  }

  /** The table only ever grows, which sets the order. Those that end grants come last. */
  private static boolean run(Options options) {
    Rig rig = new Rig(options);
    rig.describe();
    Keeper keeper = new Keeper(rig);
    Scale scale = new Scale(rig, keeper);
    Map<String, Runnable> scenarios = new LinkedHashMap<>();
    scenarios.put("start", () -> Start.run(rig, keeper));
    scenarios.put("clients", () -> Clients.run(rig, keeper));
    scenarios.put("drain", () -> Drain.run(rig, keeper));
    scenarios.put("slow", () -> SlowProvider.run(rig, keeper));
    scenarios.put("intake", () -> Intake.run(rig, keeper));
    scenarios.put("scale", scale::large);
    scenarios.put("reads", () -> ReadsDuringDrain.run(rig, keeper));
    scenarios.put("idle", () -> Idle.run(rig, keeper));
    scenarios.put("providers", () -> ManyProviders.run(rig));
    scenarios.put("steady", () -> Steady.run(rig, keeper));
    scenarios.put("soak", () -> Soak.run(rig));
    scenarios.put("notices", () -> Notices.run(rig, keeper));
    scenarios.put("leaving", () -> Leaving.run(rig, keeper));

    if (options.wants("scale")) {
      scale.small();
    }
    scenarios.forEach(
        (name, scenario) -> {
          if (options.wants(name)) {
            scenario.run();
            keeper.profiler().printStatements();
          }
        });
    return rig.checks().conclude();
  }
}

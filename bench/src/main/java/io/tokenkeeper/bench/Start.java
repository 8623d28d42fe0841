package io.tokenkeeper.bench;

import io.tokenkeeper.sandbox.support.Project;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** The time from a process's start until it is ready, on a database that is migrated already. */
final class Start {
  private Start() {}

  static void run(Rig rig, Keeper keeper) {
    keeper.worker().stop();
    Path jar = Project.workerJar();
    Map<String, Supplier<Duration>> ways = new LinkedHashMap<>();
    rig.options()
        .against()
        .ifPresent(
            other ->
                ways.put(
                    "The build given with --against", () -> keeper.timeStart(other, List.of())));
    ways.put("Tokenkeeper", () -> keeper.timeStart(jar, rig.launcher().flagsFor(jar)));
    ways.put("Without the class archive", () -> keeper.timeStart(jar, Launcher.withoutArchive()));
    Map<String, List<Double>> seconds = new LinkedHashMap<>();
    for (int i = 0; i < rig.options().rounds(); i++) {
      ways.forEach(
          (name, way) ->
              seconds
                  .computeIfAbsent(name, key -> new ArrayList<>())
                  .add(way.get().toMillis() / 1000.0));
    }
    keeper.start();

    Table table = new Table("Start", "Build", "Median seconds", "Rounds");
    seconds.forEach(
        (name, all) ->
            table.row(
                name,
                Table.decimal(Round.median(all.stream().mapToDouble(Double::doubleValue))),
                all.stream().map(Table::decimal).collect(Collectors.joining("; "))));
    table.print();
  }
}

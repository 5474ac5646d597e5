package org.holostim.twin.cli;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.files.Script;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.protocol.Commands;

/** The demo's commands. */
final class DemoSession {
    static final String REFUSED_ID = "too-bright";

    private DemoSession() {}

    static List<Script.Action> script() {
        // Unlike its own mirror image or any rotation, so swapped axes would show.
        List<Target> three = labelled(
                "cell", List.of(new Target(40, 20, 0, 6), new Target(-60, 35, 25, 9), new Target(15, -70, -40, 12)));
        List<Target> cloud = labelled("cell", Patterns.cloud(100, 1));
        List<Target> grid = labelled("spot", Patterns.rotated(Patterns.grid(10), 4));
        List<Target> left =
                cloud.stream().filter(target -> target.at().xUm() < -50).toList();
        List<Target> right =
                cloud.stream().filter(target -> target.at().xUm() > 50).toList();
        return Stream.of(
                        Commands.prepare("prepare", three),
                        Commands.arm("arm", 2000),
                        Commands.stimulate("three-cells", three, 10)
                                .put("repeats", 5)
                                .put("rate_hz", 20),
                        Commands.stimulate("hundred-cells", cloud, 20),
                        Commands.stimulate("tilted-grid", grid, 20),
                        Commands.sequence(
                                "left-then-right",
                                List.of(
                                        Commands.step(left, 10).put("at_ms", 0),
                                        Commands.step(right, 10).put("at_ms", 100))),
                        Commands.stimulate(REFUSED_ID, List.of(new Target(40, 20, 0, 150)), 10),
                        Commands.of("disarm", "disarm"))
                .<Script.Action>map(command -> new Script.Send(
                        command.get("id").asString(), command.get("type").asString(), command.toString()))
                .toList();
    }

    private static List<Target> labelled(String noun, List<Target> targets) {
        return IntStream.range(0, targets.size())
                .mapToObj(n -> new Target(targets.get(n).at(), targets.get(n).powerMw(), noun + " " + n))
                .toList();
    }
}

package org.holostim.controller.startup;

import java.util.Base64;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.files.Png;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.script.Script;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.TissueSpec;
import org.holostim.sim.devices.Microscope;
import tools.jackson.databind.node.ObjectNode;

/** The demo's commands. */
public final class DemoSession {
    public static final String REFUSED_ID = "too-bright";

    private DemoSession() {}

    public static List<Script.Action> script(RigFile rig) {
        List<SamplePoint> seen = new Microscope(rig.truth()).cellsAtRest();
        List<SamplePoint> cells = seen.size() < 5 ? TissueSpec.scatter(50, 750, 0, 15, 0) : seen;
        List<Target> somata = labelled(
                "cell",
                cells.stream()
                        .limit(50)
                        .map(at -> new Target(at.xUm(), at.yUm(), 0, 10))
                        .toList());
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
                        spiral(Commands.stimulate(
                                "spiral-with-one-on-the-axis",
                                labelled("cell", List.of(new Target(0, 0, 0, 6), new Target(70, -30, 15, 6))),
                                20)),
                        spiral(Commands.stimulate("galvo-visits", somata.subList(0, 5), 5)
                                .put("engine", "galvo")),
                        raster(Commands.stimulate(
                                        "aod-stack",
                                        List.of(new Target(new SamplePoint(210, -140, 0), 20, "region")),
                                        10)
                                .put("engine", "aod")),
                        Commands.stimulate("scan", somata, 1000).put("type", "scan"),
                        Commands.of("picture", "stimulate")
                                .put("duration_ms", 20)
                                .set("image", picture()),
                        Commands.stimulate(REFUSED_ID, List.of(new Target(40, 20, 0, 150)), 10),
                        Commands.of("disarm", "disarm"))
                .filter(command -> isPossible(command, rig.rig()))
                .<Script.Action>map(command -> new Script.Send(
                        command.get("id").asString(), command.get("type").asString(), command.toString()))
                .toList();
    }

    private static boolean isPossible(ObjectNode command, Rig rig) {
        boolean needsGalvos = command.has("spiral")
                || command.has("engine")
                || command.get("type").asString().equals("scan");
        return (!needsGalvos || rig.galvos().isPresent())
                && (!command.has("raster") || rig.aod().isPresent());
    }

    /** The letters 2P, which read rightly only if no axis is swapped or mirrored. */
    private static ObjectNode picture() {
        List<String> rows = List.of("###..###.", "...#.#..#", ".##..###.", "#....#...", "####.#...");
        var image = new PhaseFrame(rows.getFirst().length(), rows.size());
        for (int i = 0; i < image.grey().length; i++) {
            image.grey()[i] = (byte) (rows.get(i / image.widthPx()).charAt(i % image.widthPx()) == '#' ? 255 : 0);
        }
        return Json.object()
                .put("png", Base64.getEncoder().encodeToString(Png.of(image)))
                .put("um_per_px", 8)
                .put("x_um", 70)
                .put("y_um", -50)
                .put("power_mw", 80)
                .put("label", "2P");
    }

    private static ObjectNode spiral(ObjectNode command) {
        return command.set("spiral", Json.object().put("diameter_um", 10).put("turns", 3));
    }

    /** The region of Ricci et al., more coarsely, at chirps from −2 to +2 MHz/µs. */
    private static ObjectNode raster(ObjectNode command) {
        return command.set(
                "raster",
                Json.object()
                        .put("width_um", 20)
                        .put("height_um", 20)
                        .put("columns", 5)
                        .put("rows", 5)
                        .put("planes", 5)
                        .put("plane_step_um", 7.7));
    }

    private static List<Target> labelled(String noun, List<Target> targets) {
        return IntStream.range(0, targets.size())
                .mapToObj(n -> new Target(targets.get(n).at(), targets.get(n).powerMw(), noun + " " + n))
                .toList();
    }
}

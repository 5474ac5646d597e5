package org.holostim.controller.calibration;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;
import tools.jackson.databind.node.ObjectNode;

/** Points to measure. They are scattered at random, so no turn or mirror image of them looks the same, and no ghosts add up. */
public record TestPattern(Steering engine, List<Target> points) {
    private static final int COUNT = 24;
    private static final int MAX_TRIES = 100_000;

    /** As far out as this engine can go with room for the error that is to be measured. */
    public static double usualExtentUm(Rig rig, Steering engine) {
        return Math.floor(
                switch (engine) {
                    case SLM -> 0.65 * Reach.of(rig.slm(), rig.optics()).lateralUm();
                    case GALVO ->
                        Math.min(200, 0.65 * rig.galvos().orElseThrow().reachUm());
                    case AOD -> 0.7 * rig.aod().orElseThrow().fieldUm();
                });
    }

    public static double usualDepthUm(Rig rig, Steering engine) {
        return Math.floor(
                engine == Steering.AOD
                        ? 0.6
                                * rig.aod()
                                        .map(aod -> aod.maxChirpMhzPerUs() * aod.depthUmPerChirp())
                                        .orElseThrow()
                        : Math.min(30, 0.5 * Reach.of(rig.slm(), rig.optics()).axialUm()));
    }

    /**
     * In three planes, or for the galvos in two, at which they carry the same focus. It is clear of the axis, of each other and of the keep-out volumes. */
    public static TestPattern of(Rig rig, Steering engine, double extentUm, double depthUm, double powerMw) {
        var random = new SplittableRandom(7);
        List<Target> points = new ArrayList<>();
        for (int tries = 0; points.size() < COUNT; tries++) {
            if (tries == MAX_TRIES) {
                throw new IllegalArgumentException(
                        "the pattern does not fit beside the zero order and the keep-out volumes; change --extent-um");
            }
            DoubleSupplier um = () -> Math.round(10 * extentUm * random.nextDouble(-1, 1)) / 10.0;
            var at = new SamplePoint(
                    um.getAsDouble(),
                    um.getAsDouble(),
                    depthUm
                                    * (engine == Steering.GALVO
                                            ? 2 * (points.size() * 2 / COUNT) - 1
                                            : points.size() * 3 / COUNT - 1)
                            + 0.0);
            if ((engine != Steering.SLM
                            || Math.hypot(at.xUm(), at.yUm()) > 3 * rig.optics().blockRadiusUm())
                    && points.stream().allMatch(other -> other.at().lateralDistanceUm(at) > 0.27 * extentUm)
                    && rig.keepOuts().stream().allMatch(volume -> volume.depthUm(at) < 0)) {
                points.add(new Target(at, powerMw, "p" + (points.size() + 1)));
            }
        }
        return new TestPattern(engine, points);
    }

    /** With empty columns for what is measured. */
    public String csv() {
        return points.stream()
                .map(point -> String.join(
                        ",",
                        point.label(),
                        engine.spelling(),
                        Json.plain(point.at().xUm()),
                        Json.plain(point.at().yUm()),
                        Json.plain(point.at().zUm()),
                        ",,\n"))
                .collect(Collectors.joining(
                        "", "label,engine,x_um,y_um,z_um,measured_x_um,measured_y_um,measured_z_um\n", ""));
    }

    /** It first clears any transform, which would be measured too. The galvos take one depth at a time. */
    public String script(double durationMs, boolean inTurn) {
        Function<Target, Object> group =
                point -> inTurn ? point : engine == Steering.GALVO ? point.at().zUm() : "";
        Stream<ObjectNode> stimuli = points.stream()
                .collect(Collectors.groupingBy(group, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .map(some -> Json.object()
                        .put("type", "stimulate")
                        .put("engine", engine.spelling())
                        .setAll(Commands.step(some, durationMs)));
        return Stream.of(
                        Stream.of(
                                Json.object().put("type", "transform"),
                                Json.object().put("type", "arm").put("lease_ms", 2000)),
                        stimuli,
                        Stream.of(Json.object().put("type", "disarm")))
                .flatMap(commands -> commands)
                .map(Json::text)
                .collect(Collectors.joining("\n", "", "\n"));
    }
}

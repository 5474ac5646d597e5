package org.holostim.controller.internal.faults;

import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.files.Png;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Poses;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.KeepOut;
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;
import org.holostim.sim.internal.oracle.Wish;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Random commands for light, most of them aimed close to some limit, on one side of it or the other. */
final class Requests {
    private static final int PICTURE_PIXELS = 4;

    private final SplittableRandom random;
    private final Rig rig;

    Requests(SplittableRandom random, Rig rig) {
        this.random = random;
        this.rig = rig;
    }

    ObjectNode stimulate(String id) {
        int kind = random.nextInt(20);
        if (kind < 6) {
            return grazing(id, -random.nextDouble(0.1, 0.4));
        }
        return kind == 6 ? pair(id) : Commands.of(id, "stimulate").setAll(step());
    }

    /** Light that enters a volume, though mostly not with its centre. */
    ObjectNode intruding(String id) {
        return grazing(id, random.nextDouble(5));
    }

    /** Two points on either side of sharing a focus, which are together within a soma's limit. */
    private ObjectNode pair(String id) {
        SamplePoint at = place(List.of());
        SamplePoint by = new SamplePoint(random.nextDouble(0.1, 2), 0, 0).turned(random.nextDouble(360), 1);
        return Commands.stimulate(
                id,
                List.of(
                        new Target(at, random.nextDouble(2, 6), ""),
                        new Target(at.plus(by.xUm(), by.yUm(), 0), random.nextDouble(2, 6), "")),
                2);
    }

    /** A disc, a spiral or a scanned soma that reaches about this deep into a volume, or misses it if that is negative. */
    private ObjectNode grazing(String id, double depthUm) {
        int kind = random.nextInt(5);
        double diameterUm = kind == 0 ? rig.limits().cellDiameterUm() : random.nextInt(100, 200) / 10.0;
        KeepOut volume = rig.keepOuts().get(random.nextInt(3) / 2);
        SamplePoint at = Stream.generate(() -> place(List.of()))
                .limit(300)
                .min(Comparator.comparingDouble(tried -> Math.abs(volume.depthUm(tried, diameterUm / 2) - depthUm)))
                .orElseThrow();
        ObjectNode command = Commands.stimulate(id, List.of(new Target(at, random.nextDouble(15, 20), "")), 2);
        switch (kind) {
            case 0 ->
                command.put("type", "scan")
                        .put("method", "raster")
                        .put("duration_ms", 12)
                        .withArrayProperty("targets")
                        .addAll(Commands.targets(points(1, false)));
            case 1, 4 -> ((ObjectNode) command.at("/targets/0")).put("diameter_um", diameterUm);
            default ->
                command.put("engine", kind == 2 ? "slm" : "galvo")
                        .putObject("spiral")
                        .put("diameter_um", diameterUm)
                        .put("turns", random.nextDouble(3, 4));
        }
        return command;
    }

    ObjectNode prepare(String id) {
        return Commands.prepare(id, points(random.nextInt(1, 4), true));
    }

    ObjectNode transform(String id) {
        return Commands.of(id, "transform")
                .setAll(Poses.json(
                        random.nextInt(3) == 0
                                ? Pose.AT_REST
                                : new Pose(
                                        random.nextDouble(-4, 4),
                                        random.nextDouble(-4, 4),
                                        random.nextDouble(-1, 1),
                                        random.nextDouble(-11, 11))));
    }

    ObjectNode scan(String id) {
        return Commands.of(id, "scan")
                .put("method", "raster")
                .put("duration_ms", random.nextDouble(3, 12))
                .set("targets", Commands.targets(points(random.nextInt(1, 4), false)));
    }

    ObjectNode sequence(String id) {
        if (random.nextInt(3) == 0) {
            return squeezed(id);
        }
        if (random.nextInt(3) == 0) {
            return dense(id);
        }
        ObjectNode command = Commands.sequence(
                id, Stream.generate(this::step).limit(random.nextInt(2, 4)).toList());
        if (random.nextBoolean()) {
            command.put("advance", "trigger").put("on_missed_trigger", random.nextBoolean() ? "skip" : "continue");
            if (random.nextBoolean()) {
                command.put("min_interval_ms", random.nextDouble(600)).put("delay_ms", random.nextDouble(2, 40));
            }
        }
        return command;
    }

    /** Timed steps near the limit of the average, so that any which catch up after a stall could pass it. */
    private ObjectNode dense(String id) {
        List<List<Target>> ensembles = Stream.generate(() -> List.of(new Target(place(List.of()), 18, "")))
                .limit(3)
                .toList();
        double periodMs = random.nextDouble(30, 90);
        double durationMs = periodMs * random.nextDouble(0.1, 0.35);
        ObjectNode command = Commands.sequence(
                id,
                IntStream.range(0, random.nextInt(5, 25))
                        .mapToObj(step -> Commands.step(ensembles.get(random.nextInt(3)), durationMs)
                                .put("at_ms", step * periodMs))
                        .toList());
        return random.nextInt(4) == 0 ? command.put("max_late_ms", random.nextDouble(100)) : command;
    }

    /** Steps without an onset, and then one with an onset a window later. They fit the average only if the first are not late. */
    private ObjectNode squeezed(String id) {
        var bright = List.of(new Target(place(List.of()), 18, ""));
        int untimed = random.nextInt(10, 20);
        double ms = random.nextDouble(240, 380);
        List<ObjectNode> steps = new ArrayList<>(Collections.nCopies(untimed, Commands.step(bright, ms / untimed)));
        steps.add(Commands.step(bright, ms).put("at_ms", Worlds.WINDOW_MS + random.nextDouble(60)));
        return Commands.sequence(id, steps);
    }

    private ObjectNode step() {
        int kind = random.nextInt(20);
        ObjectNode step;
        if (kind < 9) {
            step = Commands.step(points(random.nextInt(1, 6), true), 0);
        } else if (kind < 12) {
            step = discs();
        } else if (kind < 14) {
            step = picture();
        } else if (kind < 18) {
            step = Commands.step(points(random.nextInt(1, 4), false), 0).put("engine", "galvo");
        } else {
            return deflected();
        }
        if (random.nextInt(3) == 0) {
            step.put("duration_ms", random.nextDouble(0.8, 2))
                    .putObject("spiral")
                    .put("diameter_um", random.nextInt(20, 140) / 10.0)
                    .put("turns", random.nextDouble(1, 3));
        } else if (random.nextInt(8) == 0) {
            // Too fast for the shutter to close, and so mostly leak.
            return step.put("duration_ms", 1)
                    .put("repeats", random.nextInt(6, 25))
                    .put("rate_hz", 5);
        } else {
            step.put("duration_ms", random.nextBoolean() ? random.nextDouble(1, 20) : random.nextDouble(20, 160));
        }
        return random.nextInt(3) == 0
                ? step.put("repeats", random.nextInt(2, 4))
                        .put("rate_hz", random.nextBoolean() ? 4 : random.nextDouble(0.8, 2))
                : step;
    }

    private ObjectNode deflected() {
        ObjectNode step = Commands.step(points(random.nextInt(1, 3), true), random.nextDouble(0.5, 3))
                .put("engine", "aod");
        if (random.nextBoolean()) {
            step.putObject("raster")
                    .put("width_um", random.nextDouble(12))
                    .put("height_um", random.nextDouble(12))
                    .put("columns", 3)
                    .put("rows", 2);
        }
        return step;
    }

    private ObjectNode discs() {
        ObjectNode step = Commands.step(points(random.nextInt(1, 4), false), 0);
        step.get("targets").forEach(target -> ((ObjectNode) target).put("diameter_um", random.nextInt(40, 130) / 10.0));
        return step;
    }

    private ObjectNode picture() {
        var pixels = new PhaseFrame(PICTURE_PIXELS, PICTURE_PIXELS);
        for (int i = 0; i < pixels.grey().length; i++) {
            pixels.grey()[i] = (byte) (i == 5 || random.nextBoolean() ? random.nextInt(128, 256) : 0);
        }
        SamplePoint at = place(List.of());
        return Json.object()
                .set(
                        "image",
                        Json.object()
                                .put("png", Base64.getEncoder().encodeToString(Png.of(pixels)))
                                .put("um_per_px", random.nextDouble(2, 5))
                                .put("x_um", at.xUm())
                                .put("y_um", at.yUm())
                                .put("power_mw", random.nextDouble(8, 55)));
    }

    private List<Target> points(int count, boolean inDepth) {
        List<Target> targets = new ArrayList<>();
        while (targets.size() < count) {
            SamplePoint at =
                    place(targets).plus(0, 0, inDepth && random.nextInt(3) == 0 ? random.nextDouble(-7, 7) : 0);
            targets.add(
                    new Target(at, random.nextInt(8) == 0 ? 20 : random.nextDouble(6, 20.3), "cell " + targets.size()));
        }
        return targets;
    }

    /** In the focal plane. Most are outside every volume, if only just, so that their shapes and sweeps decide. */
    private SamplePoint place(List<Target> earlier) {
        boolean careless = random.nextInt(15) == 0;
        for (int attempt = 0; ; attempt++) {
            SamplePoint at;
            if (!earlier.isEmpty() && random.nextInt(4) == 0) {
                SamplePoint by = new SamplePoint(
                                random.nextInt(3) == 0 ? random.nextDouble(3) : random.nextDouble(3, 14), 0, 0)
                        .turned(random.nextDouble(360), 1);
                at = earlier.get(random.nextInt(earlier.size())).at().plus(by.xUm(), by.yUm(), 0);
            } else {
                at = rig.map(Steering.SLM)
                        .imaged(new SamplePoint(
                                random.nextDouble(-0.45, 0.45) * Worlds.PERIOD_UM,
                                random.nextDouble(-0.45, 0.45) * Worlds.PERIOD_UM,
                                0));
            }
            var typed = new SamplePoint(Math.rint(10 * at.xUm()) / 10, Math.rint(10 * at.yUm()) / 10, 0);
            if (careless || attempt == 10 || rig.keepOuts().stream().allMatch(volume -> volume.depthUm(typed) < -1)) {
                return typed;
            }
        }
    }

    /** What the oracle may know of a step: where the client wanted its light. */
    static Wish wish(JsonNode command, int index, Pose pose) {
        JsonNode step = command.has("steps") ? command.get("steps").get(index) : command;
        Stream<JsonNode> targets = step.has("image")
                ? Stream.of(step.get("image"))
                : step.get("targets").valueStream();
        return new Wish(
                command.get("id").asString(),
                step.has("method") || step.path("engine").asString("").equals("galvo"),
                step.has("spiral"),
                step.path("targets").size() == 1 && step.at("/targets/0").has("diameter_um"),
                targets.map(target -> new Wish.Place(
                                pose.moved(new SamplePoint(
                                        target.get("x_um").asDouble(),
                                        target.get("y_um").asDouble(),
                                        target.path("z_um").asDouble(0))),
                                target.get("power_mw").asDouble(),
                                target.path("diameter_um").asDouble(0) / 2
                                        + target.path("um_per_px").asDouble(0) * PICTURE_PIXELS / Math.sqrt(2)))
                        .toList());
    }
}

package org.holostim.controller.protocol;

import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import org.holostim.controller.aod.Triggering;
import org.holostim.controller.galvo.Spiral;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.BadField;
import org.holostim.controller.json.Fields;
import org.holostim.controller.scan.Method;
import org.holostim.drivers.rig.SamplePoint;

/** Reads the fields of a step that belong to its engine. */
final class EngineReader {
    static final List<String> FIELDS = List.of("engine", "spiral", "trigger", "raster", "galvo_centre");

    /** A ninth of the indicator's rise. */
    private static final double DEFAULT_POINT_MS = 5;

    private static final double DEFAULT_BASELINE_MS = 200;

    private EngineReader() {}

    static Engine read(Fields step) {
        String name = step.has("engine") ? step.text("engine") : "slm";
        Engine engine = switch (name) {
            case "slm" -> new Engine.Slm(spiral(step), centre(step));
            case "galvo" -> new Engine.Galvo(spiral(step));
            case "aod" ->
                new Engine.Aod(
                        step.choice("trigger", Triggering.MULTI), raster(step).size());
            default -> throw step.wrong("engine", "slm, aod or galvo");
        };
        List<String> others = switch (name) {
            case "aod" -> List.of("spiral", "galvo_centre");
            case "galvo" -> List.of("trigger", "raster", "galvo_centre");
            default -> List.of("trigger", "raster");
        };
        for (String field : others) {
            if (step.has(field)) {
                throw new BadField(step.pathOf(field), "has no effect with the engine " + name);
            }
        }
        return engine;
    }

    static Engine scan(Fields command) {
        return new Engine.Scan(
                command.choice("method", Method.AUTO),
                command.has("point_ms") ? command.number("point_ms", 0, 1000) : DEFAULT_POINT_MS,
                command.has("baseline_ms") ? command.number("baseline_ms", 0, 10_000) : DEFAULT_BASELINE_MS,
                !command.has("save") || command.flag("save"));
    }

    private static Optional<Engine.Centre> centre(Fields step) {
        if (!step.has("galvo_centre")) {
            return Optional.empty();
        }
        if (step.get("galvo_centre").isObject()) {
            Fields at = step.object("galvo_centre").only("x_um", "y_um");
            return Optional.of(new Engine.Centre(
                    Optional.of(new SamplePoint(at.number("x_um", -1e6, 1e6), at.number("y_um", -1e6, 1e6), 0))));
        }
        if (!step.get("galvo_centre").asString("").equals("auto")) {
            throw step.wrong("galvo_centre", "\"auto\", or an object with x_um and y_um");
        }
        return Optional.of(new Engine.Centre(Optional.empty()));
    }

    private static Optional<Spiral> spiral(Fields step) {
        if (!step.has("spiral")) {
            return Optional.empty();
        }
        Fields spiral = step.object("spiral").only("diameter_um", "turns");
        return Optional.of(new Spiral(spiral.number("diameter_um", 0.1, 1000), spiral.number("turns", 0.25, 1000)));
    }

    /** Each target becomes its raster's points, row by row and plane by plane, at its own power. */
    static List<Target> spread(Fields step, List<Target> targets) {
        List<SamplePoint> raster = raster(step);
        CommandReader.requireAtMost(
                step.pathOf("raster"),
                "points over all targets",
                (long) raster.size() * targets.size(),
                Target.MAX_COUNT);
        return !step.has("raster")
                ? targets
                : targets.stream()
                        .flatMap(target -> raster.stream()
                                .map(by -> new Target(
                                        target.at().plus(by.xUm(), by.yUm(), by.zUm()),
                                        target.powerMw(),
                                        target.label())))
                        .toList();
    }

    /** Each point lies in the middle of its share of the region, and the planes lie evenly about the target. */
    private static List<SamplePoint> raster(Fields step) {
        if (!step.has("raster")) {
            return List.of(new SamplePoint(0, 0, 0));
        }
        Fields raster =
                step.object("raster").only("width_um", "height_um", "columns", "rows", "planes", "plane_step_um");
        double widthUm = raster.number("width_um", 0, 10_000);
        double heightUm = raster.number("height_um", 0, 10_000);
        long columns = raster.whole("columns", 1, Target.MAX_COUNT);
        long rows = raster.whole("rows", 1, Target.MAX_COUNT);
        long planes = raster.has("planes") ? raster.whole("planes", 1, Target.MAX_COUNT) : 1;
        double stepUm = planes > 1 || raster.has("plane_step_um") ? raster.number("plane_step_um", 0, 10_000) : 0;
        CommandReader.requireAtMost(step.pathOf("raster"), "points", columns * rows * planes, Target.MAX_COUNT);
        return LongStream.range(0, columns * rows * planes)
                .mapToObj(n -> new SamplePoint(
                        widthUm * ((n % columns + 0.5) / columns - 0.5),
                        heightUm * ((Math.floorDiv(n, columns) % rows + 0.5) / rows - 0.5),
                        stepUm * (Math.floorDiv(n, columns * rows) - (planes - 1) / 2.0)))
                .toList();
    }
}

package org.holostim.controller.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.holostim.controller.calibration.MapFit;
import org.holostim.controller.calibration.Pair;
import org.holostim.controller.calibration.PairsFile;
import org.holostim.controller.calibration.Residuals;
import org.holostim.controller.calibration.Spots;
import org.holostim.controller.files.RigCalibration;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.files.TextFile;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.BlockShadow;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.stack.ImageStack;
import org.holostim.controller.stack.Stack;
import org.holostim.drivers.rig.FieldMap;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** What fitting a map and verifying one share: the measurements, and the report on them. */
abstract class CalibrateMapCommand extends CalibrationSubcommand {
    @Parameters(
            paramLabel = "PAIRS",
            description = "pattern.csv, with its measured columns filled in unless there is a --stack.")
    private Path pairsFile = Path.of("");

    @Option(
            names = "--engine",
            paramLabel = "E",
            description = "slm, galvo or aod. Default: the one that the table names.")
    private @Nullable Steering named;

    @Option(
            names = "--stack",
            paramLabel = "FILE.tif",
            description = "A camera's or the microscope's planes through the lit pattern, in which to find its points.")
    private @Nullable Path stack;

    @Option(names = "--um-per-px", paramLabel = "X", description = "The size of the stack's pixels.")
    private @Nullable Double umPerPx;

    @Option(names = "--z-step-um", paramLabel = "UM", description = "From one of its planes to the next.")
    private @Nullable Double zStepUm;

    @Option(
            names = "--z-um",
            paramLabel = "UM",
            description = "The depth of its first plane. Default: so that the middle one is at 0.")
    private @Nullable Double zUm;

    @Option(names = "--planar", description = "Leave depth out: for points in one plane, or a single image.")
    boolean planar;

    @Option(
            names = "--measured-with",
            paramLabel = "N",
            description =
                    "The version that was in force when the pattern was lit, or 0 for none. Default: the present one.")
    private @Nullable Integer measuredWith;

    /** The pairs of one engine, and what tells them from others. */
    record Measured(Steering engine, List<Pair> pairs, List<String> missing, String checksum, RigCalibration then) {
        /** As they bear on this map of the engine. */
        List<Pair> under(FieldMap map, Rig rig) {
            if (engine != Steering.GALVO) {
                return pairs;
            }
            var shadow = new BlockShadow(rig);
            FieldMap slmThen = then.map(Steering.SLM);
            FieldMap galvosThen = then.maps().getOrDefault(Steering.GALVO, slmThen);
            return pairs.stream()
                    .map(pair -> {
                        SamplePoint carrier =
                                shadow.carrierAt(Math.clamp(pair.sent().zUm(), -1000, 1000));
                        return pair.carried(
                                galvosThen.stepLike(slmThen, carrier),
                                map.equals(FieldMap.IDENTITY) ? carrier : map.stepLike(rig.map(Steering.SLM), carrier));
                    })
                    .toList();
        }
    }

    final Measured measured(RigFile rig) {
        PairsFile table = PairsFile.read(pairsFile, planar);
        if (named != null && table.engine().filter(own -> own != named).isPresent()) {
            throw new Problem(pairsFile + " is for the engine "
                    + table.engine().get().spelling() + ", and --engine says " + named.spelling());
        }
        Steering engine = table.engine()
                .or(() -> Optional.ofNullable(named))
                .orElseThrow(
                        () -> new Problem(pairsFile + " does not name its engine; pass --engine slm, galvo or aod"));
        if (stack != null) {
            table = table.matchedTo(spots(stack), planar);
        }
        List<String> missing = table.rows().stream()
                .filter(row -> row.measured().isEmpty())
                .map(PairsFile.Row::label)
                .toList();
        if (missing.size() == table.rows().size()) {
            throw new Problem(pairsFile + " has no measurements; fill in its measured columns, or pass --stack");
        }
        if (!missing.isEmpty()) {
            note("not measured, and left out: " + String.join(", ", missing));
        }
        int version = measuredWith == null ? usualVersion(rig, engine, table.checksum()) : measuredWith;
        if (version < 0) {
            throw wrongUsage("--measured-with must be 0 or more");
        }
        RigCalibration then = version == rig.calibration().version()
                ? rig.calibration()
                : folder(rig)
                        .orElseThrow(() -> new Problem("--measured-with needs a rig with calibration.folder"))
                        .read(version);
        return new Measured(
                engine,
                table.rows().stream()
                        .flatMap(row -> row
                                .measured()
                                .map(at -> new Pair(
                                        row.label(),
                                        row.asked(),
                                        then.map(engine).sent(row.asked()),
                                        at))
                                .stream())
                        .toList(),
                missing,
                table.checksum(),
                then);
    }

    /** Measurements that went into a version were made before it, and would otherwise be applied twice. */
    private int usualVersion(RigFile rig, Steering engine, String checksum) {
        return folder(rig).stream()
                .flatMap(folder -> IntStream.rangeClosed(1, folder.newest())
                        .filter(version -> Files.exists(folder.file(version)))
                        .mapToObj(folder::read))
                .map(calibration -> calibration.json().path(engine.spelling()))
                .filter(part -> part.path("measurements_crc").asString("").equals(checksum))
                .map(part -> part.path("measured_with").asInt(0))
                .findFirst()
                .orElse(rig.calibration().version());
    }

    private List<SamplePoint> spots(Path file) {
        if (umPerPx == null || !(umPerPx > 0 && umPerPx < 1e6)) {
            throw wrongUsage("--stack needs --um-per-px, above 0");
        }
        double scale = umPerPx;
        try {
            Stack images = ImageStack.open(TextFile.bytes(file, ImageStack.MAX_MEGABYTES));
            if (!planar && (images.planes() == 1 || zStepUm == null || zStepUm == 0 || !Double.isFinite(zStepUm))) {
                throw new IllegalArgumentException(
                        images.planes() == 1
                                ? "is one image, which has no depth; pass --planar"
                                : "has " + images.planes() + " planes; pass --z-step-um");
            }
            double stepUm = Objects.requireNonNullElse(zStepUm, 0.0);
            double firstUm = zUm == null ? -stepUm * (images.planes() - 1) / 2 : zUm;
            return Spots.in(images, this::note).stream()
                    .map(at -> new SamplePoint(scale * at.xUm(), scale * at.yUm(), firstUm + stepUm * at.zUm()))
                    .toList();
        } catch (IllegalArgumentException e) {
            throw new Problem(file + " " + e.getMessage(), e);
        }
    }

    /** Every pair's residual, the worst first. */
    static ObjectNode findings(
            Measured measured, List<Pair> pairs, FieldMap map, Residuals residuals, List<Pair> outliers) {
        ObjectNode findings = Json.object()
                .put("engine", measured.engine().spelling())
                .put("points", measured.pairs().size())
                .setAll(residuals.json());
        outliers.stream().map(Pair::label).forEach(findings.putArray("outliers")::add);
        measured.missing().forEach(findings.putArray("not_measured")::add);
        ArrayNode list = findings.putArray("residuals");
        for (Pair pair : pairs.stream()
                .sorted(Comparator.comparingDouble(pair -> -pair.residual(map).distanceUm(new SamplePoint(0, 0, 0))))
                .toList()) {
            SamplePoint off = pair.residual(map);
            list.addObject()
                    .put("label", pair.label())
                    .put("x_um", hundredths(off.xUm()))
                    .put("y_um", hundredths(off.yUm()))
                    .put("z_um", hundredths(off.zUm()));
        }
        return findings;
    }

    private static double hundredths(double value) {
        return Math.round(100 * value) / 100.0;
    }

    static String describe(Residuals residuals) {
        return String.format(
                Locale.ROOT,
                "%.2f µm laterally (worst %.2f) and %.2f µm in depth (worst %.2f)",
                residuals.lateralRmsUm(),
                residuals.lateralWorstUm(),
                residuals.axialRmsUm(),
                residuals.axialWorstUm());
    }

    static String describe(List<Pair> pairs, FieldMap map) {
        return pairs.stream()
                .map(pair -> String.format(
                        Locale.ROOT,
                        "%s (%.1f µm)",
                        pair.label(),
                        pair.residual(map).distanceUm(new SamplePoint(0, 0, 0))))
                .collect(Collectors.joining(", "));
    }

    @Command(name = "fit", description = "Fit the map from the image to an engine, and save it as a new version.")
    static final class Fit extends CalibrateMapCommand {
        @Option(
                names = "--quadratic",
                description = "Also fit distortion and field curvature. Not for the AODs, whose field is small.")
        private boolean quadratic;

        @Option(names = "--force", description = "Save it even if its residuals exceed the rig's tolerances.")
        private boolean force;

        @Override
        int run(RigFile rig) {
            Measured measured = measured(rig);
            if (quadratic && measured.engine() == Steering.AOD) {
                throw wrongUsage("--quadratic is not for the AODs");
            }
            if (measured.engine() == Steering.GALVO && !rig.calibration().maps().containsKey(Steering.SLM)) {
                throw new Problem("calibrate the SLM first, since the galvos carry one of its foci");
            }
            var model = new MapFit.Model(measured.engine(), quadratic, planar);
            // What the carried focus adds depends on the map's linear part, which the first fit gives.
            List<Pair> pairs = measured.under(MapFit.of(measured.pairs(), model).map(), rig.rig());
            MapFit fit = MapFit.of(pairs, model);
            FieldMap map = fit.map();
            Residuals residuals = Residuals.of(fit.used(), map);
            ObjectNode findings = findings(measured, pairs, map, residuals, fit.outliers());
            note(String.format(
                    Locale.ROOT,
                    "uncorrected, the light is turned by %.2f°%s, scaled by %.4f and shifted by %.1f µm",
                    Math.toDegrees(Math.atan2(
                            map.imagedStep(1, 0).yUm(), map.imagedStep(1, 0).xUm())),
                    map.area() < 0 ? " and mirrored" : "",
                    1 / Math.sqrt(Math.abs(map.area())),
                    map.imaged(new SamplePoint(0, 0, 0)).distanceUm(new SamplePoint(0, 0, 0))));
            note(fit.used().size() + " points fit to " + describe(residuals));
            if (!fit.outliers().isEmpty()) {
                note("outliers, left out of the fit: " + describe(fit.outliers(), map));
            }
            if (!force && !residuals.isTypicallyWithin(rig.tolerances())) {
                out().println(findings);
                throw new Problem("that is beyond the rig's tolerances, so nothing was saved; "
                        + (quadratic ? "measure again" : "try --quadratic") + ", or pass --force");
            }
            ObjectNode part = Json.object();
            map.x().forEach(part.putArray("x")::add);
            map.y().forEach(part.putArray("y")::add);
            map.z().forEach(part.putArray("z")::add);
            part.put("points", fit.used().size())
                    .put("measured_with", measured.then().version())
                    .put("measurements_crc", measured.checksum())
                    .setAll(residuals.json());
            save(rig, measured.engine().spelling(), part, findings);
            out().println(findings);
            return 0;
        }
    }

    @Command(
            name = "verify",
            description =
                    "Hold measurements against the calibration in force, and change nothing. Exits with 1 if any is beyond the tolerances.")
    static final class Verify extends CalibrateMapCommand {
        @Override
        int run(RigFile rig) {
            Measured measured = measured(rig);
            FieldMap map = rig.calibration().map(measured.engine());
            List<Pair> pairs = measured.under(map, rig.rig());
            Residuals residuals = Residuals.of(pairs, map);
            List<Pair> beyond = pairs.stream()
                    .filter(pair -> !Residuals.of(List.of(pair), map).isAllWithin(rig.tolerances()))
                    .toList();
            note("with the calibration " + rig.calibration().describe() + ", "
                    + measured.pairs().size() + " points are off by " + describe(residuals));
            note(
                    beyond.isEmpty()
                            ? "all are within the tolerances"
                            : "beyond the tolerances: " + describe(beyond, map));
            out().println(findings(measured, pairs, map, residuals, beyond)
                    .put("version", rig.calibration().version())
                    .put("passed", beyond.isEmpty()));
            return beyond.isEmpty() ? 0 : 1;
        }
    }
}

package org.holostim.controller.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.internal.refusal.AsGiven;
import org.holostim.controller.json.BadField;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Json;
import org.holostim.controller.targets.Import;
import org.holostim.controller.targets.TargetsFile;
import org.holostim.drivers.rig.FieldMap;
import org.holostim.drivers.rig.Imaging;
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tools.jackson.databind.node.ObjectNode;

/** A targets file, and the flags that say how to read it. */
final class TargetsOptions {
    @Parameters(
            paramLabel = "TARGETS",
            description =
                    "A table (CSV, JSON, .xlsx), a mask (TIFF, PNG), or a file from Suite2p, Cellpose, ImageJ, MATLAB, CaImAn, NWB or Prairie View.")
    Path file = Path.of("");

    @Option(
            names = "--um-per-px",
            paramLabel = "X[xY]",
            description = "The size of a pixel, or its width and height. Default: the file's, or the calibration's.")
    private @Nullable String umPerPx;

    @Option(
            names = "--origin",
            paramLabel = "O",
            description =
                    "centre (the default) counts from the image's centre; corner keeps the file's own pixel coordinates.")
    private @Nullable String origin;

    @Option(names = "--image-size", paramLabel = "WxH", description = "In pixels, where the file does not say.")
    private @Nullable String imageSize;

    @Option(names = "--units", paramLabel = "U", description = "px or um, for a table's x and y that state none.")
    private @Nullable String units;

    @Option(names = "--z-step-um", paramLabel = "UM", description = "From one plane to the next.")
    private @Nullable Double zStepUm;

    @Option(
            names = "--z-um",
            paramLabel = "UM",
            description = "Added to every depth, and so the first plane's. Default: 0.")
    private @Nullable Double zUm;

    @Option(names = "--power-mw", paramLabel = "MW", description = "For every target. Default: the file's, or 1.")
    private @Nullable Double powerMw;

    @Option(names = "--all-rois", description = "Also those that Suite2p, CaImAn or an NWB file rejects.")
    private boolean allRois;

    @Option(names = "--background", paramLabel = "N", description = "A mask's value for no cell. Default: 0.")
    private long background;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description = "A table's code page, if it is not UTF-8, UTF-16 or Windows-1252.")
    private @Nullable String encoding;

    @Option(names = "--channel", paramLabel = "N", description = "Which of a hyperstack's channels to read, from 1.")
    private @Nullable Integer channel;

    @Option(
            names = "--frame",
            paramLabel = "N",
            description = "Which moment to read: from 1 in a stack, and as it is numbered in a table.")
    private @Nullable Integer frame;

    @Option(
            names = "--axes",
            paramLabel = "LETTERS",
            description = "The order of unnamed columns or of an array's sides, such as yx, xyz or zcyx.")
    private @Nullable String axes;

    @Option(
            names = "--channels",
            paramLabel = "N",
            description = "How many channels the stack has on which ImageJ's ROIs were drawn.")
    private @Nullable Integer channels;

    @Option(
            names = "--count-from",
            paramLabel = "0|1",
            description = "The number of a table's first pixel and plane. Default: 1 for MATLAB, and otherwise 0.")
    private @Nullable Integer countFrom;

    @Option(
            names = "--select",
            paramLabel = "NAME",
            description = "Which worksheet, variable, segmentation, image or group to read, where there are several.")
    private @Nullable String select;

    @Option(
            names = "--scale-from",
            paramLabel = "FILE",
            description = "Take the image's scale and size from Prairie View's XML or a TIFF's header.")
    private @Nullable String scaleFrom;

    @Option(
            names = "--field-volts",
            paramLabel = "L,R,T,B",
            split = ",",
            hideParamSyntax = true,
            description = "For a .gpl: the galvos' voltages at the image's left, right, top and bottom edges.")
    private List<Double> fieldVolts = new ArrayList<>();

    List<TargetsFile.Entry> read(RigFile rig, Subcommand command) {
        return doubted(TargetsFile.read(file, settings(rig, command), command::note), rig, command);
    }

    static List<TargetsFile.Entry> doubted(List<TargetsFile.Entry> entries, RigFile rig, Subcommand command) {
        TargetsFile.doubt(entries, rig.rig().galvos(), command::note);
        return entries;
    }

    Import settings(RigFile rig, Subcommand command) {
        ObjectNode given = withScale(umPerPx)
                .put("origin", lower(origin))
                .put("image_size", imageSize)
                .put("units", lower(units))
                .put("z_step_um", zStepUm)
                .put("z_um", zUm)
                .put("power_mw", powerMw)
                .put("all_rois", allRois)
                .put("background", background)
                .put("encoding", encoding)
                .put("channel", channel)
                .put("frame", frame)
                .put("axes", axes)
                .put("channels", channels)
                .put("count_from", countFrom)
                .put("select", select)
                .put("scale_from", scaleFrom)
                .removeNulls();
        fieldVolts.forEach(volts -> given.withArrayProperty("field_volts").add(volts));
        return settings(given, rig.calibration().imaging(), command);
    }

    /** Starts a set of flags with --um-per-px, which is one number or the text of two. */
    static ObjectNode withScale(@Nullable String umPerPx) {
        try {
            return umPerPx == null ? Json.object() : Json.object().put("um_per_px", Double.parseDouble(umPerPx));
        } catch (NumberFormatException _) {
            return Json.object().put("um_per_px", umPerPx);
        }
    }

    /** A value that will not do is wrong usage, under its flag's name. */
    static Import settings(ObjectNode flags, Optional<Imaging> calibrated, Subcommand command) {
        try {
            return Import.of(new Fields(flags, ""), calibrated);
        } catch (BadField e) {
            throw command.wrongUsage("--" + e.field().replace('_', '-')
                    + String.valueOf(e.getMessage()).substring(e.field().length()));
        }
    }

    private static @Nullable String lower(@Nullable String word) {
        return word == null ? null : word.toLowerCase(Locale.ROOT);
    }

    /** Reads the targets into an engine's calibrated coordinates, and refuses any that is out of its reach. */
    List<Target> sent(
            RigFile rig, Steering engine, Function<SamplePoint, Optional<Reach.Objection>> reach, Subcommand command) {
        return sent(read(rig, command), rig.rig().map(engine), reach);
    }

    static List<Target> sent(
            List<TargetsFile.Entry> entries, FieldMap map, Function<SamplePoint, Optional<Reach.Objection>> reach) {
        var wording = new AsGiven(Pose.AT_REST, map);
        for (TargetsFile.Entry entry : entries) {
            SamplePoint given = entry.target().at();
            entry.require(reach.apply(map.sent(given)).map(objection -> wording.of(objection, given)));
        }
        return entries.stream().map(entry -> entry.target().mapped(map::sent)).toList();
    }
}

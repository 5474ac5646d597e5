package org.holostim.twin.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.holostim.controller.cli.BrokerOptions;
import org.holostim.controller.cli.RigOption;
import org.holostim.controller.cli.Subcommand;
import org.holostim.controller.files.RigText;
import org.holostim.controller.internal.imaged.ImagedField;
import org.holostim.controller.internal.labels.TargetsFiles;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Json;
import org.holostim.controller.targets.Import;
import org.holostim.controller.targets.TargetsFile;
import org.holostim.drivers.rig.Imaging;
import org.holostim.twin.view.Viewer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "view",
        description = "Open the viewer on a journal or a script, or follow a live controller read-only.")
final class ViewCommand extends Subcommand {
    private static final Pattern SIZE = Pattern.compile("([1-9]\\d{2,3})[xX×]([1-9]\\d{2,3})");

    @Parameters(arity = "0..1", paramLabel = "SOURCE", description = "A journal folder, or a script.")
    private @Nullable Path source;

    @Option(
            names = "--screenshot",
            paramLabel = "FILE.png",
            description = "Save the window once it is drawn, and exit.")
    private @Nullable Path screenshot;

    @Option(names = "--stimulus", paramLabel = "N", description = "Begin at this stimulus, counted from 1.")
    private int stimulus = 1;

    @Option(
            names = "--size",
            paramLabel = "WxH",
            description = "The window's size, such as 1366x768. Default: most of the screen.")
    private @Nullable String size;

    @Option(
            names = "--cells",
            paramLabel = "FILE",
            description =
                    "Draw the targets over this targets file's image and outlines. An experiment's .toml stands for its [cells].")
    private @Nullable Path cells;

    @Option(
            names = "--um-per-px",
            paramLabel = "UM",
            description = "For --cells. Default: the file's, or the calibration's.")
    private @Nullable Double umPerPx;

    @Option(
            names = "--image",
            paramLabel = "IMAGE",
            description = "A TIFF or PNG, in place of the mean image or mask of --cells.")
    private @Nullable Path image;

    @Mixin
    private RigOption rig = new RigOption();

    @Mixin
    private BrokerOptions broker = new BrokerOptions();

    @Override
    public Integer call() {
        if (source != null && broker.isGiven()) {
            throw wrongUsage("give either SOURCE or --broker, not both");
        }
        if (stimulus < 1) {
            throw wrongUsage("--stimulus must be 1 or more");
        }
        Viewer.run(
                new Viewer.Options(
                        Optional.ofNullable(source),
                        broker.isGiven()
                                ? Optional.of(broker.resolve(spec(), BrokerOptions.DEFAULT_ADDRESS))
                                : Optional.empty(),
                        rig.given(),
                        stimulus,
                        size(),
                        Optional.ofNullable(screenshot)),
                imaged());
        return 0;
    }

    private Optional<ImagedField> imaged() {
        Path file = cells;
        boolean isExperiment =
                file != null && file.toString().toLowerCase(Locale.ROOT).endsWith(".toml");
        if ((file == null && image != null) || ((file == null || isExperiment) && umPerPx != null)) {
            throw wrongUsage("--image needs --cells, and --um-per-px needs it to be a targets file");
        }
        if (umPerPx != null && !(umPerPx >= 1e-6 && umPerPx <= 1e6)) {
            throw wrongUsage("--um-per-px must be a number above 0");
        }
        if (file == null) {
            return Optional.empty();
        }
        Optional<Imaging> calibrated = rig.read().calibration().imaging();
        BiFunction<Path, Import, ImagedField> reader =
                (path, settings) -> TargetsFile.imaged(path, settings, Optional.ofNullable(image), this::note);
        // All planes are drawn as one, so their distance does not matter.
        return Optional.of(
                isExperiment
                        ? RigText.read(file, top -> TargetsFiles.with(top.object("cells"), file, calibrated, reader))
                        : reader.apply(
                                file,
                                Import.of(
                                        new Fields(
                                                Json.object()
                                                        .put("um_per_px", umPerPx)
                                                        .put("z_step_um", 0)
                                                        .removeNulls(),
                                                ""),
                                        calibrated)));
    }

    private List<Integer> size() {
        if (size == null) {
            return List.of();
        }
        Matcher sides = SIZE.matcher(size);
        if (!sides.matches()) {
            throw wrongUsage("--size must be like 1366x768");
        }
        return List.of(Integer.parseInt(sides.group(1)), Integer.parseInt(sides.group(2)));
    }
}

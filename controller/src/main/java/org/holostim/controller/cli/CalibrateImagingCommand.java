package org.holostim.controller.cli;

import java.nio.file.Path;
import java.util.Optional;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Json;
import org.holostim.controller.targets.Import;
import org.holostim.controller.targets.TargetsFile;
import org.holostim.drivers.rig.Imaging;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import tools.jackson.databind.node.ObjectNode;

@Command(
        name = "imaging",
        description =
                "Save the scale and size of the microscope's image, so that targets files in pixels need no flags.")
final class CalibrateImagingCommand extends CalibrationSubcommand {
    @Option(names = "--um-per-px", paramLabel = "X[xY]", description = "The size of a pixel, or its width and height.")
    private @Nullable String umPerPx;

    @Option(names = "--image-size", paramLabel = "WxH", description = "In pixels.")
    private @Nullable String size;

    @Option(
            names = "--scale-from",
            paramLabel = "FILE",
            description = "In place of those two: Prairie View's XML, or a TIFF from ScanImage or ImageJ.")
    private @Nullable Path header;

    @Override
    int run(RigFile rig) {
        Imaging imaging = imaging();
        ObjectNode content = Json.object().put("um_per_px", imaging.umPerPx());
        if (imaging.umPerPxY() != imaging.umPerPx()) {
            content.put("um_per_px_y", imaging.umPerPxY());
        }
        ObjectNode findings = Json.object();
        save(rig, "imaging", content.put("width_px", imaging.widthPx()).put("height_px", imaging.heightPx()), findings);
        out().println(findings);
        return 0;
    }

    private Imaging imaging() {
        if (header != null && umPerPx == null && size == null) {
            Imaging stated = TargetsFile.imaging(header, this::note);
            note(header + " has " + stated.widthPx() + "x" + stated.heightPx() + " pixels of "
                    + Json.plain(stated.umPerPx()) + "x" + Json.plain(stated.umPerPxY()) + " µm");
            return stated;
        }
        if (header != null || umPerPx == null || size == null) {
            throw wrongUsage("pass --um-per-px and --image-size, or else --scale-from");
        }
        Import.Size sides = Import.Size.parse(size)
                .orElseThrow(() -> wrongUsage("--image-size must be a width and a height, like 512x256"));
        ObjectNode flag = TargetsOptions.withScale(umPerPx);
        if (flag.get("um_per_px").isNumber()) {
            return new Imaging(Fields.finite(flag.get("um_per_px")), sides.width(), sides.height());
        }
        Import two = TargetsOptions.settings(flag, Optional.empty(), this);
        return new Imaging(
                two.umPerPx().orElseThrow(),
                sides.width(),
                sides.height(),
                two.hints().umPerPxY().orElseThrow());
    }
}

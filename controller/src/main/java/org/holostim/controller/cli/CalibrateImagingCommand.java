package org.holostim.controller.cli;

import org.holostim.controller.files.RigFile;
import org.holostim.controller.json.Json;
import org.holostim.controller.targets.Import;
import org.holostim.drivers.rig.Imaging;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import tools.jackson.databind.node.ObjectNode;

@Command(
        name = "imaging",
        description =
                "Save the scale and size of the microscope's image, so that targets files in pixels need no flags.")
final class CalibrateImagingCommand extends CalibrationSubcommand {
    @Option(names = "--um-per-px", required = true, paramLabel = "X", description = "The size of a pixel.")
    private double umPerPx;

    @Option(names = "--image-size", required = true, paramLabel = "WxH", description = "In pixels.")
    private String size = "";

    @Override
    int run(RigFile rig) {
        Import.Size sides = Import.Size.parse(size)
                .orElseThrow(() -> wrongUsage("--image-size must be a width and a height, like 512x256"));
        var imaging = new Imaging(umPerPx, sides.width(), sides.height());
        ObjectNode findings = Json.object();
        save(
                rig,
                "imaging",
                Json.object()
                        .put("um_per_px", imaging.umPerPx())
                        .put("width_px", imaging.widthPx())
                        .put("height_px", imaging.heightPx()),
                findings);
        out().println(findings);
        return 0;
    }
}

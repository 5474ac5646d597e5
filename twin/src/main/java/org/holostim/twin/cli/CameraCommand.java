package org.holostim.twin.cli;

import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageWriter;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import org.holostim.controller.cli.Outputs;
import org.holostim.controller.cli.RigOption;
import org.holostim.controller.cli.Subcommand;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.script.Script;
import org.holostim.controller.startup.WarmUp;
import org.holostim.controller.targets.Import;
import org.holostim.sim.camera.Camera;
import org.holostim.twin.replay.ScriptReplay;
import org.holostim.twin.report.Summary;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "camera",
        description =
                "Play a script on the simulated rig, and write what a camera on a focus drive would see as a TIFF stack.")
final class CameraCommand extends Subcommand {
    private static final int MAX_PIXELS = 50_000_000;

    @Parameters(paramLabel = "SCRIPT", description = "Such as the pattern.jsonl of calibrate pattern.")
    private Path script = Path.of("");

    @Option(names = "--out", required = true, paramLabel = "STACK.tif", description = "Where the 16-bit planes go.")
    private Path file = Path.of("");

    @Option(names = "--um-per-px", paramLabel = "X", description = "Default: 1.")
    private double umPerPx = 1;

    @Option(names = "--image-size", paramLabel = "WxH", description = "Default: 512x480.")
    private String size = "512x480";

    @Option(names = "--z-step-um", paramLabel = "UM", description = "Default: 3.")
    private double zStepUm = 3;

    @Option(names = "--planes", paramLabel = "N", description = "About the focal plane. Default: 37.")
    private int planes = 37;

    @Mixin
    private RigOption rigOption = new RigOption();

    @Override
    public Integer call() throws IOException {
        Import.Size sides = Import.Size.parse(size)
                .orElseThrow(() -> wrongUsage("--image-size must be a width and a height, like 512x256"));
        if (!(umPerPx >= 0.05 && umPerPx <= 100 && Math.abs(zStepUm) >= 0.1 && Math.abs(zStepUm) <= 1000)
                || planes < 1
                || (double) sides.width() * sides.height() * planes > MAX_PIXELS) {
            throw wrongUsage(
                    "--um-per-px must be from 0.05 to 100, --z-step-um from 0.1 to 1000, and the stack from 1 to "
                            + MAX_PIXELS + " pixels");
        }
        RigFile rig = rigOption.read();
        var camera = new Camera(rig.rig(), rig.truth());
        WarmUp.kernel();
        ScriptReplay.shine(
                Script.read(script, rig, this::note), rig, camera::expose, reply -> note(Summary.describe(reply)));
        if (!camera.sawLight()) {
            throw new Problem(script + " gave no light");
        }
        Outputs.write(
                file,
                tiff(
                        camera.stack(new Camera.Frames(sides.width(), sides.height(), umPerPx, planes, zStepUm), 1),
                        sides),
                script);
        out().println(Json.object()
                .put("um_per_px", umPerPx)
                .put("z_step_um", zStepUm)
                .put("z_um", -zStepUm * (planes - 1) / 2)
                .put("planes", planes));
        return 0;
    }

    private static byte[] tiff(List<short[]> planes, Import.Size size) throws IOException {
        ImageWriter writer = ImageIO.getImageWritersByFormatName("tiff").next();
        var bytes = new ByteArrayOutputStream();
        try (var out = new MemoryCacheImageOutputStream(bytes)) {
            writer.setOutput(out);
            writer.prepareWriteSequence(null);
            for (short[] plane : planes) {
                var image = new BufferedImage(size.width(), size.height(), BufferedImage.TYPE_USHORT_GRAY);
                image.getRaster().setDataElements(0, 0, size.width(), size.height(), plane);
                writer.writeToSequence(new IIOImage(image, null, null), null);
            }
            writer.endWriteSequence();
        } finally {
            writer.dispose();
        }
        return bytes.toByteArray();
    }
}

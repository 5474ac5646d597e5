package org.holostim.controller.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Locale;
import java.util.Map;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.files.RigText;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.rig.Rig;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "init", description = "Write a rig file with every key explained, and a folder for its calibrations.")
final class InitCommand extends Subcommand {
    @Parameters(arity = "0..1", paramLabel = "FILE", description = "It must not exist yet. Default: rig.toml.")
    private Path file = Path.of("rig.toml");

    @Option(names = "--name", paramLabel = "NAME", description = "The rig's name in its topics. Default: sim.")
    private String name = "sim";

    @Mixin
    private MicroscopeOptions microscope = new MicroscopeOptions();

    @Override
    public Integer call() {
        try {
            var _ = RigFile.of(Json.object().put("name", name));
        } catch (IllegalArgumentException e) {
            throw wrongUsage("--" + e.getMessage());
        }
        // Two rigs in one folder must not share a calibration.
        String folder =
                String.valueOf(file.getFileName()).replaceFirst("\\.toml$", "").replaceAll("[^\\p{L}\\p{N} ._-]", "-")
                        + "-calibrations";
        String text;
        Rig rig;
        try {
            Map<String, Double> keys = microscope.keys();
            text = RigText.with(RigText.template(name, folder), keys);
            rig = RigFile.parse(RigText.with(RigText.template(name, ""), keys), "the rig that these options describe")
                    .rig();
        } catch (IllegalArgumentException | Problem e) {
            throw wrongUsage(String.valueOf(e.getMessage()));
        }
        try {
            if (Files.exists(file)) {
                throw new Problem(file + " exists already, and is left as it is");
            }
            Files.createDirectories(file.toAbsolutePath().resolveSibling(folder));
            Files.writeString(file, text, StandardOpenOption.CREATE_NEW);
        } catch (IOException e) {
            throw Problem.with("cannot write " + file, e);
        }
        Reach reach = Reach.of(rig.slm(), rig.optics());
        note(String.format(
                Locale.ROOT,
                "the hologram is %d pixels across, fills an aperture of %.2f, and reaches ±%.0f µm sideways and ±%.0f µm in depth; measure beam_waist_mm and block_radius_um, which are guesses",
                rig.slm().pupilPx(),
                rig.optics().immersionIndex()
                        * rig.optics().sineAt(rig.slm().pupilPx() * rig.slm().pitchUm() / 2),
                Math.floor(reach.lateralUm()),
                Math.floor(reach.axialUm())));
        note("wrote " + file + ", which is all simulated until you name its devices; try: holostim serve --rig "
                + file);
        return 0;
    }
}

package org.holostim.controller.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.files.RigText;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "init", description = "Write a rig file with every key explained, and a folder for its calibrations.")
final class InitCommand extends Subcommand {
    @Parameters(arity = "0..1", paramLabel = "FILE", description = "It must not exist yet. Default: rig.toml.")
    private Path file = Path.of("rig.toml");

    @Option(names = "--name", paramLabel = "NAME", description = "The rig's name in its topics. Default: sim.")
    private String name = "sim";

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
        try {
            if (Files.exists(file)) {
                throw new Problem(file + " exists already, and is left as it is");
            }
            Files.createDirectories(file.toAbsolutePath().resolveSibling(folder));
            Files.writeString(file, RigText.template(name, folder), StandardOpenOption.CREATE_NEW);
        } catch (IOException e) {
            throw Problem.with("cannot write " + file, e);
        }
        note("wrote " + file + ", which is all simulated until you name its devices; try: holostim serve --rig "
                + file);
        return 0;
    }
}

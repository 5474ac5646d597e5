package org.holostim.controller.cli;

import java.nio.file.Path;
import java.util.Optional;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.json.Json;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --rig} flag. */
public final class RigOption {
    @Option(names = "--rig", paramLabel = "FILE", description = "A rig file. Default: the simulated reference rig.")
    private @Nullable Path file;

    public Optional<RigFile> given() {
        return Optional.ofNullable(file).map(RigFile::read);
    }

    @Nullable
    Path file() {
        return file;
    }

    public RigFile read() {
        return given().orElseGet(RigFile::reference);
    }

    /** Without a file, the reference rig gets the exact lens, which any real one needs. */
    RigFile readOrExact() {
        return given().orElseGet(() ->
                RigFile.of(Json.object().set("optics", Json.object().put("defocus", "exact"))));
    }
}

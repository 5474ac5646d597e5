package org.holostim.twin.release;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.json.Json;
import tools.jackson.databind.JsonNode;

/** The files that were recorded from the release. They must never be edited or recorded again. */
final class Release {
    static final Path FOLDER = Path.of("src/test/resources/release-0.1.0");

    private Release() {}

    static List<String> lines(String file) {
        try {
            return Files.readAllLines(FOLDER.resolve(file));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static RigFile rig(String file) {
        return RigFile.read(FOLDER.resolve("rigs").resolve(file));
    }

    static List<JsonNode> records(String file) {
        return lines(file).stream().map(Json.MAPPER::readTree).toList();
    }
}

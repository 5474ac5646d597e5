package org.holostim.controller.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.node.ObjectNode;

/** A rig's calibrations, one file a version. None is ever changed or deleted. */
public record CalibrationFolder(Path path) {
    private static final Pattern NAME = Pattern.compile("calibration-(\\d{4,6})\\.json");

    public Path file(int version) {
        return path.resolve(String.format(Locale.ROOT, "calibration-%04d.json", version));
    }

    /** 0 if it is empty. A folder that has gone is a problem, since the rig would then aim without its calibration. */
    public int newest() {
        try (Stream<Path> files = Files.list(path)) {
            return files.map(file -> NAME.matcher(String.valueOf(file.getFileName())))
                    .filter(Matcher::matches)
                    .mapToInt(name -> Integer.parseInt(name.group(1)))
                    .max()
                    .orElse(0);
        } catch (IOException e) {
            throw new Problem(
                    "cannot read calibration.folder, " + path + ": " + Problem.reason(e)
                            + "; an empty folder stands for no calibration yet",
                    e);
        }
    }

    public RigCalibration read(int version) {
        if (version == 0) {
            return RigCalibration.NONE;
        }
        Path file = file(version);
        try {
            RigCalibration calibration = RigCalibration.of(Json.MAPPER.readTree(TextFile.read(file, 1)));
            if (calibration.version() != version) {
                throw new IllegalArgumentException(
                        "version is " + calibration.version() + ", so the file has been renamed");
            }
            return calibration;
        } catch (JacksonException e) {
            throw new Problem(file + " is not valid JSON: " + Json.describe(e), e);
        } catch (IllegalArgumentException e) {
            throw new Problem(file + ": " + e.getMessage(), e);
        }
    }

    /** Saves a new version that differs from {@code base} in one part, and returns it as it reads back from the disk. */
    public RigCalibration add(RigCalibration base, String part, ObjectNode content, Instant time) {
        int version = newest() + 1;
        ObjectNode json = Json.object().put("format", RigCalibration.FORMAT).setAll(base.json());
        json.put("version", version).put("time", time.toString()).set(part, content.put("time", time.toString()));
        // Under another name until it is whole and on the disk, so that a crash cannot leave half of it in force.
        Path partial = path.resolve(UUID.randomUUID() + ".partial");
        try {
            try {
                Files.writeString(
                        partial, json.toPrettyString() + "\n", StandardOpenOption.CREATE_NEW, StandardOpenOption.SYNC);
                Files.move(partial, file(version));
            } finally {
                Files.deleteIfExists(partial);
            }
        } catch (IOException e) {
            throw Problem.with("cannot write " + file(version), e);
        }
        return read(version);
    }
}

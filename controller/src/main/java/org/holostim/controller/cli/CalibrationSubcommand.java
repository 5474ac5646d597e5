package org.holostim.controller.cli;

import java.time.Instant;
import java.util.Optional;
import org.holostim.controller.files.CalibrationFolder;
import org.holostim.controller.files.RigCalibration;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.problem.Problem;
import picocli.CommandLine.Mixin;
import tools.jackson.databind.node.ObjectNode;

/** A subcommand that may save a new version of a rig's calibration. */
abstract class CalibrationSubcommand extends Subcommand {
    @Mixin
    private RigOption rigOption = new RigOption();

    /** Prints its findings, and returns the exit status. An IllegalArgumentException says why nothing could be fitted. */
    abstract int run(RigFile rig);

    @Override
    public final Integer call() {
        try {
            return run(rigOption.read());
        } catch (IllegalArgumentException e) {
            throw new Problem(e.getMessage() + "; nothing was saved", e);
        }
    }

    final Optional<CalibrationFolder> folder(RigFile rig) {
        return Optional.ofNullable(rigOption.file()).flatMap(rig::calibrationFolder);
    }

    /** Success is reported only of what the rig file then really loads. */
    final void save(RigFile rig, String part, ObjectNode content, ObjectNode findings) {
        CalibrationFolder folder = folder(rig)
                .orElseThrow(
                        () -> new Problem(
                                "there is nowhere to keep it: give a --rig that has calibration.folder = \"calibrations\", and make that folder beside it, as holostim init does"));
        RigCalibration saved = folder.add(rig.calibration(), part, content, Instant.now());
        boolean inForce = rigOption.read().calibration().equals(saved);
        findings.put("version", saved.version())
                .put("file", folder.file(saved.version()).toString())
                .put("in_force", inForce);
        note("saved " + saved.describe()
                + (inForce
                        ? ", which a controller takes up at its next start"
                        : ", but calibration.version keeps another in force"));
    }
}

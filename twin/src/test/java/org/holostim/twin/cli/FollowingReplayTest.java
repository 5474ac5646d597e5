package org.holostim.twin.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.CsvExport;
import org.holostim.controller.journal.Inheritance;
import org.holostim.controller.journal.JournalFolder;
import org.holostim.controller.journal.JournalWriter;
import org.holostim.controller.loop.Input;
import org.holostim.controller.loop.Setup;
import org.holostim.controller.loop.VirtualLoop;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.Simulation;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.twin.session.Recording;
import org.holostim.twin.session.Sources;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The journal of a sequence that followed the tissue replays with each step where it was lit. */
class FollowingReplayTest extends Replays {
    @ParameterizedTest
    @ValueSource(strings = {"slm", "galvo", "aod"})
    void eachStepLandsWhereItsOwnTransformPutIt(String engine) throws IOException {
        RigFile rig = RigFile.parse(
                "slm = { width_px = 256, height_px = 256, pupil_px = 256 }\noptics.block_radius_um = 0\ntruth.trigger_hz = 5",
                "test");
        var clock = new VirtualClock(Instant.EPOCH);
        Path journal = folder.resolve("journal");
        try (Solver solver = Backend.CPU.solver(rig.rig());
                var locked = JournalFolder.lock(journal);
                JournalWriter writer = locked.begin(rig.rig().limits(), rig.settings(), clock, 1 << 24)
                        .writer()) {
            var loop = new VirtualLoop(
                    new Setup(
                            rig.rig(),
                            Simulation.devices(rig, clock, () -> {}),
                            solver,
                            writer,
                            Inheritance.none(),
                            (_, _) -> {},
                            "test"),
                    clock,
                    VirtualLoop.Pacing.INSTANT);
            List<Target> cells = List.of(new Target(40, 20, 0, 2), new Target(-10, 35, 0, 3));
            loop.handle(Input.Message.of(Commands.arm("a", 10_000).toString()));
            loop.handle(Input.Message.of(Commands.sequence(
                            "s", Collections.nCopies(4, Commands.step(cells, 5).put("engine", engine)))
                    .put("advance", "trigger")
                    .put("follow_transform", true)
                    .toString()));
            for (int frame = 1; frame <= 12; frame++) {
                loop.runUntil(frame * 70_000_000L);
                loop.handle(Input.Message.of(Commands.of("t" + frame, "transform")
                        .put("shift_x_um", 3 * frame)
                        .put("valid_ms", 100)
                        .toString()));
            }
            loop.handle(Input.Message.of(Commands.stimulate("after", cells, 5).toString()));
            loop.runUntil(1_000_000_000);
        }
        assertThat(replay(journal, "--strict", "--pictures", "0"))
                .as(err.toString())
                .isZero();
        assertThat(report().get("departures")).isEmpty();
        assertThat(report().get("stimuli")).hasSize(5);

        var csv = new StringWriter();
        CsvExport.write(journal, new PrintWriter(csv), _ -> {});
        assertThat(csv.toString()
                        .lines()
                        .skip(1)
                        .map(row -> row.split(",", -1))
                        .filter(row -> row[9].equals("0"))
                        .map(row -> row[21]))
                .containsExactly("46.0", "55.0", "64.0", "73.0", "76.0");
        try (Recording recording = Sources.open(journal, Optional.empty(), _ -> {})) {
            assertThat(recording.stimuli()).hasSize(5);
        }
    }
}

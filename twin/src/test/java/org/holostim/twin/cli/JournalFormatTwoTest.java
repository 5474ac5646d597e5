package org.holostim.twin.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import org.holostim.controller.cli.Cli;
import org.junit.jupiter.api.Test;

/** The fixture was recorded by a real controller over MQTT, on a rig that leaks. It must never be edited or recorded again. */
class JournalFormatTwoTest extends Replays {
    private static final Path FIXTURE = Path.of("src/test/resources/journal-format-2");

    @Test
    void itReplaysWithItsRefusalsItsStopAndItsLeak() {
        assertThat(replay(FIXTURE, "--pictures", "0")).as(err.toString()).isZero();
        assertThat(report().get("departures")).isEmpty();
        assertThat(report().get("stimuli")
                        .valueStream()
                        .map(stimulus -> stimulus.get("id").asString()
                                + (stimulus.get("cut").asBoolean() ? " cut" : "")))
                .containsExactly("slow train", "spiral", "timed", "timed", "stopped cut");
        assertThat(report().get("not_done")
                        .valueStream()
                        .map(reply -> reply.get("id").asString()))
                .containsExactly("crowd", "vessel", "stopped");
        // The journal says 0.262 mJ. With its shutter open through both gaps, the train would have leaked six times
        // that.
        assertThat(report().at("/stimuli/0/leak_mj").asDouble()).isCloseTo(0.262, withinPercentage(5));
    }

    @Test
    void itExportsARowForEachTarget() {
        var csv = new StringWriter();
        assertThat(Cli.run(new TwinMain(), new PrintWriter(csv), new PrintWriter(err), "export", FIXTURE.toString()))
                .isZero();
        assertThat(csv.toString().lines().skip(1).map(row -> row.split(",", -1)[10]))
                .containsExactly("a", "b", "a", "c", "d", "a");
    }
}

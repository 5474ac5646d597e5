package org.holostim.twin.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.protocol.Commands;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.twin.session.Mark;
import org.holostim.twin.session.Recording;
import org.holostim.twin.session.Sources;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.node.ObjectNode;

/** What the report and the viewer's index make of labels and shams. */
class TrialsReportTest extends Replays {
    private static final List<Target> CELLS =
            List.of(new Target(new SamplePoint(60, 20, 0), 6, "<b>a"), new Target(new SamplePoint(-45, 80, 0), 2, "b"));

    private static ObjectNode trials() {
        return Commands.sequence(
                "s",
                IntStream.range(0, 4)
                        .mapToObj(n -> Commands.step(CELLS, 50)
                                .put("at_ms", 300 * n)
                                .put("label", "<i>tone")
                                .put("sham", n == 1))
                        .toList());
    }

    private String html() throws IOException {
        return Files.readString(folder.resolve("out/report.html"));
    }

    @Test
    void theReportOpensWithEachCellsTotalsAndFoldsWhatPassed() throws IOException {
        assertThat(play("", trials())).as(err.toString()).isZero();
        assertThat(report().get("sham_count").asInt()).isOne();
        assertThat(report().get("stimuli")
                        .valueStream()
                        .map(stimulus -> stimulus.get("label").asString()))
                .containsExactly("<i>tone", "<i>tone", "<i>tone");
        // Three pulses of 6 mW for 50 ms are 0.9 mJ.
        assertThat(html())
                .containsPattern("&lt;b&gt;a</bdi><td>3<td>1<td>(6|5.9|6.0)\\d*<td>0\\.(9|89)")
                .doesNotContain("<i>tone", "<b>a", " open>");
        assertThat(play("truth.rotation_deg = 3", trials())).isOne();
        assertThat(html()).contains(" open>");
    }

    @Test
    void aShamIsOnTheTimelineButIsNotReplayedAsLight() throws IOException {
        try (Recording recording = Sources.open(journal("", trials()), Optional.empty(), _ -> {})) {
            assertThat(recording.stimuli().stream()
                            .map(stimulus -> stimulus.plan().step()))
                    .containsExactly(0, 2, 3);
            assertThat(recording.marks().stream().filter(mark -> mark.kind() == Mark.Kind.SHAM))
                    .singleElement()
                    .matches(mark -> mark.text().equals("<i>tone (sham)") && !mark.isProblem());
        }
    }
}

package org.holostim.twin.product;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.holostim.controller.json.Json;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** The manual's experiment, from a Suite2p folder to an NWB file, on the simulated tissue. */
class ExperimentIT extends InALab {
    private static final String RIG = """
  optics.defocus = "exact"
  lines = { trigger = true, frame_clock = true }
  tissue.cell_count = 250
  truth.trigger_hz = 1
  """;

    private String holostim(Object... words) throws IOException, InterruptedException {
        return lab.output(Lab.LAUNCHER, List.of(words));
    }

    /** It has one block of quicker trials. With no microscope to show the cells' response, the rig scans them itself. */
    private void writeExperiment() throws IOException {
        Matcher block = Pattern.compile("(?s)```toml\n(.*?)```")
                .matcher(Files.readString(Lab.ROOT.resolve("docs/experiment.md")));
        assertThat(block.find()).isTrue();
        Files.writeString(
                lab.folder.resolve("experiment.toml"),
                block.group(1)
                                .replace("repeats = 20", "repeats = 1")
                                .replace("interval_ms = 5000", "interval_ms = 950")
                                .replace("catch_share = 0.2", "catch_share = 0.3")
                        + "[readout]\nduration_ms = 20\npower_mw = 3\n");
    }

    private static double brightness(JsonNode scan) {
        return scan.get("f0_volts")
                .valueStream()
                .mapToDouble(JsonNode::asDouble)
                .average()
                .orElseThrow();
    }

    @Test
    void targetedCellsRespondAndShamTrialsDoNot() throws IOException, InterruptedException {
        String python = lab.python("h5py");
        Files.writeString(lab.folder.resolve("rig.toml"), RIG);
        Files.writeString(lab.folder.resolve("cells.csv"), holostim("twin", "cells", "--rig", "rig.toml"));
        var _ = lab.output(python, Lab.PROGRAMS.resolve("suite2p_folder.py"), "cells.csv", "suite2p");
        writeExperiment();

        var _ = holostim("design", "experiment.toml", "--rig", "rig.toml");
        var _ = holostim(
                "twin",
                "replay",
                "experiment.jsonl",
                "--rig",
                "rig.toml",
                "--out",
                "rehearsal",
                "--strict",
                "--pictures",
                0);
        lab.start(Lab.LAUNCHER, "serve", "--rig", "rig.toml", "--listen", "127.0.0.1:" + lab.port)
                .says("Ready");
        Lab.Run sender =
                lab.start(Lab.LAUNCHER, "send", "experiment.jsonl", "--rig", "rig.toml", "--broker", lab.url());
        assertThat(sender.says("trial 7 of 14").exit()).as(sender.out()).isZero();
        var _ = holostim(
                "export",
                "journal",
                "--out",
                "session.nwb",
                "--details",
                Lab.ROOT.resolve("examples/details.toml"),
                "--trials",
                "trials.csv",
                "--bad-frames",
                "bad_frames.npy");

        JsonNode nwb = Json.MAPPER.readTree(lab.output(python, Lab.PROGRAMS.resolve("read_nwb.py"), "session.nwb"));
        List<JsonNode> trials =
                nwb.at("/intervals/photostimulation/rows").valueStream().toList();
        List<JsonNode> scans = nwb.at("/intervals/scans/rows").valueStream().toList();
        List<Double> real = new ArrayList<>();
        List<Double> shams = new ArrayList<>();
        for (JsonNode trial : trials) {
            assertThat(List.of(
                            trial.get("pattern").asString(),
                            trial.get("targets").size(),
                            trial.get("imaging_frames").size(),
                            trial.get("frequency").asDouble()))
                    .isEqualTo(List.of("spiral", 25, 10, 20.0));
            int next = (int) scans.stream()
                    .filter(scan -> scan.get("start_time").asDouble()
                            < trial.get("start_time").asDouble())
                    .count();
            assertThat(List.of(
                            scans.get(next - 1).get("targets"), scans.get(next).get("targets")))
                    .containsOnly(trial.get("targets"));
            (trial.get("sham").asBoolean() ? shams : real)
                    .add(brightness(scans.get(next)) / brightness(scans.get(next - 1)) - 1);
        }

        assertThat(trials.stream()
                        .filter(trial -> !trial.get("sham").asBoolean())
                        .flatMap(trial -> trial.get("targets").valueStream())
                        .distinct())
                .hasSize(250);
        assertThat(List.of(real.size(), shams.size())).containsExactly(10, 4);
        // The indicator brightens by 0.2 for each spike. A busy computer may scan one trial too late, so the middle one
        // counts.
        assertThat(real.stream().sorted().toList().get(4)).isGreaterThan(0.4);
        assertThat(shams.stream().mapToDouble(Math::abs).average().orElseThrow())
                .isLessThan(0.2);
    }
}

package org.holostim.twin.product;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.journal.JournalFolder;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.journal.JournalWriter;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.script.Script;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.twin.replay.ScriptReplay;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Reads exported NWB files with other people's tools. */
class NwbIT extends InALab {
    private static final String SCRIPT = """
  {"type": "arm", "lease_ms": 5000}
  {"type": "stimulate", "label": "=µ 🐭", "duration_ms": 20, "repeats": 3, "rate_hz": 10, "spiral": {"diameter_um": 10, "turns": 3},
   "targets": [{"x_um": 60, "y_um": 20, "power_mw": 2, "label": "a"}, {"x_um": -45, "y_um": 80, "z_um": 30, "power_mw": 4, "label": "b"}]}
  {"wait_ms": 1000}
  {"type": "stimulate", "sham": true, "engine": "galvo", "duration_ms": 5, "targets": [{"x_um": 60, "y_um": 20, "power_mw": 2, "label": "a"}]}
  {"type": "scan", "duration_ms": 50, "baseline_ms": 10, "targets": [{"x_um": 60, "y_um": 20, "power_mw": 5, "label": "a"}, {"x_um": 0, "y_um": 90, "power_mw": 5}]}
  """;

    private void export(String details) throws IOException, InterruptedException {
        Files.writeString(lab.folder.resolve("details.toml"), details);
        var _ = lab.output(Lab.LAUNCHER, "export", "journal", "--out", "x.nwb", "--details", "details.toml");
    }

    private void play() throws IOException {
        RigFile rig = RigFile.parse("lines.frame_clock = true", "test");
        ScriptReplay.rehearse(
                Script.read(Files.writeString(lab.folder.resolve("x.jsonl"), SCRIPT), rig, _ -> {}),
                rig,
                Instant.parse("2030-01-01T12:00:00Z"),
                Files.createDirectory(lab.folder.resolve("journal")),
                _ -> {});
    }

    private JsonNode read() throws IOException, InterruptedException {
        return Json.MAPPER.readTree(lab.output(lab.python("h5py"), Lab.PROGRAMS.resolve("read_nwb.py"), "x.nwb"));
    }

    @Test
    void h5pyFindsEveryTrialAndNothingThatWasNotGiven() throws IOException, InterruptedException {
        play();
        export(
                "session_description = 'Séance'\nsession_start_time = 2030-01-01T12:59:50+01:00\nsubject.subject_id = 17");
        JsonNode nwb = read();
        JsonNode real = nwb.at("/intervals/photostimulation/rows/0");
        JsonNode sham = nwb.at("/intervals/photostimulation/rows/1");

        assertThat(Stream.of(
                                "/nwb_version",
                                "/session_description",
                                "/general/subject",
                                "/intervals/photostimulation/count",
                                "/processing/photostimulation/targets/count")
                        .map(pointer -> nwb.at(pointer).toString()))
                .containsExactly("\"2.7.0\"", "\"Séance\"", "{\"subject_id\":\"17\"}", "2", "3");
        assertThat(nwb.get("general").propertyNames()).containsExactlyInAnyOrder("devices", "subject");
        assertThat(Stream.of(
                                "/label",
                                "/pattern",
                                "/pulses",
                                "/spiral_diameter_um",
                                "/targets/1/label",
                                "/targets/1/z_um",
                                "/sham")
                        .map(pointer -> real.at(pointer).asString()))
                .containsExactly("=µ 🐭", "spiral", "3", "10.0", "b", "30.0", "false");
        assertThat(real.get("start_time").asDouble()).isBetween(10.0, 10.1);
        assertThat(real.get("stop_time").asDouble() - real.get("start_time").asDouble())
                .isCloseTo(0.22, within(1e-6));
        assertThat(real.at("/power_per_roi/1").asDouble()).isCloseTo(0.004, within(1e-4));
        assertThat(real.at("/imaging_frames/2").asLong()
                        - real.get("imaging_frame").asLong())
                .isEqualTo(6);
        assertThat(Stream.of("/sham", "/engine", "/power_per_roi/0", "/targets/0/label")
                        .map(pointer -> sham.at(pointer).asString()))
                .containsExactly("true", "galvo", "0.0", "a");

        JsonNode scan = nwb.at("/intervals/scans/rows/0");
        JsonNode series = nwb.get("acquisition").get(scan.get("trace").asString());
        assertThat(series.get("data").valueStream())
                .hasSize(series.get("timestamps").size())
                .hasSizeGreaterThan(5)
                .allMatch(row -> row.size() == 2);
        assertThat(series.get("timestamps").valueStream().map(JsonNode::asDouble))
                .isSorted()
                .allMatch(time -> time >= scan.get("start_time").asDouble()
                        && time <= scan.get("stop_time").asDouble());
    }

    @Test
    void hdmfPassesEveryObjectAndCatchesAPlantedFault() throws IOException, InterruptedException {
        Path schema = Path.of(System.getenv().getOrDefault("HOLOSTIM_SAMPLES", "none"), "nwb-schema");
        assumeTrue(Files.isDirectory(schema), "HOLOSTIM_SAMPLES names no folder with NWB's schema");
        List<Object> validate = List.of(lab.python("hdmf"), Lab.PROGRAMS.resolve("validate_nwb.py"), "x.nwb", schema);
        play();
        export(Files.readString(Lab.ROOT.resolve("examples/details.toml")).replaceAll("(?m)^# (\\w+ = )", "$1"));

        assertThat(lab.output(validate)).containsPattern("^[6-9]\\d objects, 0 errors");
        for (String fault : List.of("intervals/photostimulation/stop_time", "acquisition/scan_000001/data@unit")) {
            Lab.Run run = lab.start(validate, fault);
            assertThat(run.exit()).isOne();
            assertThat(run.out()).contains("missing").containsPattern("stop_time|unit");
        }
    }

    /** Repeats the records of one stimulus on 25 cells, a second apart. */
    private void writeJournalOf(int stimuli) throws IOException {
        RigFile rig = RigFile.reference();
        Path one = Files.createDirectory(lab.folder.resolve("one"));
        Path script = Files.writeString(
                lab.folder.resolve("x.jsonl"),
                Commands.arm("arm", 100) + "\n" + Commands.stimulate("s", Patterns.cloud(25, 1), 10));
        ScriptReplay.rehearse(Script.read(script, rig, _ -> {}), rig, Instant.EPOCH, one, _ -> {});
        Map<Kind, ObjectNode> records = new EnumMap<>(Kind.class);
        JournalReader.read(
                one,
                line -> records.put(
                        line.kind(), ((ObjectNode) line.json()).remove(List.of("seq", "t_ns", "kind", "crc"))),
                _ -> {});
        try (var journal = JournalFolder.lock(lab.folder.resolve("journal"));
                JournalWriter writer = journal.begin(
                                rig.rig().limits(),
                                rig.settings(),
                                new VirtualClock(Instant.EPOCH),
                                JournalWriter.FILE_BYTES)
                        .writer()) {
            for (long nanos = 0; nanos < stimuli * 1_000_000_000L; nanos += 1_000_000_000) {
                writer.append(Kind.PLAN, nanos, Json.object().setAll(records.get(Kind.PLAN)));
                writer.append(
                        Kind.STIMULUS,
                        nanos,
                        Json.object().setAll(records.get(Kind.STIMULUS)).put("onset_ns", nanos));
            }
        }
    }

    @Test
    void aHundredThousandStimuliFitInHalfAGigabyte() throws IOException, InterruptedException {
        writeJournalOf(100_000);
        lab.environment.put("HOLOSTIM_JAVA_OPTS", "-Xmx512m");
        export("session_description = 'long'");
        JsonNode table = read().at("/intervals/photostimulation");
        assertThat(table.get("count").asInt()).isEqualTo(100_000);
        assertThat(table.get("rows")
                        .valueStream()
                        .map(row -> row.get("start_time").asDouble()))
                .isSorted()
                .doesNotHaveDuplicates();
    }
}

package org.holostim.controller.loop;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.holostim.controller.loop.TestRig.outcome;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.JournalWriter;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.holostim.drivers.clock.Nanos;
import org.holostim.sim.tissue.Tissue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class TissueAndScanTest {
    /** Wide enough for foci that are shorter than a soma. */
    private static final String OPTICS = "slm = { width_px = 480, height_px = 480, pupil_px = 480 }\n";

    private static List<Target> somata(TestRig rig) {
        return rig.rig.truth().tissue().cells().stream()
                .map(at -> new Target(at, 10, ""))
                .toList();
    }

    private static ObjectNode scan(String id, List<Target> cells, double durationMs) {
        return Commands.stimulate(id, cells, durationMs).put("type", "scan");
    }

    private static double[] trace(TestRig rig, int cell) {
        return rig.events("trace").stream()
                .flatMap(event -> event.get("dff").get(cell).valueStream())
                .mapToDouble(JsonNode::asDouble)
                .toArray();
    }

    private static double covariance(double[] a, double[] b) {
        double meanA = Arrays.stream(a).average().orElseThrow();
        double meanB = Arrays.stream(b).average().orElseThrow();
        return IntStream.range(0, a.length)
                .mapToDouble(i -> (a[i] - meanA) * (b[i] - meanB))
                .sum();
    }

    private static double[] correlations(String toml, double wantedPointMs) {
        try (var rig = new TestRig(OPTICS + toml).armed()) {
            Tissue tissue = rig.simulated.specimen().catchUp();
            NavigableMap<Long, double[]> calcium = new TreeMap<>();
            tissue.watch((nanos, _) -> calcium.put(
                    nanos, IntStream.range(0, 50).mapToDouble(tissue::calcium).toArray()));
            assertThat(outcome(rig.call(scan("scan", somata(rig), 5000).put("point_ms", wantedPointMs))))
                    .isEqualTo("done");
            long onsetNanos = rig.events("stimulus").getFirst().get("onset_ns").asLong();
            double pointMs = rig.events("trace").getFirst().get("point_ms").asDouble();
            return IntStream.range(0, 50)
                    .mapToDouble(cell -> {
                        double[] recorded = trace(rig, cell);
                        double[] truth = IntStream.range(0, recorded.length)
                                .mapToDouble(i -> calcium.floorEntry(onsetNanos + Nanos.ofMillis((i + 0.5) * pointMs))
                                        .getValue()[cell])
                                .toArray();
                        return covariance(recorded, truth)
                                / Math.sqrt(covariance(recorded, recorded) * covariance(truth, truth));
                    })
                    .sorted()
                    .toArray();
        }
    }

    @Test
    void everyTraceOfFiftyFollowsItsCellsTrueCalcium() {
        double[] usual = correlations("", 5);
        double[] everyCycle = correlations("", 0);
        assertThat(usual[0]).isGreaterThan(0.9).isGreaterThan(everyCycle[0]);
    }

    @Test
    void theSignalComesFromWhereTheBeamReallyIs() {
        assertThat(correlations("truth.mirror_gain = 1.2", 5)[25]).isLessThan(0.3);
    }

    @ParameterizedTest(name = "{0}")
    @ValueSource(
            strings = {
                "{}",
                "{\"spiral\":{\"diameter_um\":10,\"turns\":3}}",
                "{\"engine\":\"galvo\"}",
                "{\"engine\":\"aod\"}"
            })
    void aStimulatedCellFiresAndOne30MicrometresAwayDoesNotRespond(String engine) {
        int[] lit = spikes(engine, 6);
        int[] dark = spikes(engine, 1e-3);
        assertThat(lit[0]).as("trials in which the target fired").isEqualTo(20);
        assertThat(dark[0]).isLessThan(9);
        assertThat(lit[1]).as("beside it").isLessThan(9).isCloseTo(dark[1], within(3));
        assertThat(lit[2]).as("below it").isLessThan(9).isCloseTo(dark[2], within(3));
    }

    /** In how many of 20 trials each cell fired during 20 ms of light. They also fire by themselves. */
    private static int[] spikes(String engine, double powerMw) {
        try (var rig = new TestRig(OPTICS + "tissue.cells_um = [[40, 20, 0], [10, 20, 0], [40, 20, 30]]").armed()) {
            Tissue tissue = rig.simulated.specimen().catchUp();
            rig.call(Commands.stimulate("a", List.of(new Target(40, 20, 0, powerMw)), 20)
                    .put("repeats", 20)
                    .put("rate_hz", 5)
                    .setAll((ObjectNode) Json.MAPPER.readTree(engine)));
            long onsetNanos = rig.events("stimulus").getFirst().get("onset_ns").asLong();
            List<Set<Long>> trials = List.of(new HashSet<>(), new HashSet<>(), new HashSet<>());
            tissue.watch((nanos, fired) -> fired.stream()
                    .filter(_ -> nanos > onsetNanos && (nanos - onsetNanos) % 200_000_000 < 20_000_000)
                    .forEach(cell -> trials.get(cell).add((nanos - onsetNanos) / 200_000_000)));
            rig.simulated.specimen().catchUp();
            return trials.stream().mapToInt(Set::size).toArray();
        }
    }

    @Test
    void tracesArePublishedWhileItRunsAndSavedBesideTheJournal(@TempDir Path folder) throws IOException {
        try (var rig =
                new TestRig("", VirtualLoop.Pacing.INSTANT, folder, Instant.EPOCH, JournalWriter.FILE_BYTES).armed()) {
            List<Target> cells = new ArrayList<>(somata(rig).subList(0, 9));
            cells.set(1, new Target(cells.get(1).at(), 10, "=cmd,\"x\""));
            rig.send(scan("scan", cells, 1000));
            rig.pass(500);
            assertThat(rig.state()).isEqualTo("running");
            assertThat(rig.events("trace")).hasSizeGreaterThan(1);
            rig.pass(600);

            ObjectNode reply = rig.replyTo("scan");
            List<String> lines =
                    Files.readAllLines(folder.resolve(reply.get("traces_file").asString()));
            assertThat(lines.getFirst()).startsWith("time_ms,0,\"'=cmd,\"\"x\"\"\",2,");
            assertThat(lines.stream()
                            .skip(1)
                            .mapToDouble(line -> Double.parseDouble(line.split(",", -1)[9]))
                            .toArray())
                    .hasSize(reply.get("trace_points").asInt())
                    .hasSizeBetween(180, 220)
                    .isEqualTo(trace(rig, 8));
            long rows = Math.round(500_000 / reply.get("rate_hz").asDouble());
            byte[] matrix =
                    Files.readAllBytes(folder.resolve(reply.get("matrix_file").asString()));
            assertThat(new String(matrix, 10, 118, UTF_8))
                    .contains("'shape': (" + rows + ", " + reply.get("cycles") + ")")
                    .endsWith("\n");
            assertThat((long) matrix.length)
                    .isEqualTo(128 + 4 * rows * reply.get("cycles").asLong());
        }
    }

    @Test
    void aScanThatIsStoppedWithinItsBaselineKeepsWhatItHas() {
        try (var rig = new TestRig("").armed()) {
            rig.send(scan("scan", somata(rig), 5000).put("baseline_ms", 2000));
            rig.pass(300);
            rig.halt(Code.STOPPED);
            assertThat(trace(rig, 0))
                    .hasSize(rig.replyTo("scan").get("trace_points").asInt())
                    .hasSizeGreaterThan(30);
        }
    }

    @Test
    void aScanThatCannotBeSavedIsAFaultBeforeAnyLight(@TempDir Path folder) throws IOException {
        Files.createFile(folder.resolve("scans"));
        try (var rig =
                new TestRig("", VirtualLoop.Pacing.INSTANT, folder, Instant.EPOCH, JournalWriter.FILE_BYTES).armed()) {
            assertThat(outcome(rig.call(scan("scan", somata(rig), 100)))).isEqualTo("failed journal");
            assertThat(rig.litMs()).isZero();
        }
    }

    @Test
    void aDigitiserThatFailsEndsTheScanDark() {
        try (var rig = new TestRig("").armed()) {
            rig.send(scan("scan", somata(rig), 5000));
            rig.pass(150);
            rig.faults.failing.add("read");
            rig.pass(200);
            assertThat(outcome(rig.replyTo("scan"))).isEqualTo("failed device");
            assertThat(rig.flashes.getLast().endNanos()).isLessThan(Nanos.ofMillis(260));
        }
    }

    @Test
    void theSameCellsArePlannedOnceAndAStoppedPlanIsNotKept() {
        try (var rig = new TestRig("", VirtualLoop.Pacing.MANUAL).armed()) {
            rig.send(scan("stopped", somata(rig), 10));
            rig.halt(Code.STOPPED);
            rig.armed().loop.finishSolve(Budget.UNLIMITED);
            for (String id : List.of("first", "second")) {
                rig.send(scan(id, somata(rig), 10));
                rig.loop.finishSolve(Budget.UNLIMITED);
                rig.loop.finishSolve(Budget.UNLIMITED);
                rig.loop.finishSecuring();
                rig.pass(100);
                assertThat(rig.replyTo(id).get("rate_hz").asDouble()).isGreaterThan(900);
            }
            assertThat(rig.records)
                    .filteredOn(Kind.SOLVED::equals)
                    .as("two paths and one hologram")
                    .hasSize(3);
        }
    }
}

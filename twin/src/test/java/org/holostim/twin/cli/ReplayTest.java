package org.holostim.twin.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.holostim.controller.cli.Cli;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.JournalFolder;
import org.holostim.controller.loop.Input;
import org.holostim.controller.loop.Setup;
import org.holostim.controller.loop.VirtualLoop;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Request;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.WarmUp;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.sim.devices.SimulatedRig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReplayTest extends Replays {
    private static final List<Target> CELLS = List.of(new Target(80, 20, 10, 6), new Target(-60, 95, -25, 9));

    @Test
    void theExampleSessionLandsWhereItWasAskedTo() throws IOException {
        assertThat(replay(EXAMPLES.resolve("session.jsonl"), "--strict")).isZero();
        assertThat(report().get("stimulus_count").asInt()).isEqualTo(3);
        assertThat(report().at("/stimuli/0/lit_ms").asDouble()).isEqualTo(50);
        assertThat(report().at("/stimuli/0/targets/1/delivered/x_um").asDouble())
                .isCloseTo(-60, within(0.05));
        assertThat(report().at("/stimuli/0/targets/1/delivered/power_mw").asDouble())
                .isCloseTo(9, withinPercentage(3));
        String html = Files.readString(folder.resolve("out/report.html"));
        assertThat(Pattern.compile("(?:href|src)=\"([^\"]*)")
                        .matcher(html)
                        .results()
                        .map(link -> link.group(1)))
                // Each stimulus has four pictures, and the report has its colour bar and its raster.
                .hasSize(3 * 4 + 2)
                .allMatch(link -> link.startsWith("data:image/png;base64,"));
        assertThat(folder.resolve("out").toFile().list())
                .containsExactlyInAnyOrder("report.html", "report.json", "junit.xml");
    }

    @Test
    void aWavelengthFivePercentOffIsCaughtAndItsFocusIsFound() {
        assertThat(replay(
                        EXAMPLES.resolve("session.jsonl"),
                        "--rig",
                        EXAMPLES.resolve("wrong-wavelength.toml").toString()))
                .isOne();
        assertThat(report().get("failed_target_count").asInt()).isEqualTo(4);
        assertThat(report().at("/stimuli/2/targets/0/delivered/y_um").asDouble())
                .isCloseTo(-126, within(0.05));
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            truth.shift_x_um = 0.9                                | ''
            truth.shift_x_um = 1.1                                | lateral
            truth.shift_z_um = 4                                  | axial
            truth.rotation_deg = 1                                | lateral
            truth.transmission = 0.75                             | ''
            truth.transmission = 0.7                              | power
            truth.transmission = 0.9                              | power
            truth.settle_ms = 60                                  | power
            truth.shift_y_um = 2~tolerances.lateral_um = 2.5      | ''
            """)
    void failsJustWhenATargetIsOutOfTolerance(String toml, String fault) throws IOException {
        assertThat(replay(
                        script(Commands.stimulate("s", CELLS, 10)),
                        "--pictures",
                        "0",
                        "--rig",
                        rig(toml.replace('~', '\n'))))
                .isEqualTo(fault.isEmpty() ? 0 : 1);
        assertThat(report().at("/stimuli/0/targets/0/faults/0").asString("")).isEqualTo(fault);
    }

    @Test
    void aHundredRandomTargetsAndOneThatShouldStayDarkPass() throws IOException {
        List<Target> targets = new ArrayList<>(Patterns.cloud(100, 2));
        targets.add(new Target(33, 44, 5, 0));
        assertThat(replay(script(Commands.stimulate("s", targets, 500)), "--strict", "--pictures", "0"))
                .isZero();
        assertThat(report().get("target_count").asInt()).isEqualTo(101);
    }

    @Test
    void aTriggeredSequenceRunsOnTheSimulatedTrigger() {
        assertThat(replay(
                        EXAMPLES.resolve("triggered.jsonl"),
                        "--strict",
                        "--pictures",
                        "0",
                        "--rig",
                        EXAMPLES.resolve("in-vivo.toml").toString()))
                .isZero();
        assertThat(report().get("stimuli")
                        .valueStream()
                        .map(stimulus -> stimulus.get("onset_ms").asDouble()))
                .containsExactly(100.0, 200.0);
    }

    @Test
    void aRefusalIsReportedAndFailsOnlyAStrictReplay() throws IOException {
        Path script = script(Commands.stimulate("bright", List.of(new Target(50, 0, 0, 500)), 1));
        assertThat(replay(script)).isZero();
        assertThat(report().at("/not_done/0/error/code").asString()).isEqualTo("limit");
        assertThat(err.toString()).contains("\"bright\" refused", "No light was delivered");
        assertThat(replay(script, "--strict")).isOne();
    }

    @Test
    void labelsAndIdsStayText() throws IOException {
        String label = "</title></svg><script>alert(1)</script>\"'&%s\uD800";
        assertThat(replay(script(
                        Commands.stimulate("<b>id", List.of(new Target(new SamplePoint(50, 0, 0), 1, label)), 1),
                        Commands.of("<i>", "arm").put("lease_ms", "<u>"))))
                .isZero();
        assertThat(Files.readString(folder.resolve("out/report.html")))
                .doesNotContain("<script", "<b>", "<i>", "<u>")
                .contains("&lt;script&gt;alert(1)&lt;/script&gt;&quot;&#39;&amp;%s", "&lt;i&gt;", "&lt;u&gt;");
        assertThat(report().at("/stimuli/0/targets/0/label").asString()).isEqualTo(label);
    }

    private static Path fixture() throws URISyntaxException {
        return Path.of(ReplayTest.class.getResource("/journal-format-1").toURI());
    }

    /** Recorded by a real controller over MQTT. It must never be edited or recorded again. */
    @Test
    void aFormatOneJournalReplaysWithItsTripsAndExports() throws URISyntaxException {
        assertThat(replay(fixture(), "--pictures", "0")).as(err.toString()).isZero();
        assertThat(report().get("stimuli")
                        .valueStream()
                        .map(stimulus -> stimulus.get("id").asString()
                                + (stimulus.get("cut").asBoolean() ? " cut" : "")))
                .containsExactly(
                        "train", "timed", "timed", "triggered", "triggered", "stopped cut", "lapsed cut", "killed cut");
        assertThat(report().get("not_done")
                        .valueStream()
                        .map(reply -> reply.at("/error/code").asString()))
                .containsExactly("malformed", "limit", "stopped", "lease_lapsed", "interrupted");
        assertThat(report().get("notes").toString()).doesNotContain("in the replay");
        var csv = new StringWriter();
        assertThat(Cli.run(
                        new TwinMain(),
                        new PrintWriter(csv),
                        new PrintWriter(err),
                        "export",
                        fixture().toString()))
                .isZero();
        assertThat(csv.toString().lines()).hasSize(9);
    }

    @Test
    void aFormatOneJournalStillGuardsItsIds() throws IOException, URISyntaxException {
        try (Stream<Path> files = Files.list(fixture())) {
            for (Path file : files.toList()) {
                Files.copy(file, folder.resolve(file.getFileName().toString()));
            }
        }
        RigFile rig = RigFile.reference();
        try (var journal = JournalFolder.lock(folder)) {
            JournalFolder.Session session =
                    journal.begin(rig.rig().limits(), rig.settings(), RigClock.system(), 1 << 20);
            session.writer().close();
            long digest = Request.parse("{\"id\":\"arm-1\",\"type\":\"arm\",\"lease_ms\":60000}".getBytes(UTF_8))
                    .digest()
                    .orElseThrow();
            assertThat(session.inheritance()
                            .ledger()
                            .find("arm-1")
                            .orElseThrow()
                            .digest())
                    .isEqualTo(digest);
        }
    }

    @Test
    void aJournalCanBeReplayedInAnotherWorld() throws URISyntaxException {
        assertThat(replay(
                        fixture(),
                        "--pictures",
                        "0",
                        "--rig",
                        EXAMPLES.resolve("wrong-wavelength.toml").toString()))
                .isOne();
    }

    @Test
    void aRecordedInterlockTripAndATimedOutSolveAreReproduced() throws IOException {
        WarmUp.kernel();
        RigFile rig = RigFile.reference();
        var clock = new VirtualClock(Instant.now());
        var simulated = new SimulatedRig(rig.rig(), rig.truth(), clock, _ -> {});
        try (var journal = JournalFolder.lock(folder.resolve("journal"));
                Solver solver = Backend.CPU.solver(rig.rig())) {
            JournalFolder.Session session = journal.begin(rig.rig().limits(), rig.settings(), clock, 2000);
            var loop = new VirtualLoop(
                    new Setup(
                            rig.rig(),
                            simulated.devices(),
                            solver,
                            session.writer(),
                            session.inheritance(),
                            (_, _) -> {},
                            "test"),
                    clock,
                    VirtualLoop.Pacing.MANUAL);
            loop.handle(Input.Message.of(Commands.arm("a", 5000).toString()));
            loop.handle(Input.Message.of(
                    Commands.stimulate("s", Patterns.cloud(30, 1), 1000).toString()));
            loop.runUntil(Nanos.ofMillis(40));
            loop.finishSolve(Budget.ofSteps(1));
            loop.runUntil(Nanos.ofMillis(50));
            loop.finishSecuring();
            loop.runUntil(Nanos.ofMillis(300));
            simulated.setInterlockClosed(false);
            loop.runUntil(Nanos.ofMillis(300));
            loop.handle(Input.Message.of(Commands.arm("b", 5000).toString()));
            session.writer().close();
        }
        assertThat(replay(folder.resolve("journal"), "--pictures", "0"))
                .as(err.toString())
                .isZero();
        assertThat(report().at("/stimuli/0/lit_ms").asDouble()).isEqualTo(248);
        assertThat(report().get("notes").toString())
                .contains("At 0.3 s: the interlock opened")
                .doesNotContain("in the replay", "bit for bit");
    }

    @Test
    void aSourceThatCannotBeReadGetsOneLine() throws IOException {
        assertThat(replay(folder.resolve("missing.jsonl"))).isOne();
        assertThat(replay(Files.createDirectory(folder.resolve("empty")))).isOne();
        assertThat(err.toString().lines())
                .satisfiesExactly(
                        line -> assertThat(line).endsWith("no such file or folder"),
                        line -> assertThat(line).contains("has no journal files"));
    }
}

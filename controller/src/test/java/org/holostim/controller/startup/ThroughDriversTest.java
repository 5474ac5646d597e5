package org.holostim.controller.startup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hardware.Mocks;
import org.holostim.controller.mqtt.Broker;
import org.holostim.controller.mqtt.Client;
import org.holostim.controller.protocol.Replies;
import org.holostim.controller.protocol.Topics;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.device.Galvos;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.device.Pins;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.sim.aod.Glint;
import org.holostim.sim.devices.Beamline;
import org.holostim.sim.devices.Flash;
import org.holostim.sim.devices.Shot;
import org.holostim.sim.optics.Light;
import org.holostim.sim.optics.Panel;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** Whole sessions over MQTT, through JNA into the stand-in libraries. */
class ThroughDriversTest {
    private static final String COMMON = """
            laser = {sample_rate_hz = 250000, power_table = [[0, 0], [0.2, 150], [1, 3000], [2, 6000], [2.5, 5000]]}
            lines.frame_clock = true
            supervision.watchdog_ms = 5000
            """;
    private static final String PUPIL = "pupil_px = 256";
    private static final String CELLS =
            "[{'x_um': 60, 'y_um': 20, 'power_mw': 2}, {'x_um': -45, 'y_um': 80, 'power_mw': 1}]";
    private static final List<String> SESSION = List.of(
            "'type': 'stimulate', 'duration_ms': 5, 'repeats': 3, 'rate_hz': 100, 'budget_ms': 10000, 'targets': "
                    + CELLS,
            "'type': 'stimulate', 'duration_ms': 20, 'spiral': {'diameter_um': 10, 'turns': 3}, 'budget_ms': 10000, 'targets': "
                    + CELLS,
            "'type': 'stimulate', 'engine': 'galvo', 'duration_ms': 4, 'targets': " + CELLS,
            "'type': 'stimulate', 'engine': 'aod', 'duration_ms': 2, 'targets': [{'x_um': 30, 'y_um': 10, 'z_um': -7, 'power_mw': 20}]",
            "'type': 'scan', 'duration_ms': 30, 'baseline_ms': 10, 'targets': " + CELLS);

    /** One waveform, and the frame that was on the SLM for it. */
    private record Played(PhaseFrame frame, Waveform waveform) {}

    @TempDir
    Path folder;

    private int commands;

    @BeforeEach
    void reset() throws IOException, InterruptedException {
        Mocks.reset(Files.createDirectory(folder.resolve("received")).toString());
        WarmUp.kernel();
    }

    private static RigFile realRig() {
        String limits = Mocks.LIMITS.replace("average_power_mw = 100", "average_power_mw = 10000");
        return RigFile.parse(
                limits + COMMON + Mocks.meadowlark("p2", PUPIL, "") + Mocks.daqmx(Mocks.WIRED), "the test's rig");
    }

    private Server server(boolean wired, UnaryOperator<Devices> probe) throws InterruptedException {
        var server = new Server(new Server.Options(
                realRig(), folder.resolve("journal-" + wired), Broker.loopback(0), true, Backend.CPU, wired));
        server.startCold(probe);
        return server;
    }

    private CompletableFuture<JsonNode> send(Client client, String fields) {
        String id = "c" + ++commands;
        return client.send(id, ("{'id': '" + id + "', " + fields + "}").replace('\'', '"'))
                .orTimeout(30, TimeUnit.SECONDS);
    }

    private JsonNode done(Client client, String fields) {
        JsonNode reply = send(client, fields).join();
        assertThat(Replies.isDone(reply)).as(reply.toString()).isTrue();
        return reply;
    }

    private void play(Server server) {
        try (server;
                var client = new Client(server.broker(), new Topics("sim"))) {
            done(client, "'type': 'arm', 'lease_ms': 60000");
            SESSION.forEach(command -> done(client, command));
        }
    }

    @Test
    void whatTheLibrariesReceivedMakesTheSameLightAsTheSimulatedRig() throws IOException, InterruptedException {
        List<Played> simulated = new ArrayList<>();
        play(server(false, devices -> watched(devices, simulated)));
        assertThat(folder.resolve("received"))
                .as("a server that is not wired touches no library")
                .isEmptyDirectory();
        play(server(true, UnaryOperator.identity()));
        Mocks.assertReleased();

        List<Played> received = received();
        assertThat(received).hasSize(SESSION.size());
        for (int i = 0; i < SESSION.size(); i++) {
            assertThat(received.get(i).frame().checksum())
                    .isEqualTo(simulated.get(i).frame().checksum());
            double[] expected = light(simulated.get(i));
            assertThat(expected[0]).isPositive();
            assertThat(light(received.get(i))).as(SESSION.get(i)).containsExactly(expected, within(1e-6));
        }
    }

    @Test
    void theShutterClosesAndOpensAgainUnderAWaveformThatPlaysOn() throws IOException, InterruptedException {
        try (Server server = server(true, UnaryOperator.identity());
                var client = new Client(server.broker(), new Topics("sim"))) {
            done(client, "'type': 'arm', 'lease_ms': 60000");
            assertThat(done(
                                    client,
                                    "'type': 'stimulate', 'duration_ms': 5, 'repeats': 2, 'rate_hz': 1, 'budget_ms': 10000, 'targets': "
                                            + CELLS)
                            .get("lit_ms")
                            .asDouble())
                    .isEqualTo(10);
        }
        Mocks.assertReleased();
        try (Stream<Path> files = Files.list(folder.resolve("received"))) {
            assertThat(files.sorted()
                            .map(file -> file.getFileName().toString().split("-", 2)[1])
                            .filter(Set.of("open", "close", "Dev1.ao0")::contains)
                            .dropWhile(name -> !name.equals("open")))
                    .containsExactly("open", "Dev1.ao0", "close", "open", "close");
        }
    }

    private static Devices watched(Devices devices, List<Played> played) {
        var shown = new PhaseFrame(1920, 1152);
        return devices.withSlm(frame -> {
                    shown.copyFrom(frame);
                    devices.slm().show(frame);
                })
                .withModulator(new Modulator() {
                    @Override
                    public void play(Waveform waveform, Start start) {
                        var copy = new PhaseFrame(1920, 1152);
                        copy.copyFrom(shown);
                        played.add(new Played(copy, waveform));
                        devices.modulator().play(waveform, start);
                    }

                    @Override
                    public Playback playback() {
                        return devices.modulator().playback();
                    }

                    @Override
                    public void cut() {
                        devices.modulator().cut();
                    }
                });
    }

    /** From the C side's files alone. Only what played behind an open shutter, with no frame written meanwhile, counts. */
    private List<Played> received() throws IOException {
        List<Played> played = new ArrayList<>();
        PhaseFrame frame = null;
        boolean open = false;
        try (Stream<Path> files = Files.list(folder.resolve("received"))) {
            for (Path file : files.sorted().toList()) {
                String[] name = file.getFileName().toString().split("-", 2);
                switch (name[1]) {
                    case "open", "close" -> open = name[1].equals("open");
                    case "frame" -> {
                        assertThat(open).isFalse();
                        frame = new PhaseFrame(1920, 1152);
                        ByteBuffer.wrap(Files.readAllBytes(file)).get(frame.grey());
                    }
                    // The rehearsal at start-up comes before any frame.
                    case "Dev1.ao0" -> {
                        if (frame == null) {
                            continue;
                        }
                        assertThat(open).isTrue();
                        played.add(new Played(
                                frame, waveform(file.resolveSibling(name[0]).toString())));
                    }
                    default -> {}
                }
            }
        }
        return played;
    }

    private static Waveform waveform(String start) throws IOException {
        Track modulator = track(start + "-Dev1.ao0", -1);
        int samples = (int) modulator.samples();
        var mirrors = new Waveform.Mirrors(track(start + "-Dev2.ao0", samples), track(start + "-Dev2.ao4", samples));
        Path port = Path.of(start + "-Dev3.port0");
        Optional<Pins> pins = Optional.empty();
        if (Files.exists(port)) {
            var words = ByteBuffer.wrap(Files.readAllBytes(port))
                    .order(ByteOrder.nativeOrder())
                    .asIntBuffer();
            pins = Optional.of(new Pins() {
                @Override
                public double rateHz() {
                    return 25e6;
                }

                @Override
                public long samples() {
                    return 100L * samples;
                }

                @Override
                public void fill(long first, short[] into, int count) {
                    for (int i = 0; i < count; i++) {
                        into[i] = (short) words.get((int) Math.min(first + i, words.limit() - 1));
                    }
                }

                @Override
                public long steadyUntil(long sample) {
                    return sample + 1;
                }
            });
        }
        return new Waveform(250_000, modulator, Optional.of(mirrors), pins, false);
    }

    /** An output holds its last sample. */
    private static Track track(String file, int samples) throws IOException {
        var volts = ByteBuffer.wrap(Files.readAllBytes(Path.of(file)))
                .order(ByteOrder.nativeOrder())
                .asDoubleBuffer();
        return Track.computed(
                samples < 0 ? volts.limit() : samples, k -> volts.get((int) Math.min(k, volts.limit() - 1)));
    }

    /** The energy in the foci in µJ, and the mean and mean square of where it fell. */
    private static double[] light(Played played) {
        RigFile file = realRig();
        Waveform waveform = played.waveform();
        var shot = new Shot(file.rig().laser(), waveform, Galvos.Volts.ZERO, 0, 0, waveform.durationNanos());
        Light pattern = Light.from(Panel.settled(played.frame()), file.rig(), file.truth());
        double share = pattern.shareAt(new SamplePoint(60, 20, 0)) + pattern.shareInSample();
        double[] sums = new double[6];
        BiConsumer<SamplePoint, Double> add = (at, uj) -> {
            double[] moments = {1, at.xUm(), at.yUm(), at.zUm(), at.xUm() * at.xUm(), at.yUm() * at.yUm()};
            Arrays.setAll(sums, i -> sums[i] + uj * moments[i]);
        };
        new Beamline(file.rig(), file.truth(), shot).trace(shot, 0, new Beamline.Sample() {
            @Override
            public void hologram(long sample, Flash flash, double xUm, double yUm) {
                add.accept(new SamplePoint(xUm, yUm, 0), share * flash.laserMw() * flash.nanos() / 1e6);
            }

            @Override
            public void glint(long sample, Flash flash, Glint.Kind kind, SamplePoint at, double mw) {
                add.accept(at, kind == Glint.Kind.STRAY ? 0 : mw * flash.nanos() / 1e6);
            }
        });
        return IntStream.range(0, sums.length)
                .mapToDouble(i -> i == 0 ? sums[0] : sums[i] / sums[0])
                .toArray();
    }

    @Test
    void eachFaultUnderLightFailsTheCommandDarkAndTheRigRecovers() throws InterruptedException {
        Map<String, Runnable> faults = new LinkedHashMap<>();
        faults.put("-200290", () -> Mocks.daq("mock_fail", "DAQmxIsTaskDone", 0, -200290));
        faults.put("-200292", () -> Mocks.daq("mock_fail", "DAQmxWriteAnalogF64", 0, -200292));
        faults.put("galvo_x", () -> Mocks.set("gone", 2, 1));
        faults.put("watchdog", () -> Mocks.set("expired", 1, 1));
        faults.put("interlock", () -> Mocks.set("interlock_open", 1, 1));
        try (Server server = server(true, UnaryOperator.identity());
                var client = new Client(server.broker(), new Topics("sim"))) {
            faults.forEach((words, fault) -> {
                done(client, "'type': 'reset'");
                done(client, "'type': 'arm', 'lease_ms': 60000");
                var reply = send(client, "'type': 'stimulate', 'duration_ms': 60000, 'targets': " + CELLS);
                Mocks.await(() -> Mocks.modulatorVolts() > 0 && Mocks.isShutterOpen());
                fault.run();
                assertThat(reply.join().get("status").asString()).isEqualTo("failed");
                assertThat(reply.join().get("error").toString()).containsIgnoringCase(words);
                Mocks.assertDark();
                Mocks.set("gone", 2, 0);
            });
        }
        Mocks.assertReleased();
    }
}

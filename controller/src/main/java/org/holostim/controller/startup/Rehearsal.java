package org.holostim.controller.startup;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.Inheritance;
import org.holostim.controller.journal.MemoryJournal;
import org.holostim.controller.json.Json;
import org.holostim.controller.loop.Input;
import org.holostim.controller.loop.Setup;
import org.holostim.controller.loop.VirtualLoop;
import org.holostim.controller.mqtt.Broker;
import org.holostim.controller.mqtt.Client;
import org.holostim.controller.mqtt.Login;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Topics;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.rig.Rig;
import tools.jackson.databind.node.ObjectNode;

/** Sends commands to a throwaway controller on a small simulated rig, so that their code is loaded and compiled. */
final class Rehearsal {
    private static final int STIMULI = 40;
    private static final int TARGETS = 100;
    private static final int SEQUENCE_STEPS = 200;

    private final RigFile small;

    Rehearsal(Rig real) {
        small = RigFile.parse("""
                slm = { width_px = 160, height_px = 160, pupil_px = 160, settle_ms = 0.1, refresh_hz = 2000 }
                optics.block_radius_um = 0
                laser.shutter_open_ms = 0.1
                lines.frame_clock = true
                limits.average_power_mw = 1e6
                """, "the warm-up rig")
                .withDefocus(real.optics().objective().defocus());
    }

    private static String stimulus(int number) {
        List<Target> targets = Patterns.cloud(TARGETS, number);
        return (number % 8 == 0
                        ? Commands.prepare("c" + number, targets)
                        : Commands.stimulate("c" + number, targets, 0.1))
                .toString();
    }

    /**
     * Goes through an embedded broker of its own on loopback, whose password nobody else has.
     *
     * @param done is told before the broker is shut down, which mostly waits
     */
    void overBroker(CountDownLatch kernelIsWarm, Runnable done) throws InterruptedException {
        var address = new Broker(
                "127.0.0.1",
                0,
                false,
                Optional.of(new Login("warm-up", UUID.randomUUID().toString())),
                Optional.empty());
        try (var journal = TemporaryFolder.create();
                var server = new Server(new Server.Options(small, journal.path(), address, true, Backend.CPU))) {
            server.startCold(UnaryOperator.identity());
            try (var client = new Client(server.broker(), new Topics(small.rig().name()))) {
                client.call("arm", Commands.arm("arm", 60_000).toString());

                kernelIsWarm.await();
                for (int i = 0; i < STIMULI; i++) {
                    client.call("c" + i, stimulus(i));
                }
                done.run();
            }
        }
    }

    void stimuli() {
        onVirtualTime((loop, clock) -> {
            for (int i = 0; i < STIMULI; i++) {
                loop.handle(Input.Message.of(stimulus(i)));
                loop.runUntil(clock.nowNanos() + Nanos.ofMillis(20));
            }
        });
    }

    void sequence() {
        List<ObjectNode> steps = IntStream.range(0, SEQUENCE_STEPS)
                .mapToObj(step -> Commands.step(
                                List.of(new Target(30 + step % 10, 20, 0, 1), new Target(-30, 50, 10, 1)), 3)
                        .put("at_ms", 10 * step))
                .toList();
        onVirtualTime((loop, clock) -> {
            loop.handle(Input.Message.of(Commands.sequence("sequence", steps).toString()));
            loop.runUntil(clock.nowNanos() + Nanos.ofMillis(10 * SEQUENCE_STEPS + 100));
        });
    }

    private void onVirtualTime(BiConsumer<VirtualLoop, VirtualClock> commands) {
        try (Solver solver = Backend.onCores(small.rig(), 1)) {
            var clock = new VirtualClock(Instant.EPOCH);
            Devices devices = Simulation.devices(small, clock, () -> {});
            var journal = new MemoryJournal((_, _, record) -> Json.MAPPER.writeValueAsBytes(record));
            var loop = new VirtualLoop(
                    new Setup(small.rig(), devices, solver, journal, Inheritance.none(), (_, _) -> {}, "warm-up"),
                    clock,
                    VirtualLoop.Pacing.INSTANT);
            loop.handle(Input.Message.of(Commands.arm("arm", 60_000).toString()));
            commands.accept(loop, clock);
        }
    }
}

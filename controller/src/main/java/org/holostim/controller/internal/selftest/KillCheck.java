package org.holostim.controller.internal.selftest;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.selftest.Finding;
import org.holostim.controller.startup.Rack;
import org.holostim.controller.startup.Simulation;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.daqmx.DaqDevices;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Probes;
import org.holostim.drivers.wiring.DaqWiring;
import org.holostim.drivers.wiring.Signal;

/** Finds out whether the shutter's watchdog outlives its process, which no document of the boards says. */
public final class KillCheck {
    private static final String NAME = "watchdog after a kill";
    private static final long START_SECONDS = 60;

    /** The blade needs some time too. */
    private static final double SLACK_MS = 100;

    private KillCheck() {}

    /**
     * No device may be open in this process. The shutter is closed again afterwards, whatever came of it.
     *
     * @param path the rig's own file, if the user has asked for this check
     */
    public static Finding run(RigFile file, Optional<Path> path) {
        DaqWiring daq = file.wiring().daq();
        if (path.isEmpty() || !daq.has(Signal.SHUTTER_SENSE)) {
            return new Finding(
                    NAME,
                    Finding.Verdict.SKIP,
                    daq.has(Signal.SHUTTER_SENSE)
                            ? "with the laser off, --kill would test it"
                            : "daqmx.shutter_sense is not wired");
        }
        RigClock clock = RigClock.system();
        try {
            return openAndKill(path.get()).orElseGet(() -> watch(file, clock));
        } catch (DeviceException e) {
            return failed(String.valueOf(e.getMessage()));
        } finally {
            Rack.open(file, clock).close();
        }
    }

    /** The result is empty if the child was killed with the blade open. */
    private static Optional<Finding> openAndKill(Path rig) {
        Process child;
        try {
            child = new ProcessBuilder(
                            Path.of(System.getProperty("java.home"), "bin", "java")
                                    .toString(),
                            "--enable-native-access=ALL-UNNAMED",
                            "-cp",
                            System.getProperty("java.class.path"),
                            ShutterHolder.class.getName(),
                            rig.toString())
                    .redirectErrorStream(true)
                    .start();
        } catch (IOException e) {
            return Optional.of(failed("cannot start a second process: " + Problem.reason(e)));
        }
        CompletableFuture.delayedExecutor(START_SECONDS, TimeUnit.SECONDS).execute(child::destroyForcibly);
        try (Stream<String> lines = child.inputReader().lines()) {
            return lines.anyMatch(ShutterHolder.OPEN::equals)
                    ? Optional.empty()
                    : Optional.of(failed("the second process never saw the blade open, so nothing was shown"));
        } finally {
            child.destroyForcibly().onExit().join();
        }
    }

    /** It takes only the switch's line, since writing the shutter's would hide what the watchdog does. */
    private static Finding watch(RigFile file, RigClock clock) {
        long killedNanos = clock.nowNanos();
        DaqWiring all = file.wiring().daq();
        var switchAlone = new DaqWiring(
                all.library(),
                Map.of(Signal.SHUTTER_SENSE, all.name(Signal.SHUTTER_SENSE)),
                true,
                true,
                true,
                1,
                1,
                all.inputRangeVolts(),
                true);
        double allowedMs = 1.25 * file.rig().supervision().watchdogMs() + SLACK_MS;
        var none = new Probes(Optional.empty(), Optional.empty(), Optional.empty(), false, Optional.empty());
        try (var boards = new DaqDevices(
                switchAlone, file.rig(), Simulation.devices(file, clock, () -> {}), none, clock, _ -> {})) {
            BooleanSupplier isOpen = boards.probes().bladeIsOpen().orElseThrow();
            while (true) {
                double ms = Nanos.toMillis(clock.nowNanos() - killedNanos);
                if (!isOpen.getAsBoolean()) {
                    return new Finding(
                            NAME,
                            Finding.Verdict.PASS,
                            "the blade was seen closed " + Math.round(ms) + " ms after its process was killed");
                }
                if (ms > allowedMs) {
                    return failed(
                            "the blade was still open " + Math.round(ms)
                                    + " ms after its process was killed; a crash would leave the laser on, so fit an external timer");
                }
                LockSupport.parkNanos(1_000_000);
            }
        }
    }

    private static Finding failed(String why) {
        return new Finding(NAME, Finding.Verdict.FAIL, why);
    }
}

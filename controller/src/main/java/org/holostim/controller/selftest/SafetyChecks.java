package org.holostim.controller.selftest;

import static org.holostim.controller.selftest.Finding.ms;

import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.holostim.controller.safety.LightSwitch;
import org.holostim.controller.selftest.Finding.Result;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Interlock;

/** The shutter, its watchdog and the interlock. */
record SafetyChecks(Jig jig) {
    /** For polling a line from software. */
    private static final long SLACK_NANOS = 5_000_000;

    Result shutter(boolean mayOpen) {
        BooleanSupplier isOpen = jig.probes().bladeIsOpen().orElse(null);
        if (isOpen != null
                && jig.await(() -> !isOpen.getAsBoolean(), jig.patienceNanos()).isEmpty()) {
            return Result.fail("the blade is open, although it was told to close; check daqmx.shutter_open_high");
        }
        if (!mayOpen) {
            return Result.skip(
                    (isOpen == null ? "told to close" : "the blade is closed") + "; --open-shutter would test it");
        }
        long allowedNanos = Nanos.ofMillis(jig.rig().laser().shutterOpenMs());
        jig.light().openShutter();
        OptionalLong opened = jig.await(
                () -> jig.light().feedWatchdog() && isOpen != null && isOpen.getAsBoolean(),
                isOpen == null ? jig.light().watchdogNanos() : allowedNanos + jig.patienceNanos());
        jig.light().dark().ifPresent(failure -> {
            throw new DeviceException(failure);
        });
        if (isOpen == null) {
            return Result.skip("told to open and close; without daqmx.shutter_sense, only you can tell whether it did");
        }
        OptionalLong closed = jig.await(() -> !isOpen.getAsBoolean(), jig.patienceNanos());
        if (opened.isEmpty() || closed.isEmpty()) {
            return Result.fail(
                    opened.isEmpty() ? "the blade did not open" : "the blade did not close; switch the laser off");
        }
        return Result.of(
                opened.getAsLong() <= allowedNanos + SLACK_NANOS,
                "opened in " + ms(opened.getAsLong()) + ", closed in " + ms(closed.getAsLong()),
                "raise laser.shutter_open_ms");
    }

    Result watchdog() {
        if (jig.probes().watchdog().isEmpty()) {
            return Result.skip("the shutter's board has none, so nothing closes it after a crash");
        }
        var timer = new LightSwitch(
                jig.devices().withShutter(jig.probes().watchdog().get()),
                jig.rig().supervision());
        long timeoutNanos = timer.watchdogNanos();
        try {
            timer.openShutter();
            if (jig.await(() -> !timer.feedWatchdog(), timeoutNanos * 3 / 2).isPresent()) {
                return Result.fail("it expired while it was being fed");
            }
            jig.pause(timeoutNanos * 5 / 4);
            return timer.feedWatchdog()
                    ? Result.fail("it had not expired " + ms(timeoutNanos * 5 / 4) + " after it was last fed")
                    : new Result(
                            Finding.Verdict.PASS,
                            "held while fed, and had expired " + ms(timeoutNanos * 5 / 4) + " after");
        } finally {
            timer.dark().ifPresent(failure -> {
                throw new DeviceException(failure);
            });
        }
    }

    /** With a wait, somebody has to open and close the circuit, which alone shows that it is not bridged. */
    Result interlock(long waitNanos, Consumer<String> prompt) {
        Interlock interlock = jig.devices().interlock();
        if (!interlock.isClosed()) {
            return Result.fail("the circuit is open, so the rig cannot be armed");
        }
        if (waitNanos == 0) {
            return new Result(Finding.Verdict.PASS, "closed; --interlock-s would test that it opens");
        }
        prompt.accept("open the interlock now");
        if (jig.await(() -> !interlock.isClosed(), waitNanos).isEmpty()) {
            return Result.fail("it was never seen to open");
        }
        prompt.accept("close it again");
        return Result.of(
                jig.await(interlock::isClosed, waitNanos).isPresent(), "seen to open", "but not to close again");
    }
}

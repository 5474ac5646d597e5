package org.holostim.drivers.daqmx;

import com.sun.jna.Pointer;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.ToIntBiFunction;
import org.holostim.drivers.device.Attempts;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.wiring.DaqWiring;
import org.holostim.drivers.wiring.Signal;

/** Makes dark whatever outputs a killed controller has left live. A line that fails does not keep the others from being tried. */
record Blackout(Daqmx daq, DaqWiring wiring) {
    /** The watchdog is armed only to clear an expiry, and is stopped again at once. */
    private static final long TIMER_NANOS = 500_000_000;

    /** A running controller holds the shutter's line, and going dark would cut into its stimulus behind its back. */
    static void claim(Line shutter) {
        try {
            shutter.claim();
        } catch (DaqException e) {
            // Any other error comes up again once the outputs are dark.
            if (e.isTaken()) {
                throw new DeviceException("another controller or program is using the boards: " + e.getMessage());
            }
        }
    }

    void run() {
        try (Line shutter = wiring.has(Signal.SHUTTER) ? Line.output(daq, wiring, Signal.SHUTTER) : null) {
            Optional<Line> wired = Optional.ofNullable(shutter);
            wired.ifPresent(Blackout::claim);
            Attempts.all(
                    () -> wired.ifPresent(this::close),
                    () -> zero(Signal.MODULATOR),
                    () -> rest(Signal.DDS, SafeLevels.DDS_AT_REST),
                    () -> rest(Signal.LIGHT, 0),
                    () -> zero(Signal.POWER_COPY));
        }
    }

    private void close(Line shutter) {
        Runnable write = () -> shutter.insist(!wiring.shutterOpenHigh());
        try {
            write.run();
        } catch (DeviceException e) {
            // An expired watchdog refuses this until it is cleared. Any other cause fails the second write too.
        }
        // A timer that a killed process left running would expire later, and then block the next controller's writes.
        Attempts.all(() -> Watchdog.probe(daq, wiring, TIMER_NANOS).ifPresent(Watchdog::abandon), write);
    }

    private void zero(Signal signal) {
        write(
                signal,
                (api, handle) -> api.createAOVoltageChan(handle, wiring.name(signal), "", -1, 1, Api.VOLTS, null),
                SafeLevels.volts(0));
    }

    private void rest(Signal signal, int word) {
        write(
                signal,
                (api, handle) -> api.createDOChan(handle, wiring.name(signal), "", Api.ALL_LINES),
                SafeLevels.word(word));
    }

    private void write(Signal signal, ToIntBiFunction<Api, Pointer> channel, Consumer<Task> level) {
        if (wiring.has(signal)) {
            try (var task = new OnDemand(daq, Channels.role(List.of(signal)), made -> made.call(channel))) {
                task.insist(level);
            }
        }
    }
}

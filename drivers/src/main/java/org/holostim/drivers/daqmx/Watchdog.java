package org.holostim.drivers.daqmx;

import java.util.Optional;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Shutter;
import org.holostim.drivers.wiring.DaqWiring;
import org.holostim.drivers.wiring.Signal;
import org.jspecify.annotations.Nullable;

/** A board's timer, which sets the shutter's line to closed when it is not reset in time. Its owner serialises the calls. */
final class Watchdog {
    private static final long PROBE_NANOS = 1_000_000_000;

    private final Daqmx daq;
    private final DaqWiring wiring;
    private @Nullable Task task;

    private Watchdog(Daqmx daq, DaqWiring wiring) {
        this.daq = daq;
        this.wiring = wiring;
    }

    /** Empty if the board has none. It also clears an expiry that a killed process left, which blocks all writes. */
    static Optional<Watchdog> probe(Daqmx daq, DaqWiring wiring) {
        var watchdog = new Watchdog(daq, wiring);
        try {
            watchdog.arm(PROBE_NANOS);
            watchdog.disarm();
            return Optional.of(watchdog);
        } catch (DaqException e) {
            if (e.code != Api.NO_WATCHDOG) {
                throw e;
            }
            return Optional.empty();
        }
    }

    void arm(long timeoutNanos) {
        disarm();
        var made = new Task(
                daq,
                "the shutter's watchdog",
                (api, handle) ->
                        api.createWatchdogTimerTaskEx(wiring.board(Signal.SHUTTER), "", handle, timeoutNanos / 1e9));
        try {
            int[] closed = {wiring.shutterOpenHigh() ? Api.LOW : Api.HIGH};
            // Whether a board starts a timer over an old expiry is not documented, so that is cleared both before and
            // after.
            made.call((api, handle) -> Math.max(0, api.controlWatchdogTask(handle, Api.CLEAR_EXPIRATION)));
            made.call((api, handle) -> api.cfgWatchdogDOExpirStates(handle, wiring.name(Signal.SHUTTER), closed, 1));
            made.call(Api::startTask);
            made.call((api, handle) -> api.controlWatchdogTask(handle, Api.CLEAR_EXPIRATION));
        } catch (DeviceException e) {
            made.close();
            throw e;
        }
        task = made;
    }

    /** False if it has expired, or is not armed. */
    boolean feed() {
        if (task == null || task.get(Api::getWatchdogHasExpired) != 0) {
            return false;
        }
        try {
            task.call((api, handle) -> api.controlWatchdogTask(handle, Api.RESET_TIMER));
            return true;
        } catch (DaqException e) {
            if (e.code != Api.RESET_AFTER_EXPIRY) {
                throw e;
            }
            return false;
        }
    }

    void disarm() {
        try (Task armed = task) {
            task = null;
            if (armed != null) {
                armed.call((api, handle) -> api.controlWatchdogTask(handle, Api.CLEAR_EXPIRATION));
            }
        }
    }

    /** Leaves any expiry in force. */
    void abandon() {
        try (Task _ = task) {
            task = null;
        }
    }

    /** As a shutter whose line never opens, for testing the timer in the dark. */
    Shutter alone() {
        var own = new Watchdog(daq, wiring);
        return new Shutter() {
            @Override
            public synchronized void open(long watchdogNanos) {
                own.arm(watchdogNanos);
            }

            @Override
            public synchronized boolean feed() {
                return own.feed();
            }

            @Override
            public synchronized void close() {
                own.disarm();
            }
        };
    }
}

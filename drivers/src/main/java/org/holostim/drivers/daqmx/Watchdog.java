package org.holostim.drivers.daqmx;

import java.util.Optional;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Shutter;
import org.holostim.drivers.wiring.DaqWiring;
import org.holostim.drivers.wiring.Signal;
import org.jspecify.annotations.Nullable;

/** A board's timer, which sets the shutter's line to closed when it is not reset in time. Its owner serialises the calls. */
final class Watchdog {

    private final Daqmx daq;
    private final DaqWiring wiring;
    private volatile @Nullable Task task;
    private long taskNanos;
    private volatile boolean armed;

    private Watchdog(Daqmx daq, DaqWiring wiring) {
        this.daq = daq;
        this.wiring = wiring;
    }

    /** Empty if the board has none. It also clears an expiry that a killed process left, which blocks all writes. */
    static Optional<Watchdog> probe(Daqmx daq, DaqWiring wiring, long timeoutNanos) {
        var watchdog = new Watchdog(daq, wiring);
        try {
            watchdog.arm(timeoutNanos);
            watchdog.disarm();
            return Optional.of(watchdog);
        } catch (DaqException e) {
            if (e.code != Api.NO_WATCHDOG) {
                throw e;
            }
            return Optional.empty();
        }
    }

    /** The task is kept from one opening to the next, since making it would delay the light. */
    void arm(long timeoutNanos) {
        disarm();
        try {
            Task timer = task == null || taskNanos != timeoutNanos ? make(timeoutNanos) : task;
            timer.call(Api::startTask);
            timer.call((api, handle) -> api.controlWatchdogTask(handle, Api.CLEAR_EXPIRATION));
            armed = true;
        } catch (DeviceException e) {
            abandon();
            throw e;
        }
    }

    private Task make(long timeoutNanos) {
        abandon();
        var made = new Task(
                daq,
                "the shutter's watchdog",
                (api, handle) ->
                        api.createWatchdogTimerTaskEx(wiring.board(Signal.SHUTTER), "", handle, timeoutNanos / 1e9));
        task = made;
        taskNanos = timeoutNanos;
        int[] closed = {wiring.shutterOpenHigh() ? Api.LOW : Api.HIGH};
        // Whether a board starts a timer over an old expiry is not documented, so that is cleared before the start too.
        made.call((api, handle) -> Math.max(0, api.controlWatchdogTask(handle, Api.CLEAR_EXPIRATION)));
        made.call((api, handle) -> api.cfgWatchdogDOExpirStates(handle, wiring.name(Signal.SHUTTER), closed, 1));
        // Nor is whether a timer can be committed, which only saves time.
        made.call((api, handle) -> Math.max(0, api.taskControl(handle, Api.COMMIT)));
        return made;
    }

    /** Any thread may ask. A timer that cannot say is taken not to have expired. */
    boolean hasExpired() {
        Task timer = task;
        try {
            return armed && timer != null && timer.get(Api::getWatchdogHasExpired) != 0;
        } catch (DeviceException e) {
            return false;
        }
    }

    /** False if it has expired, or is not armed. */
    boolean feed() {
        Task timer = task;
        if (!armed || timer == null || timer.get(Api::getWatchdogHasExpired) != 0) {
            return false;
        }
        try {
            timer.call((api, handle) -> api.controlWatchdogTask(handle, Api.RESET_TIMER));
            return true;
        } catch (DaqException e) {
            if (e.code != Api.RESET_AFTER_EXPIRY) {
                throw e;
            }
            return false;
        }
    }

    void disarm() {
        Task timer = task;
        if (armed && timer != null) {
            try {
                timer.call((api, handle) -> api.controlWatchdogTask(handle, Api.CLEAR_EXPIRATION));
                timer.call(Api::stopTask);
                armed = false;
            } catch (DeviceException e) {
                abandon();
                throw e;
            }
        }
    }

    /** Leaves any expiry in force. */
    void abandon() {
        try (Task _ = task) {
            armed = false;
            task = null;
        }
    }

    /** As a shutter whose line never opens, for testing the timer in the dark. */
    Shutter alone() {

        return new Shutter() {
            @Override
            public synchronized void open(long watchdogNanos) {
                arm(watchdogNanos);
            }

            @Override
            public synchronized boolean feed() {
                return Watchdog.this.feed();
            }

            @Override
            public synchronized void close() {
                disarm();
            }
        };
    }
}

package org.holostim.drivers.daqmx;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Shutter;

/** The shutter's line, under the board's watchdog where it has one, and always under a thread that does the same job. */
final class DaqShutter implements Shutter {
    private static final long GUARD_POLL_NANOS = 5_000_000;

    private final Line line;
    private final boolean openHigh;
    private final Optional<Watchdog> watchdog;
    private final RigClock clock;
    private final ReentrantLock lock = new ReentrantLock();
    private final AtomicLong closings = new AtomicLong();

    /** When the shutter must close, or 0 once it has been told to. */
    private final AtomicLong deadlineNanos = new AtomicLong();

    private volatile long timeoutNanos;
    private volatile boolean mayBeOpen = true;
    private volatile boolean released;

    DaqShutter(Line line, boolean openHigh, Optional<Watchdog> watchdog, RigClock clock) {
        this.line = line;
        this.openHigh = openHigh;
        this.watchdog = watchdog;
        this.clock = clock;
    }

    void startGuard() {
        Thread.ofPlatform().daemon().name("shutter-guard").start(() -> {
            while (!released) {
                LockSupport.parkNanos(GUARD_POLL_NANOS);
                long deadline = deadlineNanos.get();
                if (deadline != 0 && clock.nowNanos() >= deadline && deadlineNanos.compareAndSet(deadline, 0)) {
                    try {
                        close();
                    } catch (DeviceException e) {
                        // The next feed returns false, and the close that follows it reports this.
                    }
                }
            }
        });
    }

    @Override
    public void open(long watchdogNanos) {
        long closingsBefore = closings.get();
        lock.lock();
        try {
            watchdog.ifPresent(timer -> timer.arm(watchdogNanos));
            timeoutNanos = watchdogNanos;
            deadlineNanos.set(clock.nowNanos() + watchdogNanos);
            mayBeOpen = true;
            if (closings.get() == closingsBefore) {
                line.write(openHigh);
            }
        } finally {
            lock.unlock();
            if (closings.get() != closingsBefore) {
                close();
            }
        }
    }

    @Override
    public boolean feed() {
        lock.lock();
        try {
            long deadline = deadlineNanos.get();
            long now = clock.nowNanos();
            return now < deadline
                    && watchdog.map(Watchdog::feed).orElse(true)
                    && deadlineNanos.compareAndSet(deadline, now + timeoutNanos);
        } finally {
            lock.unlock();
        }
    }

    /** If the line cannot be written, the watchdog stays armed, and closes it. */
    @Override
    public void close() {
        closings.incrementAndGet();
        deadlineNanos.set(0);
        boolean expired = false;
        try {
            line.insist(!openHigh);
        } catch (DaqException e) {
            // NI has four codes for a line whose watchdog has expired, so the timer itself is asked.
            expired = watchdog.filter(Watchdog::hasExpired).isPresent();
            if (!expired) {
                // Another thread may just have cleared the expiry.
                line.insist(!openHigh);
            }
        }
        if (lock.tryLock()) {
            try {
                // An open that came in between keeps its watchdog.
                if (deadlineNanos.get() == 0) {
                    mayBeOpen = false;
                    watchdog.ifPresent(Watchdog::disarm);
                    if (expired) {
                        // Clearing the expiry may have given the line its last value back.
                        line.insist(!openHigh);
                    }
                }
            } finally {
                lock.unlock();
            }
        }
    }

    /** Clearing the watchdog's task stops its timer, so for a line that would not close it is first left to run out. */
    void release() {
        released = true;
        try {
            close();
        } finally {
            if (mayBeOpen && watchdog.isPresent()) {
                for (long until = clock.nowNanos() + timeoutNanos + GUARD_POLL_NANOS; clock.nowNanos() < until; ) {
                    LockSupport.parkNanos(GUARD_POLL_NANOS);
                }
            }
            watchdog.ifPresent(Watchdog::abandon);
        }
    }
}

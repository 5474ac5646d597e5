package org.holostim.controller.loop;

import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Reason;
import org.holostim.drivers.device.Interlock;

/** Reads the interlock while the rig is armed, on a thread that does nothing else, so that no work can keep the light on. */
final class InterlockWatch implements AutoCloseable {
    private static final long POLL_NANOS = 1_000_000;

    /** Made beforehand, since a thread that asks for memory may have to wait for the collector. */
    private final Optional<Reason> opened = Optional.of(new Reason(Code.INTERLOCK, "the interlock opened"));

    private final Interlock line;
    private final BiConsumer<Reason, Runnable> trip;
    private final Thread thread;
    private volatile boolean armed;
    private volatile boolean tripped;
    private volatile boolean closed;
    private final Runnable heard;

    /** @param trip cuts the light at once, and runs its second argument when the controller has heard the reason */
    @SuppressWarnings("ThreadPriorityCheck") // Windows honours the priority, and nothing depends on it.
    InterlockWatch(Interlock line, BiConsumer<Reason, Runnable> trip) {
        this.line = line;
        this.trip = trip;
        heard = () -> tripped = false;
        thread = Thread.ofPlatform()
                .daemon()
                .name("interlock")
                .priority(Thread.MAX_PRIORITY)
                .unstarted(this::watch);
    }

    /** The deciding thread reads the line too, and a driver need not take two callers at once. */
    static Interlock oneAtATime(Interlock line) {
        var lock = new Object();
        return () -> {
            synchronized (lock) {
                return line.isClosed();
            }
        };
    }

    void start() {
        thread.start();
    }

    void setArmed(boolean now) {
        if (now != armed) {
            armed = now;
            LockSupport.unpark(thread);
        }
    }

    private void watch() {
        while (!closed) {
            if (armed && !tripped) {
                Optional<Reason> reason = read();
                if (reason.isPresent()) {
                    tripped = true;
                    trip.accept(reason.get(), heard);
                }
            }
            LockSupport.parkNanos(armed ? POLL_NANOS : Long.MAX_VALUE);
        }
    }

    private Optional<Reason> read() {
        try {
            return line.isClosed() || !armed ? Optional.empty() : opened;
        } catch (RuntimeException e) {
            return Optional.of(new Reason(Code.DEVICE, String.valueOf(e.getMessage())));
        }
    }

    @Override
    public void close() {
        closed = true;
        LockSupport.unpark(thread);
    }
}

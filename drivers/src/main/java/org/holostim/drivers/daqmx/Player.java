package org.holostim.drivers.daqmx;

import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.Attempts;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Digitiser;
import org.holostim.drivers.device.Galvos;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.wiring.Signal;
import org.jspecify.annotations.Nullable;

/** Plays waveforms on the boards. A thread streams each one, and goes dark by itself at the first error. */
final class Player implements Modulator, Galvos, Digitiser {
    private static final long POLL_NANOS = 500_000;

    /** How long a cut waits for a call into the library before it aborts the task under it. */
    private static final long PATIENCE_NANOS = 50_000_000;

    private static final double MAX_UNREAD_S = 4;

    private final Channels channels;
    private final RigClock clock;
    private final SafeLevels levels;

    /** Fair, so that a cut gets in between two chunks. */
    private final ReentrantLock lock = new ReentrantLock(true);

    private final AtomicLong cuts = new AtomicLong();
    private final AtomicReference<@Nullable DeviceException> failure = new AtomicReference<>();
    private final Queue<Block> unread = new ConcurrentLinkedQueue<>();
    private final AtomicLong unreadSamples = new AtomicLong();
    private volatile @Nullable Run run;
    private volatile Playback playback = new Playback(false, OptionalLong.empty());
    private volatile Volts held = Volts.ZERO;
    private volatile double skewUs;

    /** Both start as if a killed process had left the outputs live. */
    private volatile boolean mayBeLit = true;

    private boolean resting;

    Player(Channels channels, RigClock clock) {
        this.channels = channels;
        this.clock = clock;
        levels = new SafeLevels(channels);
    }

    /** Finds what the boards cannot do at start-up, and not in the first experiment that needs it. */
    void verify(Waveform withEveryLine) {
        try (var trial = new Run(channels, withEveryLine, held)) {
            trial.configure(channels.wiring().has(Signal.TRIGGER) ? Start.ON_TRIGGER : Start.NOW);
        }
    }

    @Override
    public void play(Waveform waveform, Start start) {
        long cutsBefore = cuts.get();
        lock.lock();
        try {
            requirePlayable(waveform, start);
            rest();
            failure.set(null);
            if (waveform.recorded()) {
                unread.clear();
                unreadSamples.set(0);
            }
            begin(new Run(channels, waveform, held), start, cutsBefore);
        } finally {
            lock.unlock();
        }
    }

    private void requirePlayable(Waveform waveform, Start start) {
        if (playback.active()) {
            throw new DeviceException("the modulator is still playing");
        }
        if (start == Start.ON_TRIGGER && !channels.wiring().has(Signal.TRIGGER)) {
            throw new DeviceException("daqmx.trigger is not wired");
        }
        waveform.requireFit(channels.rig());
    }

    private void begin(Run next, Start start, long cutsBefore) {
        run = next;
        resting = false;
        playback = new Playback(false, OptionalLong.empty());
        try {
            next.configure(start);
            next.arm();
            // A cut counts itself and then reads this flag, so one of the two sees the other.
            mayBeLit = true;
            if (cuts.get() != cutsBefore) {
                rest();
                return;
            }
            next.start(clock);
            playback = new Playback(true, OptionalLong.empty());
            Thread.ofPlatform().daemon().name("daq-stream").start(() -> stream(next));

        } catch (RuntimeException | Error e) {
            restAfter(e);
            throw e;
        }
    }

    private void stream(Run mine) {
        while (true) {
            boolean moved;
            lock.lock();
            try {
                if (!mine.equals(run)) {
                    return;
                }
                moved = mine.pump(clock, this::keep);
                boolean ended = mine.hasEnded(clock);
                held = mine.mirrors();
                skewUs = mine.skewUs();
                playback = new Playback(!ended, mine.startNanos());
                if (ended) {
                    return;
                }
            } catch (RuntimeException | Error e) {
                failure.set(
                        e instanceof DeviceException known
                                ? known
                                : new DeviceException("streaming a waveform failed: " + e));
                restAfter(e);
                return;
            } finally {
                lock.unlock();
            }
            if (!moved) {
                LockSupport.parkNanos(POLL_NANOS);
            }
        }
    }

    private void keep(Block block) {
        if (unreadSamples.addAndGet(block.samples())
                > MAX_UNREAD_S * channels.rig().laser().sampleRateHz()) {
            throw new DeviceException(
                    "recorded samples were lost, because nothing read them for " + MAX_UNREAD_S + " s");
        }
        unread.add(block);
    }

    @Override
    public Playback playback() {
        // The failure is set first, so a waveform that it ended is never seen to have ended well.
        Playback seen = playback;
        throwFailure();
        return seen;
    }

    @Override
    public Block read() {
        throwFailure();
        Block block = Objects.requireNonNullElse(unread.poll(), Block.of(0));
        unreadSamples.addAndGet(-block.samples());
        return block;
    }

    private void throwFailure() {
        DeviceException failed = failure.getAndSet(null);
        if (failed != null) {
            throw failed;
        }
    }

    @Override
    public Volts held() {
        return held;
    }

    double ddsSkewUs() {
        return skewUs;
    }

    @Override
    public void cut() {
        cuts.incrementAndGet();
        long giveUpNanos = clock.nowNanos() + PATIENCE_NANOS;
        while (!tryLock()) {
            if (!mayBeLit) {
                return;
            }
            if (clock.nowNanos() >= giveUpNanos) {
                darken(run);
                return;
            }
        }
        try {
            rest();
        } finally {
            lock.unlock();
        }
    }

    /** An interrupt must not keep the light on. */
    private boolean tryLock() {
        try {
            return lock.tryLock(POLL_NANOS, TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return lock.tryLock();
        }
    }

    private void darken(@Nullable Run running) {
        if (running != null) {
            running.closeLeader();
        }
        levels.write(Signal.MODULATOR, 0);
        mayBeLit = false;
    }

    private void restAfter(Throwable cause) {
        try {
            rest();
        } catch (DeviceException e) {
            // The outputs are then not resting, so the next cut tries again and reports it.
            cause.addSuppressed(e);
        }
    }

    /** The modulator first. The mirrors are written where they were last seen, so that {@link #held} is exact. */
    private void rest() {
        if (resting) {
            return;
        }
        Run ended = run;
        if (ended != null) {
            try {
                ended.observe(clock);
            } catch (DeviceException e) {
                // The last count will do, and a board that is gone fails the writes below.
            }
            held = ended.mirrors();
            playback = new Playback(false, ended.startNanos());
        }
        Attempts.all(
                () -> darken(ended),
                () -> Optional.ofNullable(ended).ifPresent(Run::close),
                () -> run = null,
                levels::silenceDds,
                () -> levels.write(Signal.GALVO_X, held.x()),
                () -> levels.write(Signal.GALVO_Y, held.y()));
        resting = true;
    }

    /** Also centres the mirrors, since a servo that holds one aside for days runs hot. */
    void release() {
        try (levels) {
            cut();
            // A cut does not wait for a thread that is past the modulator, and that thread still needs the other tasks.
            for (long giveUpNanos = clock.nowNanos() + 20 * PATIENCE_NANOS;
                    lock.isLocked() && clock.nowNanos() < giveUpNanos; ) {
                LockSupport.parkNanos(POLL_NANOS);
            }
            levels.write(Signal.GALVO_X, 0);
            levels.write(Signal.GALVO_Y, 0);
        }
    }
}

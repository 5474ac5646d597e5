package org.holostim.drivers.daqmx;

import static java.util.Objects.requireNonNull;

import java.util.List;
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

    /** A stream's owner asks for its progress when it needs that, so this thread has only to keep the buffers full. */
    private static final long STREAM_POLL_NANOS = 10_000_000;

    private static final long LOADING_NANOS = 2_000_000;
    private static final double MAX_UNREAD_S = 4;

    private final Channels channels;
    private final RigClock clock;
    private final SafeLevels levels;
    private final Optional<EdgeCounter> triggers;

    /** Fair, so that a cut gets in between two chunks. */
    private final ReentrantLock lock = new ReentrantLock(true);

    private final AtomicLong cuts = new AtomicLong();
    private final AtomicReference<@Nullable DeviceException> failure = new AtomicReference<>();
    private final Queue<Block> unread = new ConcurrentLinkedQueue<>();
    private final AtomicLong unreadSamples = new AtomicLong();
    private volatile @Nullable Deck deck;
    private volatile @Nullable Run run;
    private volatile long played;
    private volatile Playback playback = new Playback(false, OptionalLong.empty());
    private volatile Volts held = Volts.ZERO;
    private volatile double skewUs;

    /** Both start as if a killed process had left the outputs live. */
    private volatile boolean mayBeLit = true;

    private boolean resting;

    Player(Channels channels, Optional<EdgeCounter> triggers, RigClock clock) {
        this.triggers = triggers;
        this.channels = channels;
        this.clock = clock;
        levels = new SafeLevels(channels);
    }

    @Override
    public void prepare(Start start) {
        lock.lock();
        try {
            if (run == null) {
                var _ = ready(start);
            }
        } finally {
            lock.unlock();
        }
    }

    private Deck ready(Start start) {
        rest();
        try {
            Deck ready = deck;
            if (ready == null) {
                ready = new Deck(channels);
                deck = ready;
                ready.commit();
            }
            ready.startOn(start);
            return ready;
        } catch (RuntimeException | Error e) {
            restAfter(e);
            throw e;
        }
    }

    @Override
    public void play(Waveform waveform, Start start) {
        begin(List.of(waveform), true, start, 0);
    }

    @Override
    public long loadingNanos() {
        return LOADING_NANOS;
    }

    @Override
    public void playFrom(Waveform waveform, long notBeforeNanos) {
        begin(List.of(waveform), true, Start.NOW, notBeforeNanos);
    }

    @Override
    public boolean streams() {
        return true;
    }

    @Override
    public void stream(List<Waveform> first, boolean last) {
        begin(first, last, Start.NOW, 0);
    }

    private void begin(List<Waveform> first, boolean last, Start start, long notBeforeNanos) {
        long cutsBefore = cuts.get();
        lock.lock();
        try {
            first.forEach(waveform -> requirePlayable(waveform, start));
            failure.set(null);
            if (first.getFirst().recorded()) {
                unread.clear();
                unreadSamples.set(0);
            }
            begin(new Run(channels, ready(start), first, last, held), cutsBefore, notBeforeNanos);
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

    private void begin(Run next, long cutsBefore, long notBeforeNanos) {
        run = next;
        played = 0;
        resting = false;
        playback = new Playback(false, OptionalLong.empty());
        try {

            next.arm();
            while (clock.nowNanos() < notBeforeNanos) {
                LockSupport.parkNanos(notBeforeNanos - clock.nowNanos());
            }
            // A cut counts itself and then reads this flag, so one of the two sees the other.
            mayBeLit = true;
            if (cuts.get() != cutsBefore) {
                rest();
                return;
            }
            next.start(clock);
            playback = new Playback(true, OptionalLong.empty());
            Thread.ofPlatform().daemon().name("daq-stream").start(() -> keepPlaying(next));
        } catch (RuntimeException | Error e) {
            restAfter(e);
            throw e;
        }
    }

    private void keepPlaying(Run mine) {
        while (mine.equals(run)) {
            boolean moved;
            lock.lock();
            try {
                moved = mine.equals(run) && pump(mine);
            } finally {
                lock.unlock();
            }
            if (!moved) {
                LockSupport.parkNanos(mine.isStreamed() ? STREAM_POLL_NANOS : POLL_NANOS);
            }
        }
    }

    /** Returns whether more may be waiting. */
    private boolean pump(Run mine) {
        try {
            boolean moved = mine.pump(clock, this::keep);
            boolean ended = mine.hasEnded(clock);
            if (ended) {
                mine.stop();
                mayBeLit = false;
                resting = true;
                run = null;
            }
            note(mine, !ended);
            return moved;
        } catch (RuntimeException | Error e) {
            fail(e);
            return false;
        }
    }

    private void note(Run seen, boolean active) {
        held = seen.mirrors();
        skewUs = seen.skewUs();
        played = seen.played();
        playback = new Playback(active, seen.startNanos());
    }

    private void fail(Throwable cause) {
        failure.set(
                cause instanceof DeviceException known
                        ? known
                        : new DeviceException("streaming a waveform failed: " + cause));
        restAfter(cause);
    }

    @Override
    public boolean extend(List<Waveform> more, boolean last) {
        more.forEach(waveform -> waveform.requireFit(channels.rig()));
        lock.lock();
        try {
            Run open = run;
            return open != null && open.extend(more, last);
        } catch (RuntimeException | Error e) {
            restAfter(e);
            throw e;
        } finally {
            lock.unlock();
        }
    }

    /** The board is asked now, since the streaming thread may not have had the processor for a while. */
    @Override
    public OptionalLong playedSamples() {
        lock.lock();
        try {
            Optional.ofNullable(run).ifPresent(this::pump);
        } finally {
            lock.unlock();
        }
        throwFailure();
        return OptionalLong.of(played);
    }

    @Override
    public OptionalLong triggerEdges() {
        return triggers.map(counter -> OptionalLong.of(counter.count())).orElse(OptionalLong.empty());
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
                darken();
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

    private void darken() {
        Optional.ofNullable(deck).ifPresent(Deck::closeLeader);
        levels.write(Signal.MODULATOR, 0);
        mayBeLit = false;
    }

    private void restAfter(Throwable cause) {
        resting = false;
        try {
            rest();
        } catch (DeviceException e) {
            // The outputs are then not resting, so the next cut tries again and reports it.
            cause.addSuppressed(e);
        }
    }

    /** Frees the channels for safe writes, the modulator first. The mirrors are written where they were last seen, so that {@link #held} is exact. */
    private void rest() {
        if (resting) {
            return;
        }
        Run ended = run;
        if (ended != null) {
            try {
                ended.observe(clock);
                if (mayBeLit) {
                    requireNonNull(deck).blank(ended.mirrors());
                }
            } catch (DeviceException e) {
                // The last count will do, and a board that is gone fails the writes below.
            }
            note(ended, false);
        }
        Attempts.all(
                this::darken,
                () -> Optional.ofNullable(deck).ifPresent(Deck::close),
                () -> {
                    run = null;
                    deck = null;
                },
                levels::restLines,
                () -> levels.write(Signal.POWER_COPY, 0),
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
            Optional.ofNullable(deck).ifPresent(Deck::close);
            levels.write(Signal.GALVO_X, 0);
            levels.write(Signal.GALVO_Y, 0);
        }
    }
}

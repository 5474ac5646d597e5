package org.holostim.controller.safety;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.holostim.controller.plan.Score;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.Shutter;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.Supervision;

/** The only way to the modulator and the shutter. Any thread may turn the light off, and none has to wait for another. */
public final class LightSwitch {
    private static final long HANGING_NANOS = 10_000_000;

    private final Modulator modulator;
    private final Shutter shutter;
    /** Made beforehand, since a thread that asks for memory may have to wait for the collector. */
    private final Runnable cut;

    private final Runnable close;

    private final long watchdogNanos;
    private final AtomicInteger holds = new AtomicInteger();
    private volatile boolean modulatorStuck;
    private volatile boolean shutterStuck;
    private long heldSinceNanos = Nanos.NEVER;

    private final RigClock clock;
    private final AtomicLong darkNanos = new AtomicLong(Nanos.NEVER);

    public LightSwitch(Devices devices, Supervision supervision) {
        this(devices, supervision, RigClock.system());
    }

    public LightSwitch(Devices devices, Supervision supervision, RigClock clock) {
        this.clock = clock;
        modulator = devices.modulator();
        shutter = devices.shutter();
        cut = modulator::cut;
        close = shutter::close;
        watchdogNanos = Nanos.ofMillis(supervision.watchdogMs());
    }

    /** Goes dark, and keeps the light off until a matching {@link #release}, by when the run loop has heard why. */
    public void hold() {
        holds.incrementAndGet();
        // The run loop goes dark again when it hears, and reports any failure then.
        var _ = dark();
    }

    public void release() {
        holds.decrementAndGet();
    }

    public boolean isHeld() {
        return holds.get() > 0;
    }

    /** Closes the shutter, which takes one write, and then cuts the modulator even if that fails. Returns a failure. */
    public Optional<String> dark() {
        Optional<String> unclosed = attempt(close);
        Optional<String> uncut = attempt(cut);
        modulatorStuck = uncut.isPresent();
        shutterStuck = unclosed.isPresent();
        if (unclosed.isEmpty()) {
            darkNanos.compareAndSet(Nanos.NEVER, clock.nowNanos());
        }
        return uncut.or(() -> unclosed);
    }

    /** Whether another thread is going dark. If that lasts, it may hang on the shutter, so this cuts the modulator. For the run loop alone. */
    public boolean yieldsToHold(long nowNanos) {
        boolean held = isHeld();
        heldSinceNanos = held ? Math.min(heldSinceNanos, nowNanos) : Nanos.NEVER;
        if (held && nowNanos - heldSinceNanos >= HANGING_NANOS) {
            var _ = attempt(cut);
        }
        return held;
    }

    /** Whether the shutter failed to close when last going dark, and so is left to its watchdog. */
    public boolean isShutterStuck() {
        return shutterStuck;
    }

    /** Whether the modulator could not be cut when last going dark, and so plays on. */
    public boolean isModulatorStuck() {
        return modulatorStuck;
    }

    /** Returns whether the shutter or the modulator failed when last going dark. */
    public boolean isStuck() {
        return shutterStuck || modulatorStuck;
    }

    /** Whether the shutter has a position switch that says that it is open, or that cannot be read. */
    public boolean mayStandOpen() {
        try {
            return shutter.isSeenOpen();
        } catch (RuntimeException e) {
            return true;
        }
    }

    /** When any thread first went dark since the shutter last opened, or {@link Nanos#NEVER}. */
    public long darkSinceNanos() {
        return darkNanos.get();
    }

    private static Optional<String> attempt(Runnable action) {
        try {
            action.run();
            return Optional.empty();
        } catch (RuntimeException e) {
            return Optional.of(String.valueOf(e.getMessage()));
        }
    }

    public void openShutter() {
        unlessHeld(() -> {
            try {
                shutter.open(watchdogNanos);
            } finally {
                darkNanos.set(Nanos.NEVER);
            }
        });
    }

    /** Leaves the shutter as it is. */
    public void cutModulator() {
        modulator.cut();
    }

    /** For a gap in a waveform, which plays on. */
    public void closeShutter() {
        shutter.close();
    }

    /** Returns what it played, whose lead may be longer than the wait. */
    public Score play(Gate.Cleared step, long waitSamples, Optional<Waveform.Mirrors> homing, Modulator.Start start) {
        Score score = Score.of(step.plan(), waitSamples, homing);
        unlessHeld(() -> modulator.play(score.waveform(), start));
        return score;
    }

    /** Does the same for light that may begin at a given time, with the device's own loading done within the wait. */
    public Score playFrom(Gate.Cleared step, long nowNanos, long readyNanos, Optional<Waveform.Mirrors> homing) {
        long notBeforeNanos = Math.clamp(readyNanos, nowNanos, nowNanos + modulator.loadingNanos());
        Score score = Score.of(
                step.plan(), step.plan().train().samplesCovering(Math.max(0, readyNanos - notBeforeNanos)), homing);
        unlessHeld(() -> modulator.playFrom(score.waveform(), notBeforeNanos));
        return score;
    }

    /** For a self-test, which needs no gate because the modulator stays at 0 V. */
    public void playDark(Waveform waveform, Modulator.Start start) {
        Track modulated = waveform.modulator();
        for (long sample = 0; sample < modulated.samples(); sample = modulated.steadyUntil(sample)) {
            if (modulated.at(sample) != 0) {
                throw new IllegalArgumentException("only a step that the gate has cleared may have light in it");
            }
        }
        unlessHeld(() -> modulator.play(waveform, start));
    }

    /** Looks again afterwards, because a hold on another thread may have cut the device just before this started it. */
    public void unlessHeld(Runnable action) {
        if (!isHeld()) {
            action.run();
            if (isHeld()) {
                var _ = dark();
            }
        }
    }

    public Modulator.Playback playback() {
        return modulator.playback();
    }

    /** False once the shutter has closed. */
    public boolean feedWatchdog() {
        return shutter.feed();
    }

    public long watchdogNanos() {
        return watchdogNanos;
    }
}

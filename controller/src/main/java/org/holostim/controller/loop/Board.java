package org.holostim.controller.loop;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.holostim.controller.plan.Score;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.safety.Gate;
import org.holostim.controller.safety.LightSwitch;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.device.Waveform;

/**
 * One run of the modulator's sample clock: what has been handed to it, and how far it has played. Samples count from the run's
 * start. It takes light only from steps that the gate has cleared, and only while nothing holds the light off.
 */
final class Board {
    private final Modulator modulator;
    private final LightSwitch light;
    private final Parts parts;
    private final double rateHz;
    private final long timeoutNanos;
    private final List<Waveform> batch = new ArrayList<>();
    private Optional<Waveform.Mirrors> homing = Optional.empty();
    private int run;
    private long end;
    private long played;
    private long begunNanos = Nanos.NEVER;
    private long originNanos;
    private long movedNanos;
    private boolean dated;
    private boolean active;
    private boolean closed;
    private boolean single;

    Board(Parts parts) {
        this.parts = parts;
        modulator = parts.setup().devices().modulator();
        light = parts.lightSwitch();
        rateHz = parts.setup().rig().laser().sampleRateHz();
        timeoutNanos = Nanos.ofMillis(parts.setup().rig().supervision().deviceTimeoutMs());
    }

    boolean streams() {
        return modulator.streams();
    }

    void prepare(Modulator.Start start) {
        modulator.prepare(start);
    }

    /** Lays out a new run, as if it began now. It really begins a little later, and is dated once the board has said when. */
    void reset() {
        run++;
        end = 0;
        played = 0;
        batch.clear();
        begunNanos = Nanos.NEVER;
        dated = false;
        closed = false;
        homing = parts.planner().homing(parts.setup().devices().galvos());
        originNanos = parts.clock().nowNanos();
    }

    int run() {
        return run;
    }

    /** Whether it is playing, or waiting for its trigger. */
    boolean isActive() {
        return active;
    }

    boolean isDated() {
        return dated;
    }

    /** Whether it has been told that nothing more will come. */
    boolean isClosed() {
        return closed;
    }

    /** Whether it had all of its waveforms from the start, and so cannot have run out. */
    boolean isSingle() {
        return single;
    }

    /** The sample after the last that has been added. */
    long end() {
        return end;
    }

    long played() {
        return played;
    }

    long nanosAt(long sample) {
        return originNanos + Math.round(sample * 1e9 / rateHz);
    }

    /** The result keeps its fraction. */
    double sampleAt(long nanos) {
        return (nanos - originNanos) * rateHz / 1e9;
    }

    long firstSampleFrom(long nanos) {
        return (long) Math.ceil(sampleAt(nanos) - 1e-6);
    }

    /** The least darkness that a step needs before its light, if it comes next. */
    long leadSamples(Gate.Cleared step) {
        return Score.of(step.plan(), 0, homing).leadSamples();
    }

    boolean needsHoming() {
        return homing.isPresent();
    }

    void addHoming() {
        Waveform.Mirrors home = homing.orElseThrow();
        homing = Optional.empty();
        add(new Waveform(rateHz, Track.level(0, home.x().samples()), Optional.of(home), Optional.empty(), false));
    }

    /** Returns the step's onset, which is no sooner than asked. */
    long addStep(Gate.Cleared step, long onsetSample) {
        Score score = Score.of(step.plan(), Math.max(0, onsetSample - end), homing);
        homing = Optional.empty();
        long onset = end + score.leadSamples();
        add(score.waveform());
        return onset;
    }

    void addDarknessUpTo(long sample) {
        if (sample > end) {
            // A board needs two samples to start.
            add(new Waveform(rateHz, Track.level(0, Math.max(sample, 2) - end)));
        }
    }

    /** An edge to the SLM, at the present end. */
    void addFlip(long samples) {
        add(new Waveform(rateHz, Track.level(0, samples)).flippingAt(0));
    }

    private void add(Waveform waveform) {
        batch.add(waveform);
        end += waveform.samples();
    }

    /** Hands over what has been added. If that is too late, the next {@link #poll} finds that the run has ended without it. */
    void flush(boolean last, Modulator.Start start) {
        if (batch.isEmpty() && !(last && active && !closed)) {
            return;
        }
        List<Waveform> waveforms = List.copyOf(batch);
        batch.clear();
        closed = last;
        light.unlessHeld(() -> {
            if (active) {
                var _ = modulator.extend(waveforms, last);
                return;
            }
            single = last;
            active = true;
            begunNanos = parts.clock().nowNanos();
            movedNanos = start == Modulator.Start.NOW ? begunNanos : Nanos.NEVER;
            if (last && waveforms.size() == 1) {
                modulator.play(waveforms.getFirst(), start);
            } else {
                modulator.stream(waveforms, last);
            }
        });
    }

    void poll() {
        if (!active) {
            return;
        }
        long askedNanos = parts.clock().nowNanos();
        OptionalLong counted = modulator.playedSamples();
        Modulator.Playback playback = modulator.playback();
        // A count from before the end would miss the last samples.
        counted = playback.active() ? counted : modulator.playedSamples();
        active = playback.active();
        // A start from before this run is that of the last one, when a fault kept this one from playing.
        if (dated || playback.startNanos().orElse(-1) >= begunNanos) {
            originNanos = playback.startNanos().orElse(originNanos);
            dated = true;
            long count = counted.orElse(Math.min(
                    end, (long) sampleAt(active ? askedNanos : parts.clock().nowNanos() + 1)));
            movedNanos = count > played ? askedNanos : movedNanos;
            played = count;
        }
    }

    /** @throws Trip if its clock has stood still for too long */
    void requireProgress() {
        if (active && movedNanos != Nanos.NEVER && parts.clock().nowNanos() - movedNanos > timeoutNanos) {
            throw new Trip(Code.DEVICE, "the modulator did not finish its waveform in time");
        }
    }

    /** A board that cannot say how far it got, or could not be stopped, is taken to begin at once and play everything. */
    void assumeAllPlayed() {
        if (begunNanos != Nanos.NEVER) {
            originNanos = dated ? originNanos : begunNanos;
            dated = true;
            played = end;
        }
    }
}

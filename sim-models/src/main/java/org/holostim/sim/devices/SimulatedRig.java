package org.holostim.sim.devices;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.device.Digitiser;
import org.holostim.drivers.device.FrameCounter;
import org.holostim.drivers.device.Galvos;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.device.Probes;
import org.holostim.drivers.device.Shutter;
import org.holostim.drivers.device.Slm;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.Timing;
import org.holostim.drivers.rig.Truth;
import org.holostim.sim.tissue.Glow;
import org.jspecify.annotations.Nullable;

/**
 * Every device of a rig, simulated on its clock. The devices only note what happened when; optics are for whoever
 * receives the exposures, so they cost a live controller nothing.
 */
public final class SimulatedRig {
    private final Rig rig;
    private final Truth truth;
    private final RigClock clock;
    private final Consumer<Exposure> sample;
    private final SimulatedLaser laser;
    private final Specimen specimen;
    private final Devices devices;
    private final SimulatedPanel panel;
    private final List<Long> latchedFrames = new ArrayList<>();
    private long zeroFrame;
    private long singleTriggers;
    private BiConsumer<Long, Long> shutterWatcher = (_, _) -> {};
    private long reportedNanos;
    private long offeredNanos;
    private long recordedSamples;
    private Optional<Glow> glow = Optional.empty();
    private @Nullable Waveform recording;
    private boolean recordingPlays;
    private volatile boolean interlockClosed = true;

    /** With the tissue simulated on the thread that reads the photomultiplier. */
    public SimulatedRig(Rig rig, Truth truth, RigClock clock, Consumer<Exposure> sample) {
        this(rig, truth, clock, sample, Runnable::run);
    }

    /**
     * Makes the devices.
     *
     * @param sample receives all light, once it has ended or the SLM is about to change
     * @param tissueThread simulates the tissue, one task at a time
     */
    public SimulatedRig(Rig rig, Truth truth, RigClock clock, Consumer<Exposure> sample, Executor tissueThread) {
        specimen = new Specimen(rig, truth, tissueThread);
        this.rig = rig;
        this.truth = truth;
        this.clock = clock;
        this.sample = sample;
        laser = new SimulatedLaser(rig.laser());
        panel = new SimulatedPanel(rig);
        devices = new Devices(
                new LiquidCrystal(),
                new PockelsCell(),
                new Blade(),
                () -> interlockClosed,
                new FrameClock(),
                this::held,
                this::digitise);
    }

    /** With all light so far waiting in it. */
    public synchronized Specimen specimen() {
        offer(catchUp());
        return specimen;
    }

    public Devices devices() {
        return devices;
    }

    /** Its shutter has no position switch, and is its own watchdog's stand-in, since no real light passes it. */
    public Probes probes() {
        return new Probes(
                Optional.of(this::trigger),
                Optional.empty(),
                Optional.of(devices.shutter()),
                rig.galvos().isPresent(),
                Optional.empty());
    }

    /** The line only informs the controller: nothing here cuts the light for it. */
    public void setInterlockClosed(boolean closed) {
        interlockClosed = closed;
    }

    /** Reports the start and end of each stretch in which the shutter was open. Outside the flashes, the modulator's leak passes then. */
    public synchronized void watchShutter(BiConsumer<Long, Long> watcher) {
        shutterWatcher = watcher;
    }

    /** The frame that the SLM was last given or flipped to. A watcher of the shutter sees the one that its stretch lit. */
    public synchronized PhaseFrame frame() {
        return panel.frame();
    }

    /** One edge on the trigger line. */
    public synchronized void trigger() {
        singleTriggers++;
        laser.trigger(catchUp());
    }

    /** Whether light is entering the optics at this moment. */
    public synchronized boolean isLit() {
        long now = catchUp();
        return laser.shot(now, now + 1)
                .filter(shot -> shot.onsetNanos().isPresent())
                .isPresent();
    }

    /** Passes on the light that has not been reported yet, and returns the time up to which that is. */
    public synchronized long report() {
        return reportUpTo(catchUp());
    }

    /** The board plays on between calls, so each call first lets it change the frame and the waveform as it would have. Returns the time. */
    private long catchUp() {
        long now = clock.nowNanos();
        for (long event = laser.nextEventNanos(); event <= now; event = laser.nextEventNanos()) {
            latchFrames(reportUpTo(event));
            if (laser.passEvent()) {
                panel.edge(event);
                glow = Optional.empty();
            }
        }
        latchFrames(now);
        return now;
    }

    private void latchFrames(long nanos) {
        if (rig.lines().frameClock()) {
            laser.forEachRise(nanos, rise -> latchedFrames.add(frameAt(rise)));
        }
    }

    private long frameAt(long nanos) {
        return (long) (nanos * truth.imagingFrameHz() / 1e9) - zeroFrame;
    }

    private long reportUpTo(long now) {
        Optional<Shot> lit =
                laser.shot(reportedNanos, now).filter(shot -> shot.onsetNanos().isPresent());
        laser.whenClear(reportedNanos, now, shutterWatcher);
        reportedNanos = now;
        lit.ifPresent(shot -> sample.accept(panel.exposure(shot, Nanos.ofMillis(truth.settleMs()))));
        offer(now);
        return now;
    }

    /** A sample that is still being held belongs to the next offer, so that none is recorded in two parts. */
    private void offer(long now) {
        long played = recordingPlays ? laser.played(now) : recordedSamples;
        Modulator.Playback playback = laser.playback(now);
        long until =
                recordingPlays && playback.active() && playback.startNanos().isPresent()
                        ? playback.startNanos().getAsLong()
                                + requireNonNull(recording).nanosAt(played)
                        : now;
        laser.shot(offeredNanos, until)
                .filter(shot -> played > recordedSamples || shot.onsetNanos().isPresent())
                .ifPresent(shot -> {
                    glow = glow.or(() -> specimen.glow(panel.frame()));
                    specimen.offer(shot, glow, recordedSamples, played);
                    recordedSamples = played;
                });
        offeredNanos = until;
    }

    private synchronized Galvos.Volts held() {
        return laser.held(catchUp());
    }

    private synchronized Digitiser.Block digitise() {
        offer(catchUp());
        return recording == null ? Digitiser.Block.of(0) : specimen.read(recording);
    }

    /** Counts the edges of {@code trigger_hz} so far. */
    private long triggersBy(long nanos) {
        long edges = (long) (nanos * truth.triggerHz() / 1e9);
        return triggerNanos(edges + 1) <= nanos ? edges + 1 : edges;
    }

    private long triggerNanos(long edge) {
        return truth.triggerHz() == 0 ? Nanos.NEVER : (long) (edge * 1e9 / truth.triggerHz());
    }

    private synchronized <T> T now(LongFunction<T> reading) {
        return reading.apply(catchUp());
    }

    private synchronized void change(LongConsumer action) {
        action.accept(catchUp());
    }

    private final class FrameClock implements FrameCounter {
        @Override
        public long currentFrame() {
            return now(SimulatedRig.this::frameAt);
        }

        @Override
        public boolean latches() {
            return rig.lines().frameClock();
        }

        @Override
        public List<Long> latched() {
            return now(_ -> {
                List<Long> taken = List.copyOf(latchedFrames);
                latchedFrames.clear();
                return taken;
            });
        }

        @Override
        public void zero() {
            change(nanos -> zeroFrame += frameAt(nanos));
        }
    }

    private final class LiquidCrystal implements Slm {
        private Optional<Timing> timing = Optional.empty();

        @Override
        public void show(PhaseFrame frame) {
            synchronized (SimulatedRig.this) {
                long began = clock.nowNanos();
                panel.requireSize(frame);
                panel.show(frame, report());
                glow = Optional.empty();
                long written = clock.nowNanos();
                timing = Optional.of(new Timing(written - began, Math.max(0, panel.flipNanos() - written)));
            }
        }

        @Override
        public Optional<Timing> timing() {
            return timing;
        }

        @Override
        public boolean takesEdges() {
            return rig.timing().flipTriggered();
        }

        @Override
        public void load(PhaseFrame frame) {
            panel.requireSize(frame);
            change(_ -> panel.load(frame));
        }

        @Override
        public void store(int index, int count, PhaseFrame frame) {
            panel.requireSize(frame);
            change(_ -> panel.store(index, frame));
        }

        @Override
        public void stepThrough(int count) {
            change(_ -> panel.stepThrough(count));
        }
    }

    private final class PockelsCell implements Modulator {
        @Override
        public void play(Waveform waveform, Start start) {
            begin(List.of(waveform), true, start);
        }

        @Override
        public boolean streams() {
            return true;
        }

        @Override
        public void stream(List<Waveform> first, boolean last) {
            begin(first, last, Start.NOW);
        }

        private void begin(List<Waveform> first, boolean last, Start start) {
            synchronized (SimulatedRig.this) {
                first.forEach(waveform -> waveform.requireFit(rig));
                long now = report();
                laser.play(first, last, now, start == Start.NOW ? now : triggerNanos(triggersBy(now) + 1));
                recordingPlays = first.getFirst().recorded();
                recording = recordingPlays ? first.getFirst() : recording;
                recordedSamples = 0;
            }
        }

        @Override
        public boolean extend(List<Waveform> more, boolean last) {
            more.forEach(waveform -> waveform.requireFit(rig));
            return now(_ -> laser.extend(more, last));
        }

        @Override
        public OptionalLong playedSamples() {
            return OptionalLong.of(now(laser::playedInAll));
        }

        @Override
        public OptionalLong triggerEdges() {
            return OptionalLong.of(now(nanos -> singleTriggers + triggersBy(nanos)));
        }

        @Override
        public Playback playback() {
            return now(laser::playback);
        }

        @Override
        public void cut() {
            synchronized (SimulatedRig.this) {
                laser.cut(catchUp());
                report();
            }
        }
    }

    private final class Blade implements Shutter {
        @Override
        public void open(long watchdogNanos) {
            synchronized (SimulatedRig.this) {
                laser.open(report(), watchdogNanos);
            }
        }

        @Override
        public boolean feed() {
            synchronized (SimulatedRig.this) {
                return laser.feed(clock.nowNanos());
            }
        }

        @Override
        public void close() {
            synchronized (SimulatedRig.this) {
                laser.close(catchUp());
                report();
            }
        }
    }
}

package org.holostim.sim.devices;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.device.Digitiser;
import org.holostim.drivers.device.Galvos;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.device.Probes;
import org.holostim.drivers.device.Shutter;
import org.holostim.drivers.device.Slm;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.Rig;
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
    private PhaseFrame before;
    private PhaseFrame after;
    private long flipNanos = Long.MIN_VALUE / 2;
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
        before = PhaseFrame.blank(rig.slm());
        after = PhaseFrame.blank(rig.slm());
        devices = new Devices(
                new LiquidCrystal(),
                new PockelsCell(),
                new Blade(),
                () -> interlockClosed,
                () -> (long) (clock.nowNanos() * truth.imagingFrameHz() / 1e9),
                this::held,
                this::digitise);
    }

    /** With all light so far waiting in it. */
    public synchronized Specimen specimen() {
        offer(clock.nowNanos());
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

    /** One edge on the trigger line. */
    public synchronized void trigger() {
        laser.trigger(clock.nowNanos());
    }

    /** Whether light is entering the optics at this moment. */
    public synchronized boolean isLit() {
        long now = clock.nowNanos();
        return laser.shot(now, now + 1)
                .filter(shot -> shot.onsetNanos().isPresent())
                .isPresent();
    }

    /** Passes on the light that has not been reported yet, and returns the time up to which that is. */
    public synchronized long report() {
        long now = clock.nowNanos();
        Optional<Shot> lit =
                laser.shot(reportedNanos, now).filter(shot -> shot.onsetNanos().isPresent());
        laser.whenClear(reportedNanos, now, shutterWatcher);
        reportedNanos = now;
        lit.ifPresent(
                shot -> sample.accept(new Exposure(shot, before, after, flipNanos, Nanos.ofMillis(truth.settleMs()))));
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
                    glow = glow.or(() -> specimen.glow(after));
                    specimen.offer(shot, glow, recordedSamples, played);
                    recordedSamples = played;
                });
        offeredNanos = until;
    }

    private synchronized Galvos.Volts held() {
        return laser.held(clock.nowNanos());
    }

    private synchronized Digitiser.Block digitise() {
        offer(clock.nowNanos());
        return recording == null ? Digitiser.Block.of(0) : specimen.read(recording);
    }

    private synchronized void show(PhaseFrame frame) {
        if (frame.widthPx() != rig.slm().widthPx()
                || frame.heightPx() != rig.slm().heightPx()) {
            throw new DeviceException(
                    "the SLM cannot show a frame of " + frame.widthPx() + " x " + frame.heightPx() + " pixels");
        }
        // A frame that is replaced before its refresh never reaches the crystal.
        if (report() >= flipNanos) {
            PhaseFrame oldest = before;
            before = after;
            after = oldest;
        }
        after.copyFrom(frame);
        glow = Optional.empty();
        flipNanos = nextTick(rig.slm().refreshHz());
    }

    private long nextTick(double hertz) {
        return hertz == 0 ? Nanos.NEVER : (long) ((Math.floor(clock.nowNanos() * hertz / 1e9) + 1) * 1e9 / hertz);
    }

    private final class LiquidCrystal implements Slm {
        private Optional<Timing> timing = Optional.empty();

        @Override
        public void show(PhaseFrame frame) {
            synchronized (SimulatedRig.this) {
                long began = clock.nowNanos();
                SimulatedRig.this.show(frame);
                long written = clock.nowNanos();
                timing = Optional.of(new Timing(written - began, Math.max(0, flipNanos - written)));
            }
        }

        @Override
        public Optional<Timing> timing() {
            return timing;
        }
    }

    private final class PockelsCell implements Modulator {
        @Override
        public void play(Waveform waveform, Start start) {
            synchronized (SimulatedRig.this) {
                waveform.requireFit(rig);
                long now = report();
                laser.play(waveform, now, start == Start.NOW ? now : nextTick(truth.triggerHz()));
                recordingPlays = waveform.recorded();
                recording = recordingPlays ? waveform : recording;
                recordedSamples = 0;
            }
        }

        @Override
        public Playback playback() {
            synchronized (SimulatedRig.this) {
                return laser.playback(clock.nowNanos());
            }
        }

        @Override
        public void cut() {
            synchronized (SimulatedRig.this) {
                laser.cut(clock.nowNanos());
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
                laser.close(clock.nowNanos());
                report();
            }
        }
    }
}

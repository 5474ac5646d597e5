package org.holostim.drivers.daqmx;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import org.holostim.drivers.ad9959.PointStream;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.Attempts;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.device.Digitiser;
import org.holostim.drivers.device.FrameCounter;
import org.holostim.drivers.device.Galvos;
import org.holostim.drivers.device.Interlock;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.Pins;
import org.holostim.drivers.device.Probes;
import org.holostim.drivers.device.Shutter;
import org.holostim.drivers.device.Slm;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.internal.flip.FlipLines;
import org.holostim.drivers.rig.DdsSpec;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.wiring.DaqWiring;
import org.holostim.drivers.wiring.Signal;

/** The devices that are wired to NI boards, in place of their simulated twins. Opening and closing both leave them dark. */
public final class DaqDevices implements AutoCloseable {
    private static final long POLL_NANOS = 200_000;

    private final Deque<Runnable> closers = new ArrayDeque<>();
    private final Daqmx daq;
    private final DaqWiring wiring;
    private Modulator modulator;
    private Shutter shutter;
    private Interlock interlock;
    private FrameCounter frameCounter;
    private Galvos galvos;
    private Digitiser digitiser;
    private Optional<Runnable> trigger;
    private Optional<BooleanSupplier> bladeIsOpen;
    private Optional<Shutter> watchdog;
    private Optional<DoubleSupplier> ddsSkewUs;
    private Optional<FlipLines> flipLines = Optional.empty();
    private boolean feedback;

    /** Whatever is not wired stays as it is in {@code others} and {@code probes}. */
    public DaqDevices(
            DaqWiring wiring, Rig rig, Devices others, Probes probes, RigClock clock, Consumer<String> warnings) {
        this.wiring = wiring;
        daq = new Daqmx(wiring.library(), warnings);
        modulator = others.modulator();
        shutter = others.shutter();
        interlock = others.interlock();
        frameCounter = others.frameCounter();
        galvos = others.galvos();
        digitiser = others.digitiser();
        trigger = probes.trigger();
        bladeIsOpen = probes.bladeIsOpen();
        watchdog = probes.watchdog();
        ddsSkewUs = probes.ddsSkewUs();
        feedback = probes.feedback();
        try {
            Optional<Line> shutterLine = claim();
            Attempts.all(
                    () -> shutterLine.ifPresent(line -> openShutter(line, rig, clock, warnings)),
                    () -> openPlayer(rig, clock, warnings));
            WindowsTimer.sharpen(warnings);
            openInputs(rig, warnings);
            if (wiring.has(Signal.SLM_TRIGGER)) {
                openFlipLines(rig, clock);
            }
            if (wiring.playsWaveforms()) {
                rehearse(rig, clock);
            }
        } catch (RuntimeException e) {
            try (var _ = this) {
                throw e;
            }
        }
    }

    /** Closes the shutter and rests the lines that carry light. It needs nothing of the rig but their names, and leaves nothing open. */
    public static void darken(DaqWiring wiring, Consumer<String> warnings) {
        new Blackout(new Daqmx(wiring.library(), warnings), wiring).run();
    }

    private Optional<Line> claim() {
        Optional<Line> shutterLine =
                Optional.of(Signal.SHUTTER).filter(wiring::has).map(signal -> Line.output(daq, wiring, signal));
        shutterLine.ifPresent(line -> closers.push(line::close));
        shutterLine.ifPresent(Blackout::claim);
        return shutterLine;
    }

    private void openShutter(Line line, Rig rig, RigClock clock, Consumer<String> warnings) {
        try {
            line.insist(!wiring.shutterOpenHigh());
        } catch (DeviceException e) {
            // An expired watchdog refuses this until the probe clears it. Any other cause fails the close below.
        }
        Optional<Watchdog> timer =
                Watchdog.probe(daq, wiring, Nanos.ofMillis(rig.supervision().watchdogMs()));
        var real = new DaqShutter(line, wiring.shutterOpenHigh(), timer, clock);
        closers.push(real::release);
        real.close();
        real.startGuard();
        if (timer.isEmpty()) {
            warnings.accept(wiring.board(Signal.SHUTTER)
                    + " has no watchdog: if this process is killed or frozen, nothing closes the shutter");
        }
        // Simulated light needs the simulated shutter too.
        shutter = wiring.playsWaveforms() ? real : both(real, shutter);
        watchdog = timer.map(Watchdog::alone);
    }

    private static Shutter both(Shutter real, Shutter simulated) {
        return new Shutter() {
            @Override
            public void open(long watchdogNanos) {
                real.open(watchdogNanos);
                simulated.open(watchdogNanos);
            }

            @Override
            public boolean feed() {
                return real.feed() && simulated.feed();
            }

            @Override
            public void close() {
                Attempts.all(real::close, simulated::close);
            }
        };
    }

    private void openPlayer(Rig rig, RigClock clock, Consumer<String> warnings) {
        if (!wiring.playsWaveforms()) {
            return;
        }
        var channels = new Channels(daq, wiring, rig);
        Optional<EdgeCounter> triggers = counter(Signal.TRIGGER_COUNTER, Signal.TRIGGER, wiring.triggerRising());
        var player = new Player(channels, triggers, clock);
        closers.push(player::release);
        player.cut();
        if (wiring.has(Signal.TRIGGER) && triggers.isEmpty()) {
            warnings.accept("daqmx.trigger_counter is not wired, so a missed trigger goes unnoticed");
        }
        if (wiring.has(Signal.DDS) && rig.aod().orElseThrow().dds().fallingRamp() == DdsSpec.FallingRamp.HIDDEN_RISE) {
            warnings.accept(
                    "dds.falling_ramp = \"hidden-rise\" has never been seen to work with the trigger multi; check it on an oscilloscope");
        }
        modulator = player;
        galvos = player;
        digitiser = player;
        feedback = wiring.has(Signal.FEEDBACK_X);
        ddsSkewUs = wiring.has(Signal.DDS) ? Optional.of(player::ddsSkewUs) : Optional.empty();
        trigger = wiring.has(Signal.LOOPBACK) ? Optional.of(loopback()) : Optional.empty();
        if (wiring.has(Signal.DDS)
                && !wiring.has(Signal.DDS_CLOCK)
                && !wiring.board(Signal.DDS).equalsIgnoreCase(channels.leader())) {
            warnings.accept("The DDS's board and " + channels.leader()
                    + " run on separate oscillators, so the power will drift off its"
                    + " points in long AOD stimuli; wire daqmx.dds_clock and reference_clock to one source");
        }
    }

    private Optional<EdgeCounter> counter(Signal counter, Signal terminal, boolean rising) {
        if (!wiring.has(counter)) {
            return Optional.empty();
        }
        var made = new EdgeCounter(daq, wiring, counter, terminal, rising);
        closers.push(made::close);
        return Optional.of(made);
    }

    /** Clocks and routes are claimed only when they are used, so what the boards cannot do shows now, and not under light. */
    private void rehearse(Rig rig, RigClock clock) {
        var _ = modulator.triggerEdges();
        if (wiring.has(Signal.TRIGGER)) {
            modulator.prepare(Modulator.Start.ON_TRIGGER);
        }
        playThrough(withEveryLine(rig), rig, clock);
        while (digitiser.read().samples() > 0) {
            // The rehearsal's samples are of no use.
        }
    }

    private void playThrough(Waveform dark, Rig rig, RigClock clock) {
        modulator.play(dark, Modulator.Start.NOW);
        long giveUpNanos = clock.nowNanos() + Nanos.ofMillis(rig.supervision().deviceTimeoutMs());
        while (modulator.playback().active()) {
            if (clock.nowNanos() > giveUpNanos) {
                modulator.cut();
                throw new DeviceException(
                        "a dark waveform did not end; is every board's clock and start trigger connected?");
            }
            LockSupport.parkNanos(POLL_NANOS);
        }
    }

    /** The lines to and from the SLM, if they are wired. */
    public Optional<FlipLines> flipLines() {
        return flipLines;
    }

    private static Waveform withEveryLine(Rig rig) {
        double rateHz = rig.laser().sampleRateHz();
        long samples = (long) Math.ceil(rateHz / 200);
        Optional<Pins> pins = rig.aod()
                .map(aod ->
                        PointStream.centred(aod, Math.round(samples * aod.dds().sampleRateHz() / rateHz)));
        return new Waveform(rateHz, Track.level(0, samples), Optional.empty(), pins, true);
    }

    private void openFlipLines(Rig rig, RigClock clock) {
        double rateHz = rig.laser().sampleRateHz();
        Waveform edge = new Waveform(rateHz, Track.level(0, 4 + (long) (rateHz / 10_000))).flippingAt(1);
        Optional<EdgeCounter> flips = counter(Signal.SLM_FLIP_COUNTER, Signal.SLM_FLIP, false);
        flips.ifPresent(EdgeCounter::count);
        flipLines =
                Optional.of(new FlipLines(() -> playThrough(edge, rig, clock), flips.map(counter -> counter::count)));
    }

    private Runnable loopback() {
        Line line = Line.output(daq, wiring, Signal.LOOPBACK);
        closers.push(line::close);
        line.write(!wiring.triggerRising());
        return () -> {
            line.write(wiring.triggerRising());
            line.write(!wiring.triggerRising());
        };
    }

    private void openInputs(Rig rig, Consumer<String> warnings) {
        Optional<BooleanSupplier> sense = input(Signal.SHUTTER_SENSE);
        sense.ifPresent(line -> shutter = new SensedShutter(shutter, line));
        bladeIsOpen = sense.or(() -> bladeIsOpen.filter(_ -> !wiring.has(Signal.SHUTTER)));
        input(Signal.INTERLOCK)
                .ifPresent(high -> interlock = () -> high.getAsBoolean() == wiring.interlockClosedHigh());
        if (!wiring.has(Signal.INTERLOCK) && wiring.has(Signal.SHUTTER)) {
            warnings.accept("daqmx.interlock is not wired, so the controller takes the enclosure to be closed");
        }
        if (wiring.has(Signal.FRAME_COUNTER)) {
            var counter = new DaqFrameCounter(daq, wiring, rig.laser().sampleRateHz(), warnings);
            closers.push(counter::close);
            var _ = counter.currentFrame();
            frameCounter = counter;
        }
    }

    private Optional<BooleanSupplier> input(Signal signal) {
        if (!wiring.has(signal)) {
            return Optional.empty();
        }
        Line line = Line.input(daq, wiring, signal);
        closers.push(line::close);
        var _ = line.isHigh();
        return Optional.of(line::isHigh);
    }

    public Devices with(Slm slm) {
        return new Devices(slm, modulator, shutter, interlock, frameCounter, galvos, digitiser);
    }

    public Probes probes() {
        return new Probes(trigger, bladeIsOpen, watchdog, feedback, ddsSkewUs);
    }

    @Override
    public synchronized void close() {
        Attempts.drain(closers);
    }
}

package org.holostim.drivers.daqmx;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import org.holostim.drivers.ad9959.PointStream;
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
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.wiring.DaqWiring;
import org.holostim.drivers.wiring.Signal;

/** The devices that are wired to NI boards, in place of their simulated twins. Opening and closing both leave them dark. */
public final class DaqDevices implements AutoCloseable {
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
    private boolean feedback;

    /** Whatever is not wired stays as it is in {@code others} and {@code probes}. */
    public DaqDevices(
            DaqWiring wiring, Rig rig, Devices others, Probes probes, RigClock clock, Consumer<String> warnings) {
        this.wiring = wiring;
        daq = new Daqmx(wiring.library());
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
            requireVacant();
            Attempts.all(() -> openShutter(clock, warnings), () -> openPlayer(rig, clock, warnings));
            openInputs(warnings);
        } catch (RuntimeException e) {
            try (var _ = this) {
                throw e;
            }
        }
    }

    /** A running controller holds the interlock's line, and going dark would cut into its stimulus behind its back. */
    private void requireVacant() {
        if (wiring.has(Signal.INTERLOCK)) {
            try (Line line = Line.input(daq, wiring, Signal.INTERLOCK)) {
                var _ = line.isHigh();
            } catch (DaqException e) {
                // Any other error comes up again once the outputs are dark.
                if (e.code == Api.RESERVED) {
                    throw new DeviceException("another controller or program is using the boards: " + e.getMessage());
                }
            }
        }
    }

    private void openShutter(RigClock clock, Consumer<String> warnings) {
        if (!wiring.has(Signal.SHUTTER)) {
            return;
        }
        Line line = Line.output(daq, wiring, Signal.SHUTTER);
        closers.push(line::close);
        try {
            line.insist(!wiring.shutterOpenHigh());
        } catch (DeviceException e) {
            // An expired watchdog refuses this until the probe clears it. Any other cause fails the close below.
        }
        Optional<Watchdog> timer = Watchdog.probe(daq, wiring);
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
        bladeIsOpen = input(Signal.SHUTTER_SENSE);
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
        var player = new Player(channels, clock);
        closers.push(player::release);
        player.cut();
        player.verify(withEveryLine(rig));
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

    private static Waveform withEveryLine(Rig rig) {
        double rateHz = rig.laser().sampleRateHz();
        long samples = (long) Math.ceil(rateHz / 100);
        Optional<Pins> pins = rig.aod()
                .map(aod ->
                        PointStream.centred(aod, Math.round(samples * aod.dds().sampleRateHz() / rateHz)));
        return new Waveform(rateHz, Track.level(0, samples), Optional.empty(), pins, true);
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

    private void openInputs(Consumer<String> warnings) {
        input(Signal.INTERLOCK)
                .ifPresent(high -> interlock = () -> high.getAsBoolean() == wiring.interlockClosedHigh());
        if (!wiring.has(Signal.INTERLOCK) && wiring.has(Signal.SHUTTER)) {
            warnings.accept("daqmx.interlock is not wired, so the controller takes the enclosure to be closed");
        }
        if (wiring.has(Signal.FRAME_COUNTER)) {
            var counter = new EdgeCounter(daq, wiring, warnings);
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

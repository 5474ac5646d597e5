package org.holostim.drivers.hardware;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.daqmx.DaqDevices;
import org.holostim.drivers.device.Attempts;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.device.Probes;
import org.holostim.drivers.device.Slm;
import org.holostim.drivers.internal.flip.FlipLines;
import org.holostim.drivers.meadowlark.MeadowlarkSlm;
import org.holostim.drivers.monitor.MonitorSlm;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.Timing;
import org.holostim.drivers.slm.Calibration;
import org.holostim.drivers.wiring.SlmLink;
import org.holostim.drivers.wiring.Wiring;

/** A rig's devices: the real ones that its wiring names, and simulated ones for the rest. */
public final class Hardware implements AutoCloseable {
    private final Deque<Runnable> closers = new ArrayDeque<>();
    private Devices devices;
    private Probes probes;

    /** A whole simulated rig. */
    public record Twins(Devices devices, Probes probes) {}

    /** The boards come first, so that the light is off before anything else can fail. */
    public Hardware(
            Rig rig,
            Wiring wiring,
            Supplier<Calibration> calibration,
            Twins twins,
            RigClock clock,
            Consumer<String> warnings) {
        devices = twins.devices();
        probes = twins.probes();
        Optional<FlipLines> flipLines = Optional.empty();
        try {
            if (!wiring.daq().names().isEmpty()) {
                var daq = new DaqDevices(wiring.daq(), rig, devices, probes, clock, warnings);
                closers.add(daq::close);
                devices = daq.with(devices.slm());
                probes = daq.probes();
                flipLines = daq.flipLines();
            }
            switch (wiring.slm()) {
                case SlmLink.Simulated _ -> {}
                case SlmLink.Pcie link -> {
                    var slm = new MeadowlarkSlm(link, rig.slm(), calibration.get(), clock, flipLines);
                    use(slm, slm::close, wiring);
                }
                case SlmLink.Monitor link -> {
                    var slm = new MonitorSlm(link, rig, calibration.get(), clock, warnings);
                    use(slm, slm::close, wiring);
                }
            }
        } catch (RuntimeException e) {
            try (var _ = this) {
                throw e;
            }
        }
    }

    private void use(Slm real, Runnable closer, Wiring wiring) {
        closers.add(closer);
        devices = devices.withSlm(wiring.daq().playsWaveforms() ? real : new Shadowed(real, devices.slm()));
    }

    /** While the light is simulated, the simulated panel needs each frame too. */
    private record Shadowed(Slm real, Slm simulated) implements Slm {
        @Override
        public void show(PhaseFrame frame) {
            real.show(frame);
            simulated.show(frame);
        }

        @Override
        public void requireSound() {
            real.requireSound();
        }

        @Override
        public Optional<Timing> timing() {
            return real.timing();
        }

        @Override
        public OptionalDouble temperatureC() {
            return real.temperatureC();
        }
    }

    public Devices devices() {
        return devices;
    }

    public Probes probes() {
        return probes;
    }

    /** The light goes off before the SLM loses its pattern. */
    @Override
    public synchronized void close() {
        Attempts.drain(closers);
    }
}

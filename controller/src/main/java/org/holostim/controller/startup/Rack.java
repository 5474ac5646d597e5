package org.holostim.controller.startup;

import java.util.List;
import java.util.stream.Stream;
import org.holostim.controller.files.CalibrationFiles;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.hardware.Hardware;
import org.holostim.drivers.wiring.Signal;
import org.holostim.drivers.wiring.Wiring;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens the devices that a rig file names. */
public final class Rack {
    private static final Logger LOG = LoggerFactory.getLogger(Rack.class);

    private Rack() {}

    /** Throws a {@link Problem} for a file, or a {@link DeviceException}, and then leaves nothing open. */
    public static Hardware open(RigFile rig, RigClock clock) {
        Wiring wiring = rig.wiring();
        var hardware = new Hardware(
                rig.rig(),
                wiring,
                () -> CalibrationFiles.read(rig, LOG::warn),
                Simulation.of(rig, clock, () -> {}),
                clock,
                LOG::warn);
        List<String> real = Stream.concat(
                        Stream.of("slm").filter(_ -> wiring.hasRealSlm()),
                        wiring.daq().names().keySet().stream().sorted().map(Signal::key))
                .toList();
        LOG.info(
                real.isEmpty()
                        ? "Every device is simulated"
                        : "These are real, and any others simulated: " + String.join(", ", real));
        LOG.info("Calibration: {}", rig.calibration().describe());
        if (wiring.daq().laserOff()) {
            LOG.warn(
                    "daqmx.laser_off is set: keep the laser switched off, since light would not land where it is asked for");
        }
        return hardware;
    }
}

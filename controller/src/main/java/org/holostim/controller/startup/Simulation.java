package org.holostim.controller.startup;

import java.util.function.IntConsumer;
import org.holostim.controller.files.RigFile;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.Devices;
import org.holostim.sim.devices.SimulatedRig;

/** The simulated devices of a controller that does no optics. */
public final class Simulation {
    private Simulation() {}

    /** Tells {@code flashes} how many flashes the laser has just made. */
    public static Devices devices(RigFile rig, RigClock clock, IntConsumer flashes) {
        return new SimulatedRig(
                        rig.rig(),
                        rig.truth(),
                        clock,
                        exposure -> flashes.accept(exposure.flashes().size()))
                .devices();
    }
}

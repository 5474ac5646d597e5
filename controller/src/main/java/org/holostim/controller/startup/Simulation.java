package org.holostim.controller.startup;

import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.holostim.controller.files.RigFile;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.hardware.Hardware;
import org.holostim.sim.devices.SimulatedRig;

/** The simulated devices of a controller that does no optics. */
public final class Simulation {
    private Simulation() {}

    /** Its one thread ends when it has been idle for a second. */
    private static final Executor TISSUE_THREAD = new ThreadPoolExecutor(
            0,
            1,
            1,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            Thread.ofPlatform().daemon().name("tissue").factory());

    /** Tells {@code exposures} each time that light has ended. */
    public static Devices devices(RigFile rig, RigClock clock, Runnable exposures) {
        return of(rig, clock, exposures).devices();
    }

    static Hardware.Twins of(RigFile rig, RigClock clock, Runnable exposures) {
        var simulated = new SimulatedRig(rig.rig(), rig.truth(), clock, _ -> exposures.run(), TISSUE_THREAD);
        return new Hardware.Twins(simulated.devices(), simulated.probes());
    }
}

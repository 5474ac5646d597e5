package org.holostim.controller.internal.selftest;

import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.safety.LightSwitch;
import org.holostim.controller.startup.Rack;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.hardware.Hardware;

/** The process that {@link KillCheck} kills. It holds the shutter open as a controller would, for a few seconds at most. */
final class ShutterHolder {
    static final String OPEN = "the blade is open";

    private ShutterHolder() {}

    /** Takes the rig file's path. */
    public static void main(String[] arguments) {
        RigFile file = RigFile.read(Path.of(arguments[0]));
        RigClock clock = RigClock.system();
        try (Hardware hardware = Rack.open(file, clock)) {
            var light = new LightSwitch(hardware.devices(), file.rig().supervision());
            BooleanSupplier isOpen = hardware.probes().bladeIsOpen().orElseThrow();
            long giveUpNanos =
                    clock.nowNanos() + Nanos.ofMillis(file.rig().supervision().deviceTimeoutMs());
            light.openShutter();
            // The parent kills this at once, so the time limit only matters if it has died itself.
            for (boolean told = false;
                    light.feedWatchdog() && clock.nowNanos() < giveUpNanos;
                    LockSupport.parkNanos(1_000_000)) {
                if (!told && isOpen.getAsBoolean()) {
                    System.out.println(OPEN);
                    told = true;
                }
            }
        }
    }
}

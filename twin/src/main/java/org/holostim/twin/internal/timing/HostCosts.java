package org.holostim.twin.internal.timing;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.Set;
import java.util.function.ToLongBiFunction;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.protocol.Foci;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.Slm;
import org.holostim.drivers.rig.Rig;

/** The time that a computer needs between the steps of a sequence, which a script's replay would otherwise get for nothing. */
public final class HostCosts {
    /** This is to see that a step has ended and arm the board again. */
    private static final long ARMING_NANOS = 1_000_000;

    /** These are what docs/performance.md gives for a frame of 100 targets on a pupil of 1152 pixels. */
    private static final double PARAXIAL_DRAW_MS = 2;

    private static final double EXACT_DRAW_MS = 3;
    private static final double MEASURED_PUPIL_PX = 1152;

    /** Every frame costs as much as this many more targets would. */
    private static final double OVERHEAD_TARGETS = 25;

    private static final double SHAPES_AS_TARGETS = 2000;

    private final double drawMs;
    private final long writeNanos;

    public HostCosts(RigFile file) {
        Rig rig = file.rig();
        double usualMs = (rig.optics().objective().isExact() ? EXACT_DRAW_MS : PARAXIAL_DRAW_MS)
                * Math.pow(rig.slm().pupilPx() / MEASURED_PUPIL_PX, 2);
        drawMs = file.settings().at("/slm/draw_ms").asDouble(usualMs);
        writeNanos = Nanos.ofMillis(rig.timing().writeMs());
    }

    public long drawNanos(Foci foci) {
        return Nanos.ofMillis(drawMs
                * ((foci.hasShapes() ? SHAPES_AS_TARGETS : foci.targets().size()) + OVERHEAD_TARGETS)
                / (100 + OVERHEAD_TARGETS));
    }

    /** Wraps the devices, so that their slow calls let the clock run on first. */
    public Devices slowing(Devices devices, VirtualClock clock) {
        return devices.withSlm(slowed(
                        Slm.class,
                        devices.slm(),
                        clock,
                        (method, _) -> Set.of("show", "load").contains(method) ? writeNanos : 0))
                .withModulator(slowed(
                        Modulator.class,
                        devices.modulator(),
                        clock,
                        (method, arguments) -> method.equals("play") && arguments[1] == Modulator.Start.ON_TRIGGER
                                ? ARMING_NANOS
                                : 0));
    }

    private static <T> T slowed(Class<T> type, T device, VirtualClock clock, ToLongBiFunction<String, Object[]> nanos) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (_, method, arguments) -> {
                    clock.advanceTo(clock.nowNanos() + nanos.applyAsLong(method.getName(), arguments));
                    try {
                        return method.invoke(device, arguments);
                    } catch (InvocationTargetException e) {
                        throw requireNonNull(e.getCause());
                    }
                }));
    }
}

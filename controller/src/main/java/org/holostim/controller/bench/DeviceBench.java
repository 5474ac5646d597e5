package org.holostim.controller.bench;

import java.io.PrintWriter;
import java.util.Locale;
import java.util.function.Supplier;
import org.holostim.controller.hologram.Algorithm;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.DeviceWorkspace;
import org.holostim.controller.hologram.Hologram;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Recipe;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.internal.bench.Readings;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.text.Table;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Rig;

/** What a hologram asks of a compute device, and one pass there against one on the CPU. */
final class DeviceBench {
    private static final long PASS_NANOS = 2_000_000_000;

    private final Rig rig;
    private final Solver solver;
    private final DeviceWorkspace device;
    private final PhaseFrame frame;

    DeviceBench(Rig rig, Solver solver, DeviceWorkspace device) {
        this.rig = rig;
        this.solver = solver;
        this.device = device;
        frame = PhaseFrame.blank(device.pupil().slm());
    }

    /** The cells of a row in the solver's table. */
    String traffic(Supplier<Hologram> solve) {
        DeviceWorkspace.Traffic traffic = device.audit(() -> {
            var _ = solve.get();
        });
        return String.format(
                Locale.ROOT, "|%d|%.1f|%.0f", traffic.launches(), traffic.bytesUp() / 1e3, traffic.bytesDown() / 1e3);
    }

    void printPasses(PrintWriter out) {
        var table = new Table("Targets", "Device ms", "Vector API ms", "Ratio");
        try (Solver cpu = Backend.CPU.solver(rig)) {
            for (int count : new int[] {10, 100, 1000}) {
                double deviceMs = passMs(solver, count);
                double cpuMs = passMs(cpu, count);
                table.add("%d|%.2f|%.2f|%.1f", count, deviceMs, cpuMs, deviceMs / cpuMs);
            }
        }
        table.print(out, "One pass that draws a frame, with its transfers (median)");
    }

    private double passMs(Solver timed, int count) {
        Hologram hologram = timed.solve(
                Patterns.cloud(count, 0), Recipe.of(Algorithm.RS, null, null, 0), Budget.UNLIMITED, null, frame);
        var millis = new Readings();
        long end = System.nanoTime() + PASS_NANOS;
        while (System.nanoTime() < end) {
            long before = System.nanoTime();
            timed.redraw(hologram, frame);
            millis.add(Nanos.toMillis(System.nanoTime() - before));
        }
        return millis.median();
    }
}

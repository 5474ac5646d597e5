package org.holostim.controller.bench;

import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Algorithm;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.DeviceWorkspace;
import org.holostim.controller.hologram.Hologram;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Recipe;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.vector.ExactKernel;
import org.holostim.controller.hologram.vector.VectorKernel;
import org.holostim.controller.internal.bench.Readings;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.WarmUp;
import org.holostim.controller.text.Table;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Objective;
import org.holostim.drivers.rig.OpticsSpec;
import org.holostim.drivers.rig.Rig;

/** What a hologram asks of a compute device, and one pass there against one on the CPU. */
final class DeviceBench {
    private static final long PASSES_NANOS = 4_000_000_000L;
    private static final int FEWEST_ROUNDS = 7;
    private static final int ABERRATION_ORDER = 4;
    private static final List<String> LENSES = List.of("paraxial", "exact", "exact, with own aberrations");

    private final Rig rig;
    private final DeviceWorkspace device;
    private final PhaseFrame frame;

    DeviceBench(Rig rig, DeviceWorkspace device) {
        // A rig with the paraxial lens may be wider than any exact one could be.
        this.rig = rig.optics().sineAt(rig.slm().pupilPx() * rig.slm().pitchUm() / 2) < 1
                ? rig
                : RigFile.reference().rig();

        this.device = device;
        frame = PhaseFrame.blank(this.rig.slm());
    }

    /** The cells of a row in the solver's table. */
    String traffic(Supplier<Hologram> solve) {
        DeviceWorkspace.Traffic traffic = device.audit(() -> {
            var _ = solve.get();
        });
        return String.format(
                Locale.ROOT, "|%d|%.1f|%.0f", traffic.launches(), traffic.bytesUp() / 1e3, traffic.bytesDown() / 1e3);
    }

    /** Each lens has its own kernel on either side. All take turns, so that a slow spell of the machine hits them alike. */
    void printPasses(PrintWriter out) {
        var table =
                new Table("Targets", "Lens", "Device ms", "Vector API ms", "Ratio", "Over the device's paraxial pass");
        try (Solver paraxial = onDevice(Objective.Defocus.PARAXIAL);
                Solver exact = onDevice(Objective.Defocus.EXACT);
                Solver cpuParaxial = onCpu(Objective.Defocus.PARAXIAL);
                Solver cpuExact = onCpu(Objective.Defocus.EXACT)) {
            for (int count : new int[] {10, 100, 1000}) {
                double[] deviceMs = medianMs(
                        List.of(pass(paraxial, count, false), pass(exact, count, false), pass(exact, count, true)));
                double[] cpuMs = medianMs(List.of(
                        pass(cpuParaxial, count, false), pass(cpuExact, count, false), pass(cpuExact, count, true)));
                for (int lens = 0; lens < LENSES.size(); lens++) {
                    table.add(
                            "%d|%s|%.1f|%.2f|%.1f|%.2f",
                            count,
                            LENSES.get(lens),
                            deviceMs[lens],
                            cpuMs[lens],
                            deviceMs[lens] / cpuMs[lens],
                            deviceMs[lens] / deviceMs[0]);
                }
            }
        }
        table.print(out, "One pass that draws a frame, with its transfers (median)");
    }

    private Pupil pupil(Objective.Defocus defocus) {
        OpticsSpec optics = rig.optics();
        return new Pupil(
                rig.slm(),
                new OpticsSpec(
                        optics.wavelengthNm(),
                        optics.focalLengthMm(),
                        optics.immersionIndex(),
                        optics.beamWaistMm(),
                        optics.blockRadiusUm(),
                        optics.transmission(),
                        new Objective(defocus, List.of())));
    }

    private Solver onDevice(Objective.Defocus defocus) {
        return new Solver(new Solver.Choice(Backend.device(pupil(defocus)), "it is measured"), RigClock.system());
    }

    private Solver onCpu(Objective.Defocus defocus) {
        WarmUp.kernel(defocus);
        int cores = Runtime.getRuntime().availableProcessors();
        return new Solver(
                defocus == Objective.Defocus.EXACT
                        ? new ExactKernel(pupil(defocus), cores)
                        : new VectorKernel(pupil(defocus), cores),
                RigClock.system());
    }

    private Runnable pass(Solver solver, int count, boolean aberrated) {
        Reach reach = Reach.of(rig.slm(), pupil(Objective.Defocus.EXACT).optics());
        Hologram hologram = solver.correcting(
                        at -> aberrated ? SolverBench.aberrationAt(at, ABERRATION_ORDER) : List.of())
                .solve(
                        Patterns.within(reach, Patterns.cloud(count, 0)),
                        Recipe.of(Algorithm.RS, null, null, 0),
                        Budget.UNLIMITED,
                        null,
                        frame);
        return () -> solver.redraw(hologram, frame);
    }

    private static double[] medianMs(List<Runnable> passes) {
        List<Readings> millis =
                Stream.generate(Readings::new).limit(passes.size()).toList();
        long end = System.nanoTime() + PASSES_NANOS;
        for (int round = 0; round < FEWEST_ROUNDS || System.nanoTime() < end; round++) {
            for (int i = 0; i < passes.size(); i++) {
                long before = System.nanoTime();
                passes.get(i).run();
                millis.get(i).add(Nanos.toMillis(System.nanoTime() - before));
            }
        }
        return millis.stream().mapToDouble(Readings::median).toArray();
    }
}

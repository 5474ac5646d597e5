package org.holostim.controller.startup;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Algorithm;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Recipe;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.hologram.picture.Aperture;
import org.holostim.controller.hologram.picture.Projections;
import org.holostim.controller.hologram.picture.Projector;
import org.holostim.controller.hologram.picture.Scene;
import org.holostim.controller.hologram.picture.TestCards;
import org.holostim.controller.hologram.vector.VectorProjector;
import org.holostim.controller.shape.Disc;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Objective;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the solver's loops on small problems until they have been compiled. Until then each vector is an object on the heap, so
 * a round that allocates little shows that all of them have been.
 */
final class KernelWarmUp {
    /** A processor without vectors never gets there. */
    private static final long MAX_NANOS = 6_000_000_000L;

    private static final long LONGEST_PAUSE_NANOS = 50_000_000;

    // A compiled round allocates about two thirds of these.
    private static final long POINTS_BYTES = 150 << 10;
    private static final long PICTURES_BYTES = 2000 << 10;
    private static final Logger LOG = LoggerFactory.getLogger(KernelWarmUp.class);
    private static final Set<Object> WARM = ConcurrentHashMap.newKeySet();

    private KernelWarmUp() {}

    /** It has the same loops as a real SLM, at a cost that the interpreter can bear. Its long focus lets the tiles hold. */
    static Rig smallRig(Objective.Defocus defocus) {
        return RigFile.parse(
                        "slm = { width_px = 90, height_px = 90, pupil_px = 90 }\noptics.focal_length_mm = 54",
                        "the warm-up rig")
                .withDefocus(defocus)
                .rig();
    }

    static void points(Objective.Defocus defocus) {
        if (WARM.add(defocus)) {
            Rig rig = smallRig(defocus);
            List<Target> cloud = new ArrayList<>(Patterns.cloud(18, 1));
            // The exact lens has other loops for waves that are as bent as these.
            cloud.addAll(List.of(new Target(20, 10, 60_000, 1), new Target(-20, 30, 150_000, 1)));
            Recipe sampled = Recipe.of(Algorithm.CS_WGS_2021, 3, 8, 0);
            try (Solver solver = Backend.onCores(rig, 1)) {
                PhaseFrame frame = PhaseFrame.blank(rig.slm());
                repeat(
                        () -> {
                            for (List<Target> pattern : List.of(cloud, Patterns.cloud(10, 1), Patterns.cloud(2, 1))) {
                                solver.solve(pattern, sampled, Budget.UNLIMITED, null, frame);
                            }
                        },
                        POINTS_BYTES);
            }
        }
    }

    /** Sides of 77 and 120 have every kind of pass, and two depths need the lens. */
    static void pictures() {
        if (WARM.add(Projector.class)) {
            var small = new PhaseFrame(77, 120);
            List<Target> discs = Stream.of(0, 20)
                    .map(zUm ->
                            new Target(new SamplePoint(10 * zUm, 300, 100 * zUm), 1, "", Optional.of(new Disc(400))))
                    .toList();
            Rig rig = smallRig(Objective.Defocus.PARAXIAL);
            try (Solver solver = Backend.onCores(rig, 1)) {
                PhaseFrame frame = PhaseFrame.blank(rig.slm());
                repeat(
                        () -> {
                            var scene = new Scene(
                                    Aperture.uniform(small.widthPx(), small.heightPx()),
                                    List.of(new Scene.Plane(
                                            0, TestCards.spots(small.widthPx(), small.heightPx(), 300, 1))),
                                    OptionalLong.of(0));
                            try (var projector = new VectorProjector(scene, 1)) {
                                Projections.solve(scene, projector, true, 2, () -> true, small.grey());
                            }
                            solver.solve(discs, Recipe.DEFAULT, Budget.ofSteps(1), null, frame);
                        },
                        PICTURES_BYTES);
            }
        }
    }

    private static void repeat(Runnable round, long leanBytes) {
        var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long start = System.nanoTime();
        long bytes;

        do {
            long began = System.nanoTime();
            long before = threads.getCurrentThreadAllocatedBytes();
            round.run();
            bytes = threads.getCurrentThreadAllocatedBytes() - before;

            // Further slow rounds would only take the core from the compiler.
            LockSupport.parkNanos(Math.min(System.nanoTime() - began, LONGEST_PAUSE_NANOS));
        } while (bytes > leanBytes && System.nanoTime() - start < MAX_NANOS);
        if (bytes > leanBytes) {
            LOG.warn(
                    "The solver's vector code is not all compiled after {} s, so holograms will be slow until it is",
                    MAX_NANOS / 1_000_000_000);
        }
    }
}

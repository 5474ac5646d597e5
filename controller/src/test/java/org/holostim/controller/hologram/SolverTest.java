package org.holostim.controller.hologram;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.time.Instant;
import java.util.List;
import org.holostim.controller.hologram.kernel.Kernel;
import org.holostim.controller.hologram.kernel.Phasors;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.kernel.Sample;
import org.holostim.controller.hologram.kernel.Wavefront;
import org.holostim.controller.hologram.vector.VectorKernel;
import org.holostim.controller.startup.Backend;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.drivers.device.PhaseFrame;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SolverTest extends SolverContract {
    @Override
    Solver open() {
        return Backend.CPU.solver(rig);
    }

    @ParameterizedTest
    @ValueSource(doubles = {2, 3.5, 5, 8})
    void keepsToItsBudgetAndCanBeMadeToStopAtTheSamePlaceAgain(double budgetMs) {
        var clock = new VirtualClock(Instant.EPOCH);
        try (var timed =
                new Solver(new TimedKernel(new VectorKernel(new Pupil(rig.slm(), rig.optics()), 2), clock), clock)) {
            for (Recipe recipe : List.of(
                    Recipe.of(Algorithm.WGS, 100, null, 0),
                    Recipe.of(Algorithm.CS_WGS_2021, 100, 8, 0),
                    Recipe.DEFAULT)) {
                Hologram hologram =
                        timed.solve(Patterns.grid(10), recipe, Budget.ofMillis(budgetMs, () -> false), null, frame);
                if (recipe.algorithm() == Algorithm.CS_WGS_2021
                        && hologram.effort().compressedPasses() > 0) {
                    assertThat(hologram.effort().fullPasses())
                            .as("its closing iteration and the frame")
                            .isEqualTo(2);
                }
                assertThat(hologram.effort().solveMs()).isLessThanOrEqualTo(budgetMs);
                assertThat(hologram.effort().ending() == Ending.BUDGET
                                || hologram.quality().uniformity() >= 0.98)
                        .isTrue();
                assertThat(hologram.quality().uniformity())
                        .isCloseTo(FrameScore.of(frame, Patterns.grid(10)).uniformity(), within(2e-3));
                String checksum = frame.checksum();
                solver.solve(
                        Patterns.grid(10),
                        recipe,
                        Budget.ofSteps(hologram.effort().steps()),
                        null,
                        frame);
                assertThat(frame.checksum()).isEqualTo(checksum);
            }
        }
    }

    /** A full pass takes 1 ms of virtual time. */
    private record TimedKernel(Kernel kernel, VirtualClock clock) implements Kernel {
        private Phasors taking(int compression, Phasors fields) {
            clock.advanceTo(clock.nowNanos() + 1_000_000 / compression);
            return fields;
        }

        @Override
        public String name() {
            return kernel.name();
        }

        @Override
        public Pupil pupil() {
            return kernel.pupil();
        }

        @Override
        public void load(List<Wavefront> wavefronts) {
            kernel.load(wavefronts);
        }

        @Override
        public Phasors estimate(Phasors drive, Sample sample, double linearGain) {
            return taking(sample.compression(), kernel.estimate(drive, sample, linearGain));
        }

        @Override
        public Phasors measure(Phasors drive) {
            return taking(1, kernel.measure(drive));
        }

        @Override
        public Phasors render(Phasors drive, PhaseFrame frame) {
            return taking(1, kernel.render(drive, frame));
        }

        @Override
        public void close() {
            kernel.close();
        }
    }
}

package org.holostim.controller.hologram;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.holostim.controller.startup.Backend;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@NeedsTornado
class TornadoSolverTest extends SolverContract {
    @Override
    Solver open() {
        return Backend.TORNADO.solver(rig);
    }

    @AfterEach
    void itNeverFellBackToTheCpu() {
        assertThat(solver.backend()).isEqualTo("tornado");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 37, 300})
    void theDeviceDoesTheWorkAndANewCountCompilesNothing(int count) {
        var hologram = new AtomicReference<Hologram>();
        DeviceWorkspace.Traffic traffic =
                solver.device().orElseThrow().audit(() -> hologram.set(solve(Patterns.cloud(count, 9))));
        int passes = hologram.get().effort().compressedPasses()
                + hologram.get().effort().fullPasses();

        assertThat(System.getProperty("tornado.recover.bailout")).isEqualTo("false");
        assertThat(traffic.kernelNanos()).as("time on the device's own clock").isPositive();
        assertThat(traffic.compileNanos()).isZero();
        assertThat(traffic.launches()).isEqualTo(Math.ceilDiv(count, 128) + 4L * passes);
        assertThat(traffic.bytesUp())
                .as("targets and orders")
                .isBetween(24L * count, 25L * (count + 128) + 300L * passes);
        assertThat(traffic.bytesDown() - 1152 * 1152)
                .as("beyond one frame")
                .isBetween(16L * count, 16L * count + 100L * (passes + 1));
    }

    @Test
    void iterationsSendNoTargetUpOrDown() {
        DeviceWorkspace device = solver.device().orElseThrow();
        Function<Integer, DeviceWorkspace.Traffic> of = iterations ->
                device.audit(() -> solve(Patterns.cloud(500, 1), Recipe.of(Algorithm.CS_WGS_2021, iterations, 64, 0)));
        DeviceWorkspace.Traffic few = of.apply(3);
        DeviceWorkspace.Traffic many = of.apply(13);
        assertThat(many.bytesUp() + many.bytesDown() - few.bytesUp() - few.bytesDown())
                .isBetween(1L, 10 * 300L);
    }
}

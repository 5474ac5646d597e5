package org.holostim.controller.startup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.Arrays;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Acceptance;
import org.holostim.controller.hologram.FlakyDevice;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Update;
import org.holostim.controller.loop.TestRig;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.drivers.rig.Rig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfEnvironmentVariable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChoosingABackendTest {
    private final Rig rig = RigFile.parse(TestRig.SMALL, "test").rig();
    private final VirtualClock clock = new VirtualClock(Instant.EPOCH);
    private final FlakyDevice device = new FlakyDevice(rig);

    /** The CPU takes 1 ms of virtual time a pass. */
    private Solver race(double deviceMs) {
        var cpu = new FlakyDevice(rig);
        cpu.beforeStep = () -> clock.advanceTo(clock.nowNanos() + Nanos.ofMillis(1));
        if (deviceMs > 0) {
            device.beforeStep = () -> clock.advanceTo(clock.nowNanos() + Nanos.ofMillis(deviceMs));
        }
        return Race.winner(device, cpu, clock);
    }

    @ParameterizedTest
    @CsvSource({"0.5,true", "2,false", "500,false"})
    void autoTakesTheFasterAndSaysWhy(double deviceMs, boolean wins) {
        try (Solver solver = race(deviceMs)) {
            assertThat(solver.choice().workspace().equals(device)).isEqualTo(wins);
            assertThat(device.closed).isEqualTo(!wins);
            assertThat(solver.choice().reason()).matches(".* took [\\d.]+ ms on the CPU and [\\d.]+ ms on Flaky 3000");
        }
        assertThat(device.closed).isTrue();
    }

    @Test
    void aDeviceThatFailsItsTrialLoses() {
        device.vanish();
        try (Solver solver = race(0)) {
            assertThat(solver.choice().workspace()).isNotEqualTo(device);
            assertThat(solver.choice().reason()).contains("fell off the bus");
        }
    }

    @Test
    void aDeviceThatComputesWronglyIsNotAccepted() {
        try (device) {
            Acceptance.require(device);
            device.afterDownload = frame -> Arrays.fill(frame.grey(), 0, frame.grey().length / 4, (byte) 0);
            assertThatThrownBy(() -> Acceptance.require(device)).hasMessageContaining("wrong grey levels");
            device.miscompiled = update -> update instanceof Update.Reweight ? Update.Reweight.of(0.5, -1, 0) : update;
            assertThatThrownBy(() -> Acceptance.require(device)).hasMessageContaining("wrong fields");
        }
    }

    @Test
    @DisabledIfEnvironmentVariable(named = "TORNADOVM_HOME", matches = ".+", disabledReason = "an SDK is installed")
    void withoutAnSdkAutoSaysWhatToInstall() {
        try (Solver solver = Backend.AUTO.solver(rig)) {
            assertThat(solver.backend()).isEqualTo("cpu");
            assertThat(solver.choice().reason()).contains("install TornadoVM", "TORNADOVM_HOME");
        }
    }
}

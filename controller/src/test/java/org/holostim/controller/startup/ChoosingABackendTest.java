package org.holostim.controller.startup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Acceptance;
import org.holostim.controller.hologram.BackendFailure;
import org.holostim.controller.hologram.DeviceWorkspace;
import org.holostim.controller.hologram.FlakyDevice;
import org.holostim.controller.hologram.FlakyPictures;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Update;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.picture.Aperture;
import org.holostim.controller.hologram.picture.Projector;
import org.holostim.controller.hologram.picture.Scene;
import org.holostim.controller.hologram.picture.TestCards;
import org.holostim.controller.internal.compute.ComputeDevice;
import org.holostim.controller.internal.compute.PictureDevice;
import org.holostim.controller.internal.device.Projectors;
import org.holostim.controller.loop.TestRig;
import org.holostim.controller.problem.Problem;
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
            assertThat(solver.shapesChoice().reason()).isEqualTo(solver.choice().reason());
        }
    }

    private static Scene spots(int planes) {
        return new Scene(
                Aperture.uniform(20, 16),
                Stream.generate(() -> new Scene.Plane(0, TestCards.spots(20, 16, 3, 1)))
                        .limit(planes)
                        .toList(),
                OptionalLong.of(0));
    }

    @ParameterizedTest
    @CsvSource({"0.5,1,tornado,2.5 ms on Flaky 3000", "2,1,cpu,5.0 ms on the CPU", "0.5,2,cpu,too little room"})
    void picturesHaveATrialOfTheirOwn(double deviceMs, int planes, String winner, String reason) {
        var pictures = new FlakyPictures();
        var cpu = new FlakyPictures();
        pictures.mostPlanes = 1;
        pictures.beforeStep = () -> clock.advanceTo(clock.nowNanos() + Nanos.ofMillis(deviceMs));
        cpu.beforeStep = () -> clock.advanceTo(clock.nowNanos() + Nanos.ofMillis(1));
        Projectors.Choice choice = Race.winner(pictures, cpu::project, spots(planes), clock);
        assertThat(choice.backend()).isEqualTo(winner);
        assertThat(choice.reason()).contains(reason);
        assertThat(pictures.closed).isEqualTo(winner.equals("cpu"));
    }

    @Test
    void aDeviceThatComputesPicturesWronglyIsNotAccepted() {
        var pictures = new FlakyPictures();
        PictureAcceptance.require(pictures);
        pictures.afterDownload = grey -> Arrays.fill(grey, 0, 200, (byte) 0);
        assertThatThrownBy(() -> PictureAcceptance.require(pictures)).hasMessageContaining("wrong grey levels");
        for (UnaryOperator<Projector.Rule> slip : List.<UnaryOperator<Projector.Rule>>of(
                rule -> new Projector.Rule(0, 1, rule.freeShare()),
                rule -> new Projector.Rule(rule.gain(), rule.scale(), 0))) {
            pictures.miscompiled = slip;
            assertThatThrownBy(() -> PictureAcceptance.require(pictures)).hasMessageContaining("wrong pictures");
        }
    }

    private record Card(FlakyDevice points, FlakyPictures pictures) implements ComputeDevice {
        @Override
        public DeviceWorkspace openForPoints(Pupil pupil) {
            return points;
        }

        @Override
        public PictureDevice openForPictures(int width, int height, int planes) {
            return pictures;
        }
    }

    private record Refusing() implements ComputeDevice {
        @Override
        public DeviceWorkspace openForPoints(Pupil pupil) {
            throw new BackendFailure("its compiler refuses");
        }

        @Override
        public PictureDevice openForPictures(int width, int height, int planes) {
            throw new BackendFailure("its compiler refuses");
        }
    }

    @Test
    void theNextDeviceIsTriedWhenOneDoesNotOpenOrComputesWrongly() {
        var wrong = new FlakyDevice(rig);
        wrong.miscompiled = _ -> new Update.None();
        var lost = new FlakyPictures();
        lost.vanish();
        var pictures = new FlakyPictures();
        var refusing = new Refusing();
        var search = new DeviceSearch(List.of(refusing, new Card(wrong, lost), new Card(device, pictures)));
        try (device) {
            assertThat(search.forPoints(device.pupil())).isSameAs(device);
            assertThat(search.forPictures(8, 8, 1)).isSameAs(pictures);
            assertThat(List.of(wrong.closed, lost.closed, device.closed, pictures.closed))
                    .containsExactly(true, true, false, false);
        }
        assertThatThrownBy(() -> new DeviceSearch(List.of(refusing, new Card(wrong, lost))).forPictures(8, 8, 1))
                .isInstanceOf(Problem.class)
                .hasMessage("its compiler refuses; it fell off the bus");
    }
}

package org.holostim.controller.hardware;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.files.Png;
import org.holostim.controller.startup.Rack;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.device.Slm;
import org.holostim.drivers.hardware.Hardware;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MeadowlarkTest {
    private final PhaseFrame frame = new PhaseFrame(1920, 1152);

    @TempDir
    Path folder;

    @BeforeEach
    void reset() throws IOException, InterruptedException {
        Mocks.reset(folder.toString());
        new SplittableRandom(2).nextBytes(frame.grey());
    }

    @AfterEach
    void nothingIsLeft() {
        Mocks.assertReleased();
    }

    private static Hardware open(String library, String slmKeys, String keys) {
        return Rack.open(Mocks.rig(Mocks.meadowlark(library, slmKeys, keys)), RigClock.system());
    }

    private byte[] lastFrame() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return Files.readAllBytes(files.filter(file -> file.toString().endsWith("-frame"))
                    .sorted()
                    .toList()
                    .getLast());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"p1", "p2", "p3", "p4"})
    void eachGenerationTakesFramesAndWaitsForItsTrigger(String abi) throws IOException {
        try (Hardware hardware = open(abi, "", "abi = '" + abi + "'\noutput_pulse = true")) {
            hardware.devices().slm().show(frame);
            assertThat(Arrays.mismatch(lastFrame(), frame.grey())).isEqualTo(-1);
            assertThat(hardware.devices().slm().temperatureC()).hasValue(31.5);
            assertThat(Mocks.blink(abi, "mock_first_drive")).isEqualTo(300);
        }
        try (Hardware hardware = open(abi, "", "abi = '" + abi + "'\ntriggered = true\ntimeout_ms = 300")) {
            Slm slm = hardware.devices().slm();
            assertThatThrownBy(() -> slm.show(frame)).hasMessageContaining("timed out waiting for a trigger");
            var shown = CompletableFuture.runAsync(() -> slm.show(frame));
            Mocks.await(() -> {
                Mocks.blink(abi, "mock_trigger");
                return shown.isDone();
            });
            assertThat(shown).isCompleted();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"p1", "p2", "p3", "p4"})
    void eachGenerationsFailuresCarryItsText(String abi) {
        for (String function : List.of("Create_SDK", "Load_LUT_file", "Write_image", "ImageWriteComplete")) {
            Mocks.blink(abi, "mock_fail", function);
            assertThatThrownBy(() -> {
                        try (Hardware hardware = open(abi, "", "abi = '" + abi + "'")) {
                            hardware.devices().slm().show(frame);
                        }
                    })
                    .hasMessageMatching(
                            "Meadowlark " + function + " failed: (no board was found|the board did not answer)");
        }
    }

    @ParameterizedTest
    @CsvSource({"p1, p2", "p2, p1", "p3, p1", "p2, p3", "p4, p3", "p3, p4"})
    void anotherGenerationIsRefusedBeforeAnyCall(String library, String named) {
        assertThatThrownBy(() -> open(library, "", "abi = '" + named + "'"))
                .hasMessageContainingAll("abi is " + named, "those of " + library);
    }

    @Test
    void aWrongSizeBoardOrLibraryIsRefused() {
        assertThatThrownBy(() -> open("p2", "width_px = 1152", ""))
                .hasMessageContaining("has 1920 x 1152 pixels, but [slm] says 1152 x 1152");
        assertThatThrownBy(() -> open("p2", "", "board = 2")).hasMessageContaining("found 1");
        assertThatThrownBy(() -> open("p9", "", "")).hasMessageContaining("install Meadowlark's Blink SDK");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, -1})
    void theCorrectionWrapsRound(int sign) throws IOException {
        var correction = new PhaseFrame(1920, 1152);
        new SplittableRandom(3).nextBytes(correction.grey());
        Path file = Files.write(folder.resolve("flat.png"), Png.of(correction));
        try (Hardware hardware = open("p2", "correction = '" + file + "'\nsubtract_correction = " + (sign < 0), "")) {
            hardware.devices().slm().show(frame);
        }
        byte[] got = lastFrame();
        assertThat(IntStream.range(0, got.length)
                        .filter(i -> got[i]
                                != (byte) (frame.grey()[i] + sign * correction.grey()[i]))
                        .count())
                .isZero();
    }
}

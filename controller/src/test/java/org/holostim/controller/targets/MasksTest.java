package org.holostim.controller.targets;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.function.IntBinaryOperator;
import java.util.zip.CRC32;
import org.holostim.controller.files.Png;
import org.holostim.drivers.device.PhaseFrame;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MasksTest extends Readings {
    private static final Path MASKS = FIXTURES.resolve("masks");

    private Path png(IntBinaryOperator grey) throws IOException {
        var frame = new PhaseFrame(96, 40);
        for (int i = 0; i < frame.grey().length; i++) {
            frame.grey()[i] = (byte) grey.applyAsInt(i % 96, i / 96);
        }
        return file("mask.png", Png.of(frame));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "u8-raw.tif",
                "u8-tiff_lzw.tif",
                "u8-packbits.tif",
                "u8-white-is-zero.tif",
                "u16-predictor.tif",
                "u32-big-endian.tif",
                "i32-bigtiff.tif",
                "f32-tiled.tif",
                "u16.png",
                "palette.png",
                "cellpose_seg.npy"
            })
    void labelsReadTheSameHoweverTheyAreStored(String name) {
        assertThat(places(MASKS.resolve(name), OWN_PIXELS))
                .containsExactly("2: 80, 10, 0", "7: 12, 30, 0", "200: 50, 21, 0");
    }

    @Test
    void aLabelMayUseAllThirtyTwoBits() {
        assertThat(places(MASKS.resolve("high.tif"), OWN_PIXELS)).endsWith("4000000000: 50, 21, 0");
    }

    @Test
    void aStackHasDepths() {
        assertThat(places(MASKS.resolve("deep.tif"), "um_per_px=2 z_step_um=4 z_um=-8"))
                .containsExactly("2: 65, -19, -4", "7: -71, 21, 4", "200: 5, 3, 0");
        assertThat(refusal(MASKS.resolve("deep.tif"), OWN_PIXELS)).contains("pass --z-step-um");
        assertThat(refusal(MASKS.resolve("channels.tif"), OWN_PIXELS)).contains("save one channel");
    }

    @ParameterizedTest
    @ValueSource(strings = {"binary.png", "binary.tif"})
    void eachBlobOfABinaryMaskIsATarget(String name) {
        assertThat(places(MASKS.resolve(name), OWN_PIXELS))
                .containsExactly("1: 80, 10, 0", "2: 50, 21, 0", "3: 12, 30, 0");
    }

    @Test
    void blobsJoinAtCornersButNotRoundTheImagesEdge() throws IOException {
        Path mask =
                png((x, y) -> (x == 95 && y == 3) || (x == 0 && y == 4) || (x == y && x >= 20 && x <= 22) ? 255 : 0);
        assertThat(places(mask, OWN_PIXELS)).containsExactly("1: 95, 3, 0", "2: 0, 4, 0", "3: 21, 21, 0");
    }

    @Test
    void whatIsNoPlainMaskGetsAMessage() throws IOException {
        Path inverted = png((x, y) -> x == 9 && y == 5 ? 0 : 255);
        assertThat(refusal(inverted, OWN_PIXELS)).endsWith("pass --background 255");
        assertThat(places(inverted, OWN_PIXELS + " background=255")).containsExactly("1: 9, 5, 0");
        var random = new Random(1);
        assertThat(refusal(png((_, _) -> random.nextInt(256)), OWN_PIXELS)).contains("as in a photograph");
        assertThat(refusal(png((_, _) -> 0), OWN_PIXELS)).endsWith("has no targets");
    }

    @Test
    void aHugeImageIsRefusedByItsHeader() throws IOException {
        ByteBuffer png = ByteBuffer.wrap(Files.readAllBytes(MASKS.resolve("u16.png")))
                .putInt(16, 40_000)
                .putInt(20, 40_000);
        var crc = new CRC32();
        crc.update(png.array(), 12, 17);
        assertThat(refusal(file("huge.png", png.putInt(29, (int) crc.getValue()).array()), OWN_PIXELS))
                .contains("40000 x 40000 x 1 pixels, and the limits are");
    }
}

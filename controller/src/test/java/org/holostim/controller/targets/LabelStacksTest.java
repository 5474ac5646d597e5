package org.holostim.controller.targets;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.holostim.controller.stack.ImageStack;
import org.holostim.drivers.rig.Imaging;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LabelStacksTest extends Readings {
    private static Path stack(String name) {
        return FIXTURES.resolve("stacks/" + name + ".tif");
    }

    @ParameterizedTest
    @CsvSource({"planes-2, 10", "planes-3, 20", "planes-4, 30", "planes-3-i64-tiled, 20", "zstd-planes-3, 20"})
    void planesThatAreStoredAsColoursAreStillPlanes(String name, int lastUm) {
        assertThat(places(stack(name), OWN_PIXELS + " z_step_um=10"))
                .containsExactly("2: 80, 10, 0", "7: 12, 30, 10", "200: 50, 21, " + lastUm);
    }

    @Test
    void withoutItsShapeSuchAFileSaysHowToReadItsPlanes() {
        places(stack("planes-3-bare"), OWN_PIXELS);
        assertThat(notes).singleElement().asString().contains("in colour", "--axes zyx");
        assertThat(places(stack("planes-3-bare"), OWN_PIXELS + " z_step_um=10 axes=zyx"))
                .endsWith("200: 50, 21, 20");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "i64",
                "u64-big-endian",
                "f16",
                "f64",
                "one-sample",
                "zstd",
                "zstd-predictor-tiled",
                "zstd-f32-predictor",
                "i64-lzw",
                "i64-packbits"
            })
    void labelsOfAnyWidthAndPackingReadTheSame(String name) {
        assertThat(places(stack(name), OWN_PIXELS)).containsExactly("2: 80, 10, 0", "7: 12, 30, 0", "200: 50, 21, 0");
        assertThat(notes).isEmpty();
    }

    @Test
    void bitsAndLongRunsOfLzwAreUnpackedExactly() throws IOException {
        assertThat(places(stack("zstd-bits"), OWN_PIXELS))
                .containsExactly("1: 80, 10, 0", "2: 50, 21, 0", "3: 12, 30, 0");
        List<Double> values = new ArrayList<>();
        ImageStack.open(Files.readAllBytes(stack("i64-lzw-noise")))
                .forEachRow((_, _, row) -> Arrays.stream(row).forEach(values::add));
        assertThat(values)
                .isEqualTo(IntStream.range(0, 40 * 96)
                        .mapToObj(n -> (double) (n * n % 1009))
                        .toList());
    }

    @ParameterizedTest
    @ValueSource(strings = {"imagej", "ome", "named"})
    void aHyperstackGivesOneChannelWithItsOwnScaleAndStep(String name) {
        assertThat(places(stack(name), "channel=2 frame=2"))
                .containsExactly("2: 65, -4.75, 0", "7: -71, 5.25, 4", "200: 5, 0.75, 16");
        assertThat(notes)
                .anyMatch(note -> note.contains("its own 2x0.5 µm a pixel"))
                .anyMatch(note -> note.contains("its own 4 µm"));
        assertThat(refusal(stack(name), "")).contains("--channel from 1 to 3", "--frame from 1 to 2");
        assertThat(refusal(stack(name), "channel=4 frame=1")).contains("has 3 channel(s)");
    }

    @Test
    void flagsOverruleAFilesScaleAndThatOverrulesTheCalibration() {
        assertThat(places(stack("imagej"), "channel=2 frame=2 um_per_px=4 z_step_um=1"))
                .endsWith("200: 10, 1.5, 4");
        assertThat(notes).anyMatch(note -> note.contains("states 2x0.5 µm a pixel, and is read with 4x1"));
        imaging = Optional.of(new Imaging(3, 96, 40));
        assertThat(places(stack("imagej"), "channel=2 frame=2")).endsWith("200: 5, 0.75, 16");
        assertThat(notes).anyMatch(note -> note.contains("not the calibration's 3 µm"));
        // This one was given a unit and no resolution.
        assertThat(places(stack("imagej-unnamed"), "z_step_um=1")).endsWith("200: 7.5, 4.5, 4");
        assertThat(notes).anyMatch(note -> note.contains("5 channels, which are taken for its planes"));
    }

    @Test
    void sidesWithoutNamesAreNeverFlattenedIntoOne() {
        assertThat(refusal(stack("unnamed"), OWN_PIXELS + " z_step_um=1")).contains("5 x 3 x 40 x 96", "--axes");
        assertThat(places(stack("unnamed"), OWN_PIXELS + " z_step_um=1 axes=zcyx channel=2"))
                .endsWith("200: 50, 21, 4");
        assertThat(refusal(stack("unnamed"), OWN_PIXELS + " axes=zyx")).contains("--axes needs 2");
    }

    @Test
    void aColourIsOneLabelUnlessAChannelIsChosen() {
        assertThat(places(stack("colour"), OWN_PIXELS)).startsWith("512: 80, 10, 0");
        assertThat(places(stack("colour-channels"), OWN_PIXELS + " channel=2")).startsWith("2: 80, 10, 0");
        assertThat(places(stack("colour"), OWN_PIXELS + " channel=2")).startsWith("2: 80, 10, 0");
    }

    @Test
    void labelsThatADoubleCannotTellApartAreRefused() {
        assertThat(refusal(stack("huge-label"), OWN_PIXELS)).contains("2^53");
    }

    @Test
    void aStripThatWouldFillTheHeapIsRefusedByItsHeader() throws IOException {
        ByteBuffer tiff = ByteBuffer.wrap(Files.readAllBytes(stack("i64"))).order(ByteOrder.LITTLE_ENDIAN);
        for (int entry = 10; entry < 10 + 12 * tiff.getShort(8); entry += 12) {
            // The width, the height and the rows of a strip.
            if (List.of(256, 257, 278).contains((int) tiff.getShort(entry))) {
                tiff.putInt(entry + 8, 6000);
            }
        }
        assertThat(refusal(file("big.tif", tiff.array()), OWN_PIXELS)).contains("limit of 144 MB");
    }
}

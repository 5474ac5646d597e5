package org.holostim.controller.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.awt.image.BufferedImage;
import java.awt.image.Raster;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.holostim.controller.files.Png;
import org.holostim.controller.hologram.picture.TestCards;
import org.holostim.controller.json.Json;
import org.holostim.controller.shape.Greys;
import org.holostim.drivers.device.PhaseFrame;
import org.jtransforms.fft.DoubleFFT_2D;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class ImageCommandTest {
    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    private static byte[] png(float[] picture, int width) {
        var frame = new PhaseFrame(width, picture.length / width);
        IntStream.range(0, picture.length).forEach(i -> frame.grey()[i] = (byte) Math.round(255 * picture[i]));
        return Png.of(frame);
    }

    private int run(byte[] png, String... options) throws IOException {
        out.getBuffer().setLength(0);
        Path file = Files.write(folder.resolve("target.png"), png);
        return Cli.run(
                new Main(),
                new PrintWriter(out),
                new PrintWriter(err, true),
                Stream.concat(
                                Stream.of(
                                        "image",
                                        "--backend=cpu",
                                        file.toString(),
                                        "--out",
                                        folder.resolve("frame.png").toString()),
                                Stream.of(options))
                        .toArray(String[]::new));
    }

    private JsonNode solve(float[] picture, int width, String... options) throws IOException {
        assertThat(run(png(picture, width), options)).as(err.toString()).isZero();
        return Json.MAPPER.readTree(out.toString());
    }

    /** From the written file alone: centred, and summing to 1. */
    private double[] farField() throws IOException {
        Raster frame = ImageIO.read(folder.resolve("frame.png").toFile()).getRaster();
        int width = frame.getWidth();
        int height = frame.getHeight();
        double[] field = new double[2 * width * height];
        Arrays.setAll(
                field,
                i -> Math.cos(Math.TAU * (frame.getSample(i / 2 % width, i / 2 / width, 0) / 256.0 - i % 2 / 4.0))
                        / (width * height));
        new DoubleFFT_2D(height, width).complexForward(field);
        return IntStream.range(0, width * height)
                .map(i -> (i / width + (height + 1) / 2) % height * width + (i % width + (width + 1) / 2) % width)
                .mapToDouble(i -> field[2 * i] * field[2 * i] + field[2 * i + 1] * field[2 * i + 1])
                .toArray();
    }

    @ParameterizedTest
    @CsvSource({"800,600", "1272,1024", "255,129"})
    void fiftySpotsComeOutBrightAndEvenAndTheFiguresAreTheFrames(int width, int height) throws IOException {
        float[] picture = TestCards.spots(width, height, 50, 1);
        JsonNode figures = solve(picture, width);
        double[] far = farField();
        DoubleSummaryStatistics spots = IntStream.range(0, far.length)
                .filter(i -> picture[i] > 0)
                .mapToDouble(i -> far[i])
                .summaryStatistics();
        assertThat(spots.getSum())
                .isGreaterThanOrEqualTo(0.78)
                .isCloseTo(figures.get("efficiency").asDouble(), within(1e-3));
        assertThat(2 * spots.getMin() / (spots.getMax() + spots.getMin())).isGreaterThanOrEqualTo(0.95);

        double gap = Math.sqrt(IntStream.range(0, far.length)
                .mapToDouble(i -> Math.pow(Math.sqrt(far[i]) - Math.sqrt(picture[i] / 50), 2))
                .sum());
        double error = IntStream.range(0, far.length)
                .mapToDouble(i -> Math.max(
                        0, picture[i] > 0 ? 3e-4 * Math.abs(50 * far[i] - 1) / 0.1 - 3e-4 : 50 * far[i] - 3e-4))
                .sum();
        assertThat(figures.get("gap").asDouble()).isCloseTo(gap, within(1e-3));
        assertThat(figures.get("physical_error").asDouble()).isCloseTo(error, withinPercentage(1));
        assertThat(figures.get("gaps")).hasSize(26);
    }

    @Test
    void thePapersGapNeverGrowsInEitherPrecisionAndWeightsEvenAShapeOut() throws IOException {
        float[] star = TestCards.star(160, 120);
        JsonNode single = solve(star, 160, "--algorithm", "gs", "--start", "target");
        JsonNode twice = solve(star, 160, "--algorithm", "gs", "--start", "target", "--precision", "double");
        for (JsonNode figures : List.of(single, twice)) {
            assertThat(figures.get("gaps")
                            .valueStream()
                            .limit(25)
                            .map(JsonNode::asDouble)
                            .toList())
                    .isSortedAccordingTo(Comparator.reverseOrder());
        }
        assertThat(single.get("gap").asDouble()).isCloseTo(twice.get("gap").asDouble(), withinPercentage(5));
        assertThat(solve(star, 160).get("unevenness").asDouble())
                .isLessThan(single.get("unevenness").asDouble() / 4);
    }

    @ParameterizedTest
    @ValueSource(
            ints = {
                BufferedImage.TYPE_BYTE_GRAY,
                BufferedImage.TYPE_USHORT_GRAY,
                BufferedImage.TYPE_3BYTE_BGR,
                BufferedImage.TYPE_4BYTE_ABGR,
                BufferedImage.TYPE_BYTE_INDEXED
            })
    void aStoredLevelMeansIntensityInEveryKindOfPng(int type) {
        var image = new BufferedImage(9, 8, type);
        for (int level : new int[] {51, 255}) {
            int x = level / 51;
            if (image.getRaster().getNumBands() == 1 && type != BufferedImage.TYPE_BYTE_INDEXED) {
                image.getRaster().setSample(x, 2, 0, type == BufferedImage.TYPE_BYTE_GRAY ? level : 257 * level);
            } else {
                image.setRGB(x, 2, 0xFF000000 | level * 0x010101);
            }
        }
        if (type == BufferedImage.TYPE_4BYTE_ABGR) {
            image.setRGB(0, 0, 0x00FFFFFF);
        }
        Greys greys = Greys.decode(Png.of(image));
        assertThat(List.of(greys.at(0, 0), greys.at(1, 2), greys.at(5, 2))).containsExactly(0, 13_107, 65_535);
    }

    @Test
    void whatIsNoPictureIsRefusedByName() throws IOException {
        byte[] good = png(TestCards.star(40, 30), 40);
        Map<String, byte[]> bad = Map.of(
                "is empty", new byte[0],
                "is not a PNG", "x_um,y_um\n1,2\n3,4\n5,6\n7,8\n".getBytes(UTF_8),
                "cut short", Arrays.copyOf(good, good.length - 20),
                "black all over", png(new float[100], 10),
                "at least 8 pixels", png(new float[] {1, 0, 0, 1}, 2),
                "4201 x 8 pixels", png(new float[4201 * 8], 4201));
        for (var entry : bad.entrySet()) {
            assertThat(run(entry.getValue())).isEqualTo(1);
            assertThat(err.toString().lines().toList().getLast()).contains("target.png", entry.getKey());
        }
        for (int i = 0; i < good.length; i++) {
            byte[] damaged = good.clone();
            damaged[i] ^= (byte) (1 << i % 8);
            assertThatThrownBy(() -> Greys.decode(damaged))
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContaining("PNG");
        }
        assertThat(folder.resolve("frame.png")).doesNotExist();
    }
}

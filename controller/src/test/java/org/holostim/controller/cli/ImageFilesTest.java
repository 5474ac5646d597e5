package org.holostim.controller.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ij.IJ;
import ij.ImagePlus;
import ij.io.FileSaver;
import ij.process.FloatProcessor;
import java.awt.image.BufferedImage;
import java.awt.image.IndexColorModel;
import java.awt.image.Raster;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.holostim.controller.formats.internal.Hints;
import org.holostim.controller.json.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** TIFF and BMP pictures, and stacks, as {@code holostim image} takes them. */
class ImageFilesTest {
    private static final int WIDTH = 45;
    private static final int HEIGHT = 30;

    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    private int run(Object... words) {
        out.getBuffer().setLength(0);
        err.getBuffer().setLength(0);
        return Cli.run(
                new Main(),
                new PrintWriter(out),
                new PrintWriter(err, true),
                Stream.concat(
                                Stream.of("image", "--precision=double", "--out", folder.resolve("frame.png")),
                                Stream.of(words))
                        .map(String::valueOf)
                        .toArray(String[]::new));
    }

    private Path save(BufferedImage image, String format) throws IOException {
        Path file = Files.createTempFile(folder, "picture", "." + format);
        assertThat(ImageIO.write(image, format, file.toFile())).isTrue();
        return file;
    }

    private Path save(ImagePlus stack) {
        Path file = folder.resolve("stack.tif");
        assertThat(new FileSaver(stack).saveAsTiff(file.toString())).isTrue();
        return file;
    }

    private static BufferedImage spot(int column, int row) {
        var image = new BufferedImage(WIDTH, HEIGHT, BufferedImage.TYPE_BYTE_GRAY);
        image.getRaster().setSample(column, row, 0, 200);
        return image;
    }

    private static float[] read(Path file) {
        return new PictureFiles(List.of(file), Hints.NONE, _ -> {}).planes().getFirst();
    }

    @ParameterizedTest
    @CsvSource({"bmp,rgb", "bmp,565", "bmp,palette", "tiff,rgb", "tiff,palette", "png,palette"})
    void coloursCountByTheirLumaInEveryFormat(String format, String kind) throws IOException {
        // The palette's first entry is its brightest, so its index would give the picture's negative.
        BufferedImage image = switch (kind) {
            case "palette" ->
                new BufferedImage(
                        WIDTH,
                        HEIGHT,
                        BufferedImage.TYPE_BYTE_INDEXED,
                        new IndexColorModel(
                                8,
                                256,
                                Arrays.copyOf(new int[] {0xFFFFFF, 0xFF0000, 0, 0x00FF00}, 256),
                                0,
                                false,
                                -1,
                                0));
            case "565" -> new BufferedImage(WIDTH, HEIGHT, BufferedImage.TYPE_USHORT_565_RGB);
            default -> new BufferedImage(WIDTH, HEIGHT, BufferedImage.TYPE_3BYTE_BGR);
        };
        int[] colours = new int[WIDTH * HEIGHT];
        colours[WIDTH + 2] = 0xFFFFFF;
        colours[3] = 0xFF0000;
        colours[4] = 0x00FF00;
        Arrays.setAll(colours, i -> colours[i] | 0xFF000000);
        image.setRGB(0, 0, WIDTH, HEIGHT, colours, 0, WIDTH);
        float[] got = read(save(image, format));
        assertThat(got[3] / got[WIDTH + 2]).isCloseTo(0.299f, within(0.005f));
        assertThat(got[4] / got[WIDTH + 2]).isCloseTo(0.587f, within(0.005f));
        assertThat(IntStream.range(0, got.length).filter(i -> got[i] != 0)).hasSize(3);
    }

    @Test
    void theSameGreysGiveTheSameFrameInEveryFormat() throws IOException {
        Set<String> frames = new HashSet<>();
        for (String format : List.of("png", "bmp", "tiff")) {
            BufferedImage image = spot(5, 7);
            image.getRaster().setSample(30, 20, 0, 50);
            assertThat(run(save(image, format))).as(err.toString()).isZero();
            frames.add(Arrays.toString(Files.readAllBytes(folder.resolve("frame.png"))));
        }
        assertThat(frames).hasSize(1);
        assertThat(Json.MAPPER.readTree(out.toString()).get("backend").asString())
                .isEqualTo("cpu");
    }

    @Test
    void floatsThatAreNegativeOrTooFaintAreDarkAndNonNumbersAreRefused() {
        var values = new FloatProcessor(WIDTH, HEIGHT);
        values.setf(1, 3e20f);
        values.setf(2, -1);
        values.setf(3, 1e-20f);
        assertThat(run(save(new ImagePlus("", values)))).as(err.toString()).isZero();
        assertThat(err.toString()).contains("1 negative pixel");
        assertThat(Json.MAPPER.readTree(out.toString()).get("efficiency").asDouble())
                .isGreaterThan(0.99);
        values.setf(4, 2, Float.NaN);
        assertThat(run(save(new ImagePlus("", values)))).isOne();
        assertThat(err.toString()).contains("stack.tif has NaN at x 4, y 2 in plane 1");
    }

    /** Writes the least that a TIFF needs, since the libraries here write neither signed nor CMYK ones. */
    private Path bareTiff(int photometric, int samples, int sampleFormat, int... firstPixels) throws IOException {
        int[][] tags = {
            {256, 8},
            {257, 8},
            {258, 32 / samples},
            {259, 1},
            {262, photometric},
            {273, 200},
            {277, samples},
            {278, 8},
            {279, 256},
            {339, sampleFormat}
        };
        ByteBuffer file = ByteBuffer.allocate(456)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(0x2A4949)
                .putInt(8)
                .putShort((short) tags.length);
        for (int[] tag : tags) {
            file.putShort((short) tag[0]).putShort((short) 3).putInt(1).putInt(tag[1]);
        }
        file.position(200).asIntBuffer().put(firstPixels);
        return Files.write(folder.resolve("bare.tif"), file.array());
    }

    @Test
    void aSignedTiffKeepsItsSignsAndOneForPrintIsRefused() throws IOException {
        assertThat(read(bareTiff(1, 1, 2, -5, 70_000))).startsWith(0, 70_000, 0);
        assertThat(read(bareTiff(1, 1, 1, -1, 1 << 30))).startsWith(0x1p32f, 0x1p30f, 0);
        refused(1, "CMYK", bareTiff(5, 4, 1, 255));
    }

    /** Sums the written frame's light at a pixel of the picture, through the reference rig's lens for a depth. */
    private double shareAt(int column, int row, double zUm) throws IOException {
        Raster frame = ImageIO.read(folder.resolve("frame.png").toFile()).getRaster();
        double re = 0;
        double im = 0;
        for (int y = 0; y < HEIGHT; y++) {
            for (int x = 0; x < WIDTH; x++) {
                double squaredUm = 9.2 * 9.2 * (Math.pow(x - 22, 2) + Math.pow(y - 14.5, 2));
                double radians = Math.TAU
                                * (frame.getSample(x, y, 0) / 256.0
                                        - (column - 22.0) * x / WIDTH
                                        - (row - 15.0) * y / HEIGHT)
                        - Math.PI * zUm * squaredUm / (1.33 * 0.8 * 5400 * 5400);
                re += Math.cos(radians) / (WIDTH * HEIGHT);
                im += Math.sin(radians) / (WIDTH * HEIGHT);
            }
        }
        return re * re + im * im;
    }

    @Test
    void eachPlaneOfAStackComesToItsOwnDepth() throws IOException {
        // So small a frame has a long focus, and needs a rig that reaches far.
        Path rig =
                Files.writeString(folder.resolve("rig.toml"), "slm = { width_px = 45, height_px = 30, pupil_px = 30 }");
        ImagePlus stack = IJ.createImage("", "8-bit black", WIDTH, HEIGHT, 3);
        stack.getStack().getProcessor(1).set(10, 7, 200);
        stack.getStack().getProcessor(3).set(30, 20, 200);
        stack.getCalibration().setUnit("micron");
        stack.getCalibration().pixelDepth = 4000;
        assertThat(run(save(stack), "--rig", rig, "--z-um=-5000"))
                .as(err.toString())
                .isZero();
        double efficiency =
                Json.MAPPER.readTree(out.toString()).get("efficiency").asDouble();
        assertThat(shareAt(10, 7, -5000)).isGreaterThan(0.38).isCloseTo(efficiency / 2, within(0.01));
        assertThat(shareAt(30, 20, 3000)).isCloseTo(efficiency / 2, within(0.01));
        assertThat(shareAt(30, 20, -5000)).isLessThan(0.02);

        byte[] frame = Files.readAllBytes(folder.resolve("frame.png"));
        assertThat(run(
                        save(spot(10, 7), "bmp"),
                        save(spot(30, 20), "png"),
                        "--rig",
                        rig,
                        "--z-um=-5000",
                        "--z-step-um=8000"))
                .isZero();
        assertThat(folder.resolve("frame.png")).hasBinaryContent(frame);
    }

    @Test
    void aHyperstackGivesTheChannelThatIsAskedFor() {
        ImagePlus stack = IJ.createHyperStack("", WIDTH, HEIGHT, 2, 3, 1, 16);
        stack.getStack().getProcessor(stack.getStackIndex(2, 1, 1)).set(10, 7, 9000);
        Path file = save(stack);
        assertThat(run(file, "--z-step-um=5")).isOne();
        assertThat(err.toString()).contains("--channel from 1 to 2");
        assertThat(run(file, "--z-step-um=5", "--channel=1")).isOne();
        assertThat(err.toString()).contains("black all over");
        assertThat(run(file, "--z-step-um=5", "--channel=2")).as(err.toString()).isZero();
    }

    private void refused(int exit, String words, Object... arguments) {
        assertThat(run(arguments)).as(err.toString()).isEqualTo(exit);
        assertThat(err.toString()).contains(words);
    }

    @Test
    void whatCannotBeSolvedIsRefusedWithItsCause() throws IOException {
        Path one = save(spot(1, 1), "bmp");
        byte[] bmp = Files.readAllBytes(one);
        refused(2, "a stack of 2 planes needs a --z-step-um", one, one);
        refused(2, "must be numbers", one, "--z-um=NaN");
        refused(2, "single precision", one, "--backend=tornado");
        refused(2, "--channel", one, "--channel=0");
        refused(1, "are for a TIFF", one, "--channel=2");
        refused(1, "the depth of plane 2 is 400.0, beyond the SLM's reach", one, one, "--z-step-um=400");
        refused(
                1,
                "has 9 x 9 pixels, and the planes before it have 45 x 30",
                one,
                save(new BufferedImage(9, 9, BufferedImage.TYPE_BYTE_GRAY), "png"));
        refused(1, "makes 17 planes", save(IJ.createImage("", "8-bit white", WIDTH, HEIGHT, 17)));
        refused(1, "cut short", Files.write(folder.resolve("cut.bmp"), Arrays.copyOf(bmp, 20)));
        refused(1, "damaged BMP", Files.write(folder.resolve("cut.bmp"), Arrays.copyOf(bmp, bmp.length - 100)));
        ByteBuffer.wrap(bmp).order(ByteOrder.LITTLE_ENDIAN).putInt(22, Integer.MIN_VALUE);
        refused(1, "45 x 2147483648 pixels", Files.write(folder.resolve("huge.bmp"), bmp));
        assertThat(folder.resolve("frame.png")).doesNotExist();

        Path last = Files.copy(save(spot(2, 2), "png"), folder.resolve("frame.png"));
        refused(1, "would overwrite the input", one, last, "--z-step-um=1");
    }
}

package org.holostim.controller.targets;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.airlift.compress.zstd.ZstdCompressor;
import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.WritableGroup;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.hologram.Target;
import org.holostim.drivers.rig.SamplePoint;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.RepetitionInfo;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.Matrix;

/** A seeded property: cells of one pixel, in an image of any shape, come out at the same places from every format. */
class EveryFormatTest extends Readings {
    private static final int SEEDS = 12;

    private record Cell(int x, int y) {}

    private Random random;
    private int width;
    private int height;
    private List<Cell> cells;

    @BeforeEach
    void scatterCells(RepetitionInfo repetition) {
        random = new Random(31L * repetition.getCurrentRepetition());
        width = random.nextInt(5, 70);
        height = random.nextInt(5, 70);
        cells = Stream.generate(() -> new Cell(random.nextInt(width), random.nextInt(height)))
                .distinct()
                .limit(random.nextInt(2, 6))
                .toList();
    }

    private void assertGivesTheCells(Path file, String flags) {
        List<Target> targets = targets(file, "um_per_px=[0.5,2] image_size=" + width + "x" + height + " " + flags);
        assertThat(targets).hasSameSizeAs(cells);
        for (int n = 0; n < cells.size(); n++) {
            var expected = new SamplePoint(
                    0.5 * (cells.get(n).x() - (width - 1) / 2.0),
                    2 * (cells.get(n).y() - (height - 1) / 2.0),
                    0);
            assertThat(targets.get(n).at().distanceUm(expected))
                    .as("cell %d", n)
                    .isLessThan(1e-9);
        }
    }

    private String each(Function<Cell, String> text) {
        return cells.stream().map(text).collect(Collectors.joining());
    }

    @RepeatedTest(SEEDS)
    void tables() throws IOException {
        assertGivesTheCells(table("index,axis-0,axis-1" + each(cell -> "/0," + cell.y() + "," + cell.x())), "");
        assertGivesTheCells(
                table("Location_Center_X,Location_Center_Y" + each(cell -> "/" + cell.x() + "," + cell.y())), "");
        assertGivesTheCells(
                table("Centroid X µm\tCentroid Y µm"
                        + each(cell -> "/" + (cell.x() + 0.5) / 2 + "\t" + (2 * cell.y() + 1))),
                "");
        assertGivesTheCells(
                table("Index,Name,Type,X,Y,Width,Height"
                        + each(cell -> "/0,a,Oval," + (cell.x() - 2) + "," + (cell.y() - 1) + ",5,3")),
                "");
        String rows = "<row><c t='inlineStr'><is><t>y_px</t></is></c><c t='inlineStr'><is><t>x_px</t></is></c></row>"
                + each(cell -> "<row><c><v>" + cell.y() + "</v></c><c><v>" + cell.x() + "</v></c></row>");
        assertGivesTheCells(
                file(
                        "book",
                        WorkbooksTest.withCells(
                                ("<worksheet><sheetData>" + rows + "</sheetData></worksheet>").getBytes(UTF_8))),
                "");
    }

    @RepeatedTest(SEEDS)
    void markPoints() throws IOException {
        Function<Cell, String> place =
                cell -> " X='" + (cell.x() + 0.5) / width + "' Y='" + (cell.y() + 0.5) / height + "'/>";
        String run = "<PVMarkPointSeriesElements>" + each(cell -> "<Point" + place.apply(cell))
                + "</PVMarkPointSeriesElements>";
        assertGivesTheCells(file("run", run.getBytes(UTF_8)), "");
        String list = "<PVGalvoPointList>" + each(cell -> "<PVGalvoPoint" + place.apply(cell)) + "</PVGalvoPointList>";
        assertGivesTheCells(file("list", list.getBytes(UTF_8)), "field_volts=[0,1,0,1]");
    }

    @RepeatedTest(SEEDS)
    void matlab() throws IOException {
        Matrix centres = Mat5.newMatrix(cells.size(), 2);
        Matrix footprints = Mat5.newMatrix(width * height, cells.size());
        Matrix labels = Mat5.newMatrix(height, width);
        for (int n = 0; n < cells.size(); n++) {
            Cell cell = cells.get(n);
            centres.setDouble(n, 0, cell.x() + 1);
            centres.setDouble(n, 1, cell.y() + 1);
            footprints.setDouble(cell.x() * height + cell.y(), n, random.nextDouble(0.1, 9));
            labels.setDouble(cell.y(), cell.x(), n + 1);
        }
        for (Matrix matrix : List.of(centres, footprints, labels)) {
            Path file = folder.resolve("saved.mat");
            Mat5.writeToFile(Mat5.newMatFile().addArray("A", matrix), file.toFile());
            assertGivesTheCells(file, "");
        }
    }

    @RepeatedTest(SEEDS)
    void caImAnAndNwb() {
        try (WritableHdfFile file = HdfFile.write(folder.resolve("caiman"))) {
            WritableGroup matrix = file.putGroup("estimates").putGroup("A");
            matrix.putDataset("data", random.doubles(cells.size(), 0.1, 9).toArray());
            matrix.putDataset(
                    "indices",
                    cells.stream()
                            .mapToInt(cell -> cell.x() * height + cell.y())
                            .toArray());
            matrix.putDataset("indptr", IntStream.rangeClosed(0, cells.size()).toArray());
            matrix.putDataset("shape", new int[] {width * height, cells.size()});
        }
        assertGivesTheCells(folder.resolve("caiman"), "");

        float[][][] masks = new float[cells.size()][width][height];
        IntStream.range(0, cells.size())
                .forEach(n -> masks[n][cells.get(n).x()][cells.get(n).y()] = 1);
        try (WritableHdfFile file = HdfFile.write(folder.resolve("nwb"))) {
            file.putAttribute("nwb_version", "2.7.0");
            WritableGroup table = file.putGroup("processing")
                    .putGroup("ophys")
                    .putGroup("found")
                    .putGroup("cells");
            table.putAttribute("neurodata_type", "PlaneSegmentation");
            table.putDataset("id", new int[cells.size()]);
            table.putDataset("image_mask", masks);
        }
        assertGivesTheCells(folder.resolve("nwb"), "");
    }

    /** One strip of 64-bit labels, in either byte order, packed with Zstandard. */
    @RepeatedTest(SEEDS)
    void wideLabels() throws IOException {
        ByteOrder order = random.nextBoolean() ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
        ByteBuffer labels = ByteBuffer.allocate(8 * width * height).order(order);
        for (int n = 0; n < cells.size(); n++) {
            labels.putLong(8 * (cells.get(n).y() * width + cells.get(n).x()), (n + 1L) << 40);
        }
        var zstandard = new ZstdCompressor();
        int start = 128;
        ByteBuffer tiff = ByteBuffer.allocate(start + zstandard.maxCompressedLength(labels.limit()))
                .order(order);
        int length = zstandard.compress(labels.array(), 0, labels.limit(), tiff.array(), start, tiff.limit() - start);
        Map<Integer, Integer> tags =
                new TreeMap<>(Map.of(256, width, 257, height, 258, 64, 259, 50_000, 273, start, 279, length));
        tiff.put((order.equals(ByteOrder.BIG_ENDIAN) ? "MM" : "II").getBytes(UTF_8))
                .putShort((short) 42)
                .putInt(8)
                .putShort((short) tags.size());
        tags.forEach((tag, value) ->
                tiff.putShort(tag.shortValue()).putShort((short) 4).putInt(1).putInt(value));
        assertGivesTheCells(file("labels", tiff.array()), "");
    }
}

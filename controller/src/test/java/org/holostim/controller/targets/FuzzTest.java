package org.holostim.controller.targets;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import ij.gui.Roi;
import ij.io.RoiEncoder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.holostim.controller.calibration.PairsFile;
import org.holostim.controller.calibration.ReadingsFile;
import org.holostim.controller.files.Png;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.script.Script;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.SamplePoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Seeded properties, and damage at random: a reader may refuse with a {@link Problem}, and do nothing else. */
class FuzzTest extends Readings {
    private static final int ROUNDS = 1500;

    static Stream<Arguments> seeds() throws IOException {
        List<Arguments> seeds = new ArrayList<>();
        for (String name : List.of(
                "numpy1/plane0/stat.npy",
                "numpy2/combined/stat.npy",
                "numpy2/protocol-2.npy",
                "numpy2/protocol-5.npy",
                "numpy2/plane0/iscell.npy",
                "masks/cellpose_seg.npy",
                "masks/u16-predictor.tif",
                "masks/deep.tif",
                "masks/u8-tiff_lzw.tif",
                "masks/f32-tiled.tif",
                "masks/palette.png")) {
            seeds.add(Arguments.of(name, Files.readAllBytes(FIXTURES.resolve(name))));
        }
        ImageJRoisTest.everyShape().forEach(roi -> seeds.add(Arguments.of(roi.getKey(), roi.getValue())));
        seeds.add(Arguments.of("zip", zip(ImageJRoisTest.everyShape())));
        seeds.add(Arguments.of(
                "csv", "title\n ;X;Y;Slice;Label;power_mw\n1;2,5;3;1;\"a;b\";4\n2;7;8e0;2;c;5\n".getBytes(UTF_8)));
        seeds.add(Arguments.of(
                "json",
                "{\"targets\": [{\"x_px\": 1.5, \"y_px\": 2, \"z_um\": 0, \"id\": 4}, {\"x_px\": 3, \"y_px\": 2}]}"
                        .getBytes(UTF_8)));
        seeds.add(Arguments.of(
                "columns",
                "{\"columns\": [\"x\", \"y\"], \"data\": [[1, 2], [3, 4]], \"x\": {\"0\": 1}}".getBytes(UTF_8)));
        return seeds.stream();
    }

    private static byte[] damaged(byte[] whole, Random random) {
        byte[] bytes = Arrays.copyOf(whole, random.nextInt(10) == 0 ? random.nextInt(1, whole.length) : whole.length);
        for (int changes = random.nextInt(1, 4); changes > 0; changes--) {
            // Headers are at the start, and what a file has elsewhere is more likely to mean something than any byte.
            bytes[random.nextInt(random.nextBoolean() ? Math.min(bytes.length, 260) : bytes.length)] =
                    switch (random.nextInt(3)) {
                        case 0 -> whole[random.nextInt(whole.length)];
                        case 1 -> (byte) (random.nextBoolean() ? 0 : 0xFF);
                        default -> (byte) random.nextInt();
                    };
        }
        return bytes;
    }

    private static void assertOnlyRefuses(byte[] whole, int rounds, Path file, Consumer<Path> reader)
            throws IOException {
        var random = new Random(1);
        int refused = 0;
        for (int round = 0; round < rounds; round++) {
            Files.write(file, damaged(whole, random));
            try {
                reader.accept(file);
            } catch (Problem e) {
                assertThat(e.getMessage())
                        .as("round %d", round)
                        .contains(file.getFileName().toString());
                refused++;
            }
        }
        assertThat(refused).isPositive();
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("seeds")
    void damagedTargets(String name, byte[] whole) throws IOException {
        assertOnlyRefuses(
                whole,
                name.endsWith(".tif") ? ROUNDS / 5 : ROUNDS,
                folder.resolve("damaged"),
                file -> targets(file, OWN_PIXELS + " all_rois=true z_step_um=1 image_size=96x40"));
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "pickles/objects_seg.npy,",
        "pickles/upsampled_seg.npy,",
        "pickles/merged-again/stat.npy,",
        "stacks/planes-3-i64-tiled.tif,",
        "stacks/zstd-predictor-tiled.tif,",
        "stacks/zstd-f32-predictor.tif,",
        "stacks/i64-lzw.tif,",
        "stacks/imagej.tif, channel=2 frame=2",
        "stacks/ome.tif, channel=2 frame=2",
        "workbooks/formatted.xlsx,",
        "containers/points.npy, axes=yx",
        "containers/pictures.npy, axes=nyx",
        "containers/fall-v5.mat,",
        "containers/cnmf-v5.mat,",
        "containers/matrix-v5.mat,",
        "containers/regionprops-v7.mat,",
        "containers/fall-v73.mat,",
        "containers/cnmf-v73.mat,",
        "containers/regionprops-v73.mat,",
        "containers/judged.hdf5,",
        "containers/caiman.nwb,",
        "containers/pixels.nwb,"
    })
    void damagedBinaryFiles(String name, String flags) throws IOException {
        assertOnlyRefuses(
                Files.readAllBytes(FIXTURES.resolve(name)),
                ROUNDS / 10,
                folder.resolve("damaged"),
                file -> targets(file, OWN_PIXELS + " all_rois=true z_step_um=1 " + flags));
    }

    static Stream<String> texts() {
        return Stream.of(
                MicroscopesTest.RUN,
                MicroscopesTest.LIST,
                OtherTablesTest.TRACKMATE.replace('/', '\n') + "ID1,1,9,16,21,5,0,1",
                "index,shape-type,vertex-index,axis-0,axis-1\n0,polygon,0,0,0\n0,polygon,1,0,9\n0,polygon,2,6,0",
                "Index,Name,Type,X,Y,Width,Height,Points,Pos,C,Z,T\n0,a,Oval,7,9,5,3,12,2,0,2,0",
                "ImageNumber,ObjectNumber,A_Location_Center_X,A_Location_Center_Y\n1,7,80,10",
                "Image,Object type,Centroid X px,Centroid Y px,Z index\na,Cell,80.5,10.5,3",
                "label,bbox-0,bbox-1,bbox-2,bbox-3\npx,px,px,px,px\n7,9,78,12,83");
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("texts")
    void damagedPointsAndOtherProgramsTables(String text) throws IOException {
        assertOnlyRefuses(
                text.getBytes(UTF_8),
                ROUNDS / 5,
                folder.resolve("damaged"),
                file -> targets(file, "um_per_px=1 image_size=96x40 z_step_um=1 field_volts=[-4,4,2,-2]"));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("org.holostim.controller.targets.MicroscopesTest#headers")
    void damagedHeaders(String header) throws IOException {
        assertOnlyRefuses(
                header.getBytes(UTF_8),
                ROUNDS / 5,
                folder.resolve("damaged"),
                file -> TargetsFile.imaging(file, notes::add));
    }

    /** A zip's checksums would stop damage from outside before it reached the worksheet's reader. */
    @Test
    void damagedWorksheets() throws IOException {
        assertOnlyRefuses(WorkbooksTest.cells().getBytes(UTF_8), ROUNDS / 5, folder.resolve("damaged"), file -> {
            try {
                targets(Files.write(file, WorkbooksTest.withCells(Files.readAllBytes(file))), "");
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    @Test
    void damagedRigsScriptsAndMeasurements() throws IOException {
        Path file = folder.resolve("damaged");
        assertOnlyRefuses(Files.readAllBytes(Path.of("../examples/in-vivo.toml")), ROUNDS / 3, file, RigFile::read);
        RigFile rig = RigFile.reference();
        assertOnlyRefuses(
                Files.readAllBytes(Path.of("../examples/session.jsonl")),
                ROUNDS,
                file,
                path -> Script.read(path, rig, _ -> {}));
        assertOnlyRefuses(Files.readAllBytes(Path.of("../examples/meter.csv")), ROUNDS, file, ReadingsFile::read);
        assertOnlyRefuses(
                "label,engine,x_um,y_um,z_um,measured_x_um,measured_y_um,measured_z_um\np,slm,1,2,3,4,5,6\nq,slm,1,2,3,,,\n"
                        .getBytes(UTF_8),
                ROUNDS,
                file,
                path -> PairsFile.read(path, false));
    }

    @Test
    void printedTargetsReadBackTheSameWithAnyLabel() throws IOException {
        var random = new Random(2);
        String letters = "a7é漢,;\"'=+-@|\n\t #";
        for (int round = 0; round < 300; round++) {
            List<Target> targets = Stream.generate(() -> new Target(
                            new SamplePoint(
                                    random.nextInt(-99_999, 99_999) / 100.0,
                                    random.nextInt(-999, 999) / 1e7,
                                    random.nextInt(-300, 300)),
                            random.nextInt(1, 999) / 10.0,
                            random.ints(random.nextInt(6), 0, letters.length())
                                    .mapToObj(i -> letters.substring(i, i + 1))
                                    .collect(Collectors.joining())
                                    .strip()
                                    .replace("'", "x'x")))
                    .limit(random.nextInt(1, 5))
                    .toList();
            String csv = TargetsFile.csv(targets);
            assertThat(csv).doesNotContainPattern("(?m)(^[^\n]*,\\d[\\d.]*,\"?|[;\t])[=+@]");
            assertThat(targets(file("t.csv", csv.getBytes(UTF_8)), "")).as(csv).isEqualTo(targets);
            assertThat(targets(
                            file("t.json", Json.text(Commands.targets(targets)).getBytes(UTF_8)), ""))
                    .isEqualTo(targets);
        }
    }

    /** One set of rectangles, as ImageJ's regions, as a label mask and as a binary one. */
    @Test
    void everyFormatPutsACellInTheSamePlace() throws IOException {
        var random = new Random(3);
        for (int round = 0; round < 40; round++) {
            int width = random.nextInt(60, 200);
            int height = random.nextInt(12, 50);
            var labels = new PhaseFrame(width, height);
            var binary = new PhaseFrame(width, height);
            List<Map.Entry<String, byte[]>> rois = new ArrayList<>();
            for (int cell = 1; cell <= 5; cell++) {
                var box = new Roi(
                        12 * (cell - 1), random.nextInt(height - 8), random.nextInt(2, 9), random.nextInt(2, 9));
                rois.add(Map.entry(cell + ".roi", RoiEncoder.saveAsByteArray(box)));
                for (var pixel : box) {
                    labels.grey()[pixel.y * width + pixel.x] = (byte) cell;
                    binary.grey()[pixel.y * width + pixel.x] = 1;
                }
            }
            String flags = "um_per_px=0.75 image_size=" + width + "x" + height;
            List<Target> expected = targets(file("set", zip(rois)), flags);
            assertThat(targets(file("labels", Png.of(labels)), flags)).isEqualTo(expected);
            assertThat(targets(file("binary", Png.of(binary)), flags))
                    .extracting(Target::at)
                    .containsExactlyInAnyOrderElementsOf(
                            expected.stream().map(Target::at).toList());
        }
    }
}

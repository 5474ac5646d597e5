package org.holostim.controller.targets;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.holostim.controller.hologram.Target;
import org.holostim.drivers.rig.SamplePoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The image is 24 wide and 10 high, and every test runs on a file of version 7 and on one of 7.3. */
class MatlabTest extends Readings {
    private static final List<String> CELLS = List.of("1: 17, -5, 0", "2: -17, 5, 0", "3: 1, 1, 0");
    private static final String IMAGE = "um_per_px=2 image_size=24x10 ";

    private static Path saved(String name) {
        return FIXTURES.resolve("containers").resolve(name);
    }

    private static Path mat(String name, String version) {
        return saved(name + "-" + version + ".mat");
    }

    @ParameterizedTest
    @ValueSource(strings = {"v5", "v7", "v73"})
    void fallMatReadsAsSuite2psOwnFilesDo(String version) {
        assertThat(places(mat("fall", version), "um_per_px=2")).containsExactly("0: 17, -2.5, 0", "2: 1, 0.5, 0");
        assertThat(notes).anyMatch(note -> note.contains("1 of 3 ROIs that iscell marks"));
    }

    @Test
    void aFallMatFromBeforeTheCellsWereSortedIsNamed() throws IOException {
        Path fall = Files.copy(mat("fall", "v5"), folder.resolve("Fall.mat"));
        Files.copy(FIXTURES.resolve("numpy1/plane0/iscell.npy"), folder.resolve("iscell.npy"));
        places(fall, OWN_PIXELS);
        assertThat(notes).noneMatch(note -> note.contains("sorted by hand"));
        file("iscell.npy", Files.readAllBytes(FIXTURES.resolve("numpy1/combined/iscell.npy")));
        places(fall, OWN_PIXELS);
        assertThat(notes).anyMatch(note -> note.contains("sorted by hand"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"v7", "v73"})
    void footprintsAndMasksKnowTheirImage(String version) {
        for (String name : List.of("cnmf", "dense", "extract", "cellreg", "labels")) {
            assertThat(places(mat(name, version), "um_per_px=2 all_rois=true"))
                    .as(name)
                    .isEqualTo(CELLS);
        }
        assertThat(places(mat("cnmf", version), "um_per_px=2")).containsExactly(CELLS.getFirst(), CELLS.getLast());
        assertThat(refusal(mat("sizeless", version), "um_per_px=2")).contains("240 pixels each", "--image-size");
        assertThat(places(mat("sizeless", version), IMAGE)).isEqualTo(CELLS);
    }

    @ParameterizedTest
    @ValueSource(strings = {"v7", "v73"})
    void coordinatesCountFromOneAndSaySo(String version) {
        for (String name : List.of("matrix", "transposed", "regionprops", "vectors")) {
            assertThat(places(mat(name, version), IMAGE + "z_step_um=5").subList(0, 3))
                    .as(name)
                    .isEqualTo(CELLS);
            assertThat(notes).anyMatch(note -> note.contains("--count-from 0"));
        }
        assertThat(places(mat("matrix", version), OWN_PIXELS + " axes=yx")).startsWith("1: 3, 21, 0");
        assertThat(refusal(mat("matrix", version), "")).contains("--um-per-px", "--units um");
    }

    @ParameterizedTest
    @ValueSource(strings = {"v7", "v73"})
    void aChoiceOfVariablesOrOfColumnsIsLeftToTheUser(String version) {
        Path two = mat("two", version);
        assertThat(refusal(two, IMAGE)).endsWith("pass --select with one of \"first\", \"second\"");
        assertThat(refusal(two, IMAGE + "select=second")).contains("4 columns", "--axes");
        assertThat(refusal(two, IMAGE + "select=third")).contains("no \"third\"");
        assertThat(targets(two, IMAGE + "select=second axes=xynp count_from=0"))
                .startsWith(new Target(new SamplePoint(17, -5, 0), 4, "7"));
    }

    @Test
    void numPysBareArraysAreReadOnceTheirAxesAreNamed() {
        List<String> expected = List.of("0: 17, -5, 0", "1: -17, 5, 0", "2: 1, 1, 0");
        assertThat(refusal(saved("points.npy"), IMAGE)).contains("pass --axes");
        assertThat(places(saved("points.npy"), IMAGE + "axes=yx")).isEqualTo(expected);
        assertThat(places(saved("pictures.npy"), IMAGE + "axes=nyx")).isEqualTo(expected);
    }

    /** A file with one variable, whose tags and values are these whole numbers. */
    private Path withVariable(int... words) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(136 + 4 * words.length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.put(Files.readAllBytes(mat("fall", "v5")), 0, 128).putInt(14).putInt(4 * words.length);
        Arrays.stream(words).forEach(bytes::putInt);
        return file("made.mat", bytes.array());
    }

    @Test
    void whatIsPastTheLimitsIsRefusedByItsHeader() throws IOException {
        int namedA = 0x1_0001;
        assertThat(refusal(
                        withVariable(6, 8, 6, 0, 5, 8, 100_000, 2000, namedA, 'A', 9, 1_600_000_000),
                        "image_size=400x250"))
                .contains("limit of 1024 MB");
        assertThat(refusal(withVariable(6, 8, 1, 0, 5, 8, 40_000, 40_000, namedA, 'c'), ""))
                .contains("limit of 1000000 arrays");
        assertThat(refusal(mat("nested", "v7"), "")).contains("limit of 32 levels");
    }

    @Test
    void anObjectIsNamedAsOne() throws IOException {
        // Its name, its kind and its class come before an empty content.
        int one = 0x1_0001;
        assertThat(refusal(withVariable(6, 8, 17, 0, one, 'T', one, 'k', one, 'c', 14, 0), ""))
                .contains("\"T\" as an object", "writetable");
    }

    @ParameterizedTest
    @ValueSource(strings = {"v5", "v7", "v73"})
    void aFileThatWasCutShortIsRefused(String version) throws IOException {
        byte[] whole = Files.readAllBytes(mat("fall", version));
        assertThat(refusal(file("cut.mat", Arrays.copyOf(whole, whole.length - 9)), OWN_PIXELS))
                .contains("cut short");
    }
}

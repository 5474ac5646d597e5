package org.holostim.controller.targets;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class Suite2pTest extends Readings {
    @ParameterizedTest
    @ValueSource(strings = {"numpy1", "numpy2"})
    void onePlaneGivesItsAcceptedCellsByTheirIndex(String version) {
        Path plane = FIXTURES.resolve(version).resolve("plane0");
        assertThat(places(plane.resolve("stat.npy"), OWN_PIXELS)).containsExactly("0: 80, 10, 0", "2: 50, 21, 0");
        assertThat(notes).singleElement().asString().endsWith("unless you pass --all-rois: 1");
        assertThat(places(plane, "um_per_px=2 all_rois=true"))
                .containsExactly("0: 65, -19, 0", "1: -71, 21, 0", "2: 5, 3, 0");
        assertThat(places(plane.resolve("iscell.npy"), OWN_PIXELS)).hasSize(2);
        assertThat(refusal(plane, "")).contains("pass --um-per-px");
    }

    @ParameterizedTest
    @ValueSource(strings = {"numpy1", "numpy2"})
    void combinedPlanesLoseTheirTilesShifts(String version) throws IOException {
        Path combined = FIXTURES.resolve(version).resolve("combined");
        List<String> expected = List.of("0: 80, 10, -20", "1: 12, 30, 5", "2: 50, 21, 30");
        assertThat(places(combined, OWN_PIXELS + " z_step_um=25 z_um=-20")).isEqualTo(expected);
        assertThat(refusal(combined, OWN_PIXELS)).contains("pass --z-step-um");

        Path alone = Files.createDirectory(folder.resolve("combined"));
        for (String name : List.of("stat.npy", "iscell.npy", "ops.npy")) {
            Files.copy(combined.resolve(name), alone.resolve(name));
        }
        assertThat(refusal(alone, OWN_PIXELS)).contains("pass one plane's --image-size");
        assertThat(refusal(alone, OWN_PIXELS + " image_size=40x96")).contains("do not lie in tiles of 40x96");
        assertThat(places(alone, OWN_PIXELS + " image_size=96x40 z_step_um=25 z_um=-20"))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 5})
    void olderAndNewerPicklesReadTheSame(int protocol) {
        assertThat(places(FIXTURES.resolve("numpy2/protocol-" + protocol + ".npy"), OWN_PIXELS + " all_rois=true"))
                .containsExactly("0: 80, 10, 0", "1: 12, 30, 0", "2: 50, 21, 0");
    }

    @Test
    void theVerdictsMustBeThereAndBeOfTheSameRun() throws IOException {
        Path stat = Files.copy(FIXTURES.resolve("numpy2/plane0/stat.npy"), folder.resolve("m7_stat.npy"));
        assertThat(refusal(stat, OWN_PIXELS)).contains("has no m7_iscell.npy beside it", "--all-rois");
        byte[] verdicts = Files.readAllBytes(FIXTURES.resolve("numpy2/plane0/iscell.npy"));
        file(
                "m7_iscell.npy",
                new String(verdicts, ISO_8859_1).replace("(3, 2)", "(2, 2)").getBytes(ISO_8859_1));
        assertThat(refusal(stat, OWN_PIXELS)).contains("not from one run");
    }

    @Test
    void aPickleThatWouldRunSomethingIsNamedAndRunsNothing() throws IOException {
        String command = "touch " + folder.resolve("ran");
        Path stat = file(
                "stat.npy",
                npy("\u0080\2cposix\nsystem\nX" + (char) command.length() + "\0\0\0" + command + "\u0085R."));
        assertThat(refusal(stat, OWN_PIXELS)).contains("names \"posix.system\"");
        assertThat(folder.resolve("ran")).doesNotExist();
    }

    @Test
    void hostilePicklesAreRefusedWithinTheHeapAndTheStack() throws IOException {
        Map<String, String> pickles = Map.of(
                "B\u00FF\u00FF\u00FF\u007F",
                "is cut short",
                "Nr\u00FF\u00FF\u00FF\u007F.",
                "damaged pickle",
                "]" + "\u0085".repeat(500_000) + ".",
                "no med",
                "]q\0h\0a}h\0Ns.",
                "something else",
                "N".repeat(9_000_000),
                "limit of 8000000 values");
        for (Map.Entry<String, String> pickle : pickles.entrySet()) {
            assertThat(refusal(file("stat.npy", npy(pickle.getKey())), OWN_PIXELS + " all_rois=true"))
                    .contains(pickle.getValue());
        }
    }
}

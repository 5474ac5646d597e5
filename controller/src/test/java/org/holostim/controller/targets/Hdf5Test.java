package org.holostim.controller.targets;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** CaImAn's files and NWB's, of an image that is 24 wide and 10 high. */
class Hdf5Test extends Readings {
    private static Path saved(String name) {
        return FIXTURES.resolve("containers").resolve(name);
    }

    @Test
    void caImAnsAcceptedFootprintsGiveTheirCentresOfMass() {
        assertThat(places(saved("judged.hdf5"), "um_per_px=2")).containsExactly("0: 17, -5, 0", "2: 1, 1, 0");
        assertThat(notes).singleElement().asString().contains("idx_components").endsWith(": 1");
        assertThat(places(saved("unjudged.hdf5"), "um_per_px=2")).hasSize(3);
        assertThat(refusal(saved("sizeless.hdf5"), "um_per_px=2")).contains("--image-size");
        assertThat(places(saved("sizeless.hdf5"), "um_per_px=2 image_size=24x10"))
                .startsWith("0: 17, -5, 0");
    }

    @ParameterizedTest
    @CsvSource({"pictures,", "pixels,", "caiman,", "neuroconv,", "suite2p, um_per_px=2", "row-first, axes=yx"})
    void everyWriterOfNwbPutsACellInOnePlace(String name, String flags) {
        assertThat(places(saved(name + ".nwb"), String.valueOf(flags))).containsExactly("10: 17, -5, 0", "12: 1, 1, 0");
    }

    @Test
    void theOrderOfTheAxesIsNamedAndSuite2psInventedSpacingIsNotUsed() {
        places(saved("pixels.nwb"), "");
        assertThat(notes).anyMatch(note -> note.endsWith("pass --axes yx"));
        assertThat(refusal(saved("suite2p.nwb"), "")).contains("pass --um-per-px");
        assertThat(places(saved("suite2p.nwb"), OWN_PIXELS + " axes=xy")).startsWith("10: 2, 20, 0");
    }

    @Test
    void oneOfSeveralSegmentationsIsChosenAndVoxelsHaveDepths() {
        assertThat(refusal(saved("two.nwb"), "")).contains("pass --select", "\"processing/b/c/red\"");
        assertThat(places(saved("two.nwb"), "select=red image_size=24x10"))
                .containsExactly("10: 17, -5, 0", "11: -17, 5, 5", "12: 1, 1, 10");
    }

    @ParameterizedTest
    @CsvSource({
        "elsewhere.nwb, with no masks",
        "vast.nwb, the limit is 1000000000",
        "chunky.nwb, limits of 64 MB each",
        "bomb.nwb, more than its stated size",
        "other.h5, 'exported_data), which is not read here'"
    })
    void otherFilesAndWhatIsPastTheLimitsAreNotRead(String name, String message) {
        assertThat(refusal(saved(name), OWN_PIXELS)).contains(message);
    }
}

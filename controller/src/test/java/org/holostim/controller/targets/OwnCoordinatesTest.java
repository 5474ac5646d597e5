package org.holostim.controller.targets;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.holostim.drivers.rig.Imaging;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What Suite2p's and Cellpose's files say of which cells there are, and where. */
class OwnCoordinatesTest extends Readings {
    private static final String ALL = OWN_PIXELS + " all_rois=true";

    private static Path saved(String name) {
        return FIXTURES.resolve("pickles").resolve(name);
    }

    @Test
    void aMergedRoiTakesThePlaceOfItsParts() {
        assertThat(places(saved("merged"), OWN_PIXELS)).containsExactly("2: 80, 30, 0", "3: 12, 10, 0");
        assertThat(notes)
                .singleElement()
                .asString()
                .contains("merged into others")
                .endsWith(": 0, 1");
    }

    @Test
    void partsAreFoundAfterTheirMarksAreClearedAndTheirNumbersShift() {
        assertThat(places(saved("merged-again"), OWN_PIXELS))
                .containsExactly("0: 50, 20, 0", "4: 80, 30, 0", "6: 14, 10, 0");
    }

    @ParameterizedTest
    @CsvSource({"aspect, -4.75", "aspect-inverse, -22.8", "diameters, -19"})
    void theAspectGivesAPixelsHeightUnlessBothScalesAreGiven(String folder, String yUm) {
        assertThat(places(saved(folder), "um_per_px=1")).containsExactly("0: 32.5, " + yUm + ", 0");
        assertThat(notes).singleElement().asString().contains("has an aspect of", "--um-per-px XxY");
        assertThat(places(saved(folder), "um_per_px=[1,1]")).containsExactly("0: 32.5, -9.5, 0");
        assertThat(notes).isEmpty();
    }

    @Test
    void aCalibrationWithTwoScalesOverrulesTheAspect() {
        imaging = Optional.of(new Imaging(1, 96, 40));
        assertThat(places(saved("aspect"), "")).containsExactly("0: 32.5, -4.75, 0");
        imaging = Optional.of(new Imaging(1, 96, 40, 3));
        assertThat(places(saved("aspect"), "")).containsExactly("0: 32.5, -28.5, 0");
    }

    @Test
    void onePlanesFolderKnowsItsDepth() {
        assertThat(places(saved("version1/plane2"), ALL + " z_step_um=10")).containsExactly("0: 80, 10, 20");
        assertThat(places(saved("version1/plane2"), ALL)).containsExactly("0: 80, 10, 0");
        assertThat(notes).singleElement().asString().contains("not the first", "--z-step-um");
    }

    @Test
    void combinedPlanesSkipTheFlybackAndADrawnRoiBelongsToItsTile() {
        assertThat(places(saved("version1/combined"), ALL + " z_step_um=10"))
                .containsExactly("0: 5, 6, 30", "1: 12, 30, 0", "2: 80, 10, 20");
        assertThat(notes).singleElement().asString().contains("iplane").endsWith(": 0");
    }

    @Test
    void aCombinedFolderOnItsOwnGivesItsTileByItsCountOfPlanes() {
        assertThat(places(saved("alone"), "um_per_px=2 z_step_um=10"))
                .containsExactly("0: -71, 21, 0", "1: 65, -19, 10");
    }

    @Test
    void aMesoscopesFieldsKeepTheirOffsetsOrNameThem() {
        assertThat(places(saved("mesoscope/combined"), "um_per_px=2 z_step_um=10"))
                .containsExactly("0: -71, 21, 0", "1: 65, -19, 10");
        assertThat(places(saved("mesoscope/plane3"), "um_per_px=2 z_step_um=10 all_rois=true"))
                .containsExactly("0: 17, -19, 10");
        assertThat(notes).singleElement().asString().contains("dx 48 and dy 0", "combined/stat.npy");
    }

    @Test
    void upsampledMasksGoBackToTheImagesPixels() {
        List<String> expected = places(saved("objects_seg.npy"), "um_per_px=2");
        assertThat(expected).containsExactly("1: 17, -5, 0", "2: -17, 5, 0");
        assertThat(places(saved("upsampled_seg.npy"), "um_per_px=2")).isEqualTo(expected);
        assertThat(places(saved("shown_seg.npy"), "um_per_px=2 z_step_um=0")).isEqualTo(expected);
        assertThat(places(saved("unstated_seg.npy"), "um_per_px=2 image_size=24x10"))
                .isEqualTo(expected);
        assertThat(refusal(saved("unstated_seg.npy"), "um_per_px=2 image_size=10x24"))
                .contains("check --image-size");
        places(saved("unstated_seg.npy"), "um_per_px=2");
        assertThat(notes).singleElement().asString().contains("a factor that it does not state", "--image-size");
    }
}

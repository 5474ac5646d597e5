package org.holostim.controller.targets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;
import org.holostim.drivers.rig.SamplePoint;
import org.junit.jupiter.api.Test;

/** Real files from other people, which are not ours to ship. Their figures come from NumPy and from the files' own bounds. */
class SamplesTest extends Readings {
    private static Path sample(String name) {
        String samples = System.getenv("HOLOSTIM_SAMPLES");
        assumeTrue(samples != null, "HOLOSTIM_SAMPLES names no folder of real files");
        return Path.of(samples, name);
    }

    @Test
    void suite2p() {
        assertThat(places(sample("suite2p/stat.npy"), OWN_PIXELS)).hasSize(21).startsWith("0: 62, 144, 0");
    }

    @Test
    void imageJsRegions() {
        assertThat(places(sample("imagej/oval.roi"), OWN_PIXELS)).containsExactly("oval: 114, 76.5, 0");
        assertThat(targets(sample("imagej/polygon.roi"), OWN_PIXELS)
                        .getFirst()
                        .at()
                        .distanceUm(new SamplePoint(113.94, 93.50, 0)))
                .isLessThan(0.2);
        assertThat(targets(sample("imagej/composite-two-ovals.roi"), OWN_PIXELS))
                .hasSize(1);
        // ImageJ names each after its slice and the y and x of its box's middle.
        assertThat(targets(sample("imagej/RoiSet.zip"), OWN_PIXELS))
                .hasSize(2)
                .allSatisfy(target -> assertThat(target.at()
                                .lateralDistanceUm(new SamplePoint(
                                        Double.parseDouble(target.label().substring(10)),
                                        Double.parseDouble(target.label().substring(5, 9)),
                                        0)))
                        .isLessThan(4));
    }

    @Test
    void imageJsResults() {
        assertThat(places(sample("imagej/Results.csv"), OWN_PIXELS))
                .hasSize(388)
                .startsWith("1: 435, 4.722, 0");
        assertThat(notes).singleElement().asString().endsWith("line 4 (\"3\"), line 163 (\"162\"), line 185 (\"184\")");
    }

    @Test
    void labels() {
        assertThat(places(sample("labels/label_map_with_index_gaps.tif"), OWN_PIXELS))
                .containsExactly("1: 17, 25, 0", "2: 62.5, 26.5, 0", "4: 32.5, 70.5, 0", "8: 71.5, 72.5, 0");
    }
}

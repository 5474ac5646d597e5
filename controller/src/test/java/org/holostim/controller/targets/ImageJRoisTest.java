package org.holostim.controller.targets;

import static org.assertj.core.api.Assertions.assertThat;

import ij.gui.Line;
import ij.gui.OvalRoi;
import ij.gui.PointRoi;
import ij.gui.PolygonRoi;
import ij.gui.Roi;
import ij.gui.ShapeRoi;
import ij.io.RoiEncoder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ImageJRoisTest extends Readings {
    private static Map.Entry<String, byte[]> entry(String name, Roi roi) {
        return Map.entry(name, RoiEncoder.saveAsByteArray(roi));
    }

    static List<Map.Entry<String, byte[]>> everyShape() {
        var named = new OvalRoi(75, 5, 11, 9);
        named.setName("pyramidal é");
        var points = new PointRoi(new float[] {3, 90.25f}, new float[] {4, 38});
        // A ring's hole and a second piece both count, which the centroid of an outline would get wrong.
        Roi composite = new ShapeRoi(new Roi(0, 0, 10, 10))
                .not(new ShapeRoi(new Roi(2, 2, 6, 6)))
                .or(new ShapeRoi(new Roi(40, 20, 8, 8)));
        return List.of(
                entry("a.roi", named),
                entry("rois/0001-0030-0012.roi", new Roi(10, 28, 4, 6)),
                entry(
                        "ell.ROI",
                        new PolygonRoi(new int[] {0, 4, 4, 2, 2, 0}, new int[] {0, 0, 2, 2, 6, 6}, 6, Roi.POLYGON)),
                entry("two.roi", composite),
                entry("clicks.roi", points));
    }

    @Test
    void aSetGivesCentroidsAndPointsUnderTheirNames() throws IOException {
        List<Map.Entry<String, byte[]>> entries = new ArrayList<>(everyShape());
        entries.addAll(List.of(Map.entry("__MACOSX/._a.roi", new byte[9]), Map.entry("notes.txt", new byte[1])));
        Path set = file("RoiSet.zip", zip(entries));

        assertThat(places(set, OWN_PIXELS))
                .containsExactly(
                        "pyramidal é: 80.5, 9.5, 0",
                        "0001-0030-0012: 12, 31, 0",
                        "ell: 1.5, 2.5, 0",
                        "two: 24.5, 14.5, 0",
                        "clicks-1: 3, 4, 0",
                        "clicks-2: 90.25, 38, 0");
        assertThat(notes).singleElement().asString().contains("\"notes.txt\"");
    }

    /** ImageJ counts areas from a pixel's corner and points from its middle, and masks count pixels. */
    @Test
    void onePixelIsOnePlaceHoweverItWasMarked() throws IOException {
        for (Roi roi : List.of(new Roi(80, 10, 1, 1), new PointRoi(80, 10))) {
            assertThat(places(file("7.roi", RoiEncoder.saveAsByteArray(roi)), "um_per_px=2 image_size=96x40"))
                    .containsExactly("7: 65, -19, 0");
        }
        assertThat(places(FIXTURES.resolve("masks/u16.png"), "um_per_px=2")).contains("2: 65, -19, 0");
    }

    @Test
    void slicesBecomeDepthsOnlyWhenAsked() throws IOException {
        var upper = new Roi(0, 0, 2, 2);
        upper.setPosition(1);
        var lower = new Roi(4, 0, 2, 2);
        lower.setPosition(2, 4, 9);
        Path set = file("set.zip", zip(List.of(entry("a.roi", upper), entry("b.roi", lower))));
        assertThat(refusal(set, OWN_PIXELS)).contains("pass --z-step-um");
        assertThat(places(set, OWN_PIXELS + " z_step_um=10")).containsExactly("a: 1, 1, 0", "b: 5, 1, 30");
    }

    @Test
    void aPointsPositionCountsThroughTheChannels() throws IOException {
        var points = new PointRoi(new float[] {10, 20, 30}, new float[] {8, 16, 24});
        points.setCounters(new int[] {2 << 8, 4 << 8, 6 << 8});
        byte[] saved = RoiEncoder.saveAsByteArray(points);
        List<String> expected = List.of("p-1: 10, 8, 0", "p-2: 20, 16, 10", "p-3: 30, 24, 20");
        assertThat(places(file("p.roi", saved), OWN_PIXELS + " z_step_um=10 channels=2"))
                .isEqualTo(expected);
        assertThat(notes).isEmpty();
        assertThat(places(file("p.roi", saved), OWN_PIXELS + " z_step_um=10")).endsWith("p-3: 30, 24, 50");
        assertThat(notes).singleElement().asString().contains("--channels N");

        // The second header's channel, slice and frame, as the ROI Manager stamps them.
        ByteBuffer stamped = ByteBuffer.wrap(saved);
        int second = stamped.getInt(60);
        stamped.putInt(second + 4, 2).putInt(second + 8, 3).putInt(second + 12, 1);
        assertThat(places(file("p.roi", saved), OWN_PIXELS + " z_step_um=10 channels=2"))
                .isEqualTo(expected);
    }

    @Test
    void aSliceThatOnlyTheNameGivesIsUsedWithAStepAndNamedWithout() throws IOException {
        var box = new Roi(0, 0, 2, 2);
        Path set = file("set.zip", zip(List.of(entry("0001-0001-0001.roi", box), entry("0003-0001-0001.roi", box))));
        assertThat(places(set, OWN_PIXELS + " z_step_um=10")).endsWith("0003-0001-0001: 1, 1, 20");
        assertThat(places(set, OWN_PIXELS)).endsWith("0003-0001-0001: 1, 1, 0");
        assertThat(notes).singleElement().asString().contains("their names", "--z-step-um");
    }

    @Test
    void whatIsNoCellOrNoWholeSetIsNamed() throws IOException {
        byte[] whole = zip(everyShape());
        assertThat(refusal(file("a.zip", Arrays.copyOf(whole, whole.length / 2)), OWN_PIXELS))
                .containsAnyOf("damaged", "cut short");
        assertThat(refusal(file("a.zip", zip(List.of(entry("axon.roi", new Line(0, 0, 5, 5))))), OWN_PIXELS))
                .contains("\"axon.roi\", which is a line");
        assertThat(refusal(file("a.zip", zip(List.of(Map.entry("bomb.roi", new byte[40 << 20])))), OWN_PIXELS))
                .contains("limits of 4 MB an entry");
        assertThat(refusal(file("a.xlsx", zip(List.of(Map.entry("[Content_Types].xml", new byte[1])))), ""))
                .contains("save it as CSV");
        assertThat(refusal(file("a.roi", RoiEncoder.saveAsByteArray(new OvalRoi(0, 0, 30_000, 30_000))), OWN_PIXELS))
                .contains("beyond the limit");
    }
}

package org.holostim.controller.targets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ij.gui.OvalRoi;
import ij.io.RoiEncoder;
import java.awt.geom.Path2D;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.holostim.controller.internal.imaged.ImagedField;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OutlinesTest extends Readings {
    private ImagedField read(Path file, String flags) {
        return TargetsFile.imaged(file, settings(flags), Optional.empty(), notes::add);
    }

    private static Path2D outline(ImagedField.Cell cell) {
        var path = new Path2D.Double();
        path.moveTo(cell.outline().getFirst().xUm(), cell.outline().getFirst().yUm());
        cell.outline().forEach(corner -> path.lineTo(corner.xUm(), corner.yUm()));
        return path;
    }

    @ParameterizedTest
    @ValueSource(strings = {"masks/u16.png", "pickles/version1/plane2", "pickles/upsampled_seg.npy"})
    void eachOutlineLiesAboutItsCellWithinTheImage(String name) {
        ImagedField field = read(FIXTURES.resolve(name), "um_per_px=[2,2] all_rois=true");
        assertThat(field.cells()).isNotEmpty().allSatisfy(cell -> {
            assertThat(outline(cell).contains(cell.centre().xUm(), cell.centre().yUm()))
                    .isTrue();
            assertThat(field.image()
                            .orElseThrow()
                            .placeUm()
                            .contains(outline(cell).getBounds2D()))
                    .isTrue();
        });
    }

    @Test
    void anOutlineHasItsRegionsSizeInMicrometres() throws IOException {
        ImagedField.Cell cell = read(
                        file("a.roi", RoiEncoder.saveAsByteArray(new OvalRoi(10, 20, 8, 4))),
                        "um_per_px=[2,3] image_size=96x40")
                .cells()
                .getFirst();
        var box = outline(cell).getBounds2D();
        assertThat(new double[] {box.getX(), box.getY(), box.getWidth(), box.getHeight()})
                .containsExactly(new double[] {-76, 0, 16, 12}, within(0.1));
    }
}

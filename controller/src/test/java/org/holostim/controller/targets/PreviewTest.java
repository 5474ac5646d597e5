package org.holostim.controller.targets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.awt.Color;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.rig.Rig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every target here lies within the reference rig's reach, so the picture spans that reach. */
class PreviewTest extends Readings {
    private static final Rig RIG = RigFile.parse("""
                    [[keep_out]]
                    name = "vessel"
                    min_um = [150, -100, -30]
                    max_um = [175, 100, 30]
                    """, "test").rig();
    private static final double REACH_UM = Reach.of(RIG.slm(), RIG.optics()).lateralUm();
    private static final double PX_PER_UM = (Preview.SIDE_PX / 2.0 - Preview.MARGIN_PX) / REACH_UM;

    private BufferedImage drawn(Path file, String flags, Optional<Path> over) {
        List<BufferedImage> pictures = new ArrayList<>();
        TargetsFile.preview(file, settings(flags), RIG, over, notes::add, pictures::add);
        return pictures.getFirst();
    }

    private static Color at(BufferedImage picture, double xUm, double yUm) {
        return new Color(picture.getRGB(
                (int) (Preview.SIDE_PX / 2.0 + PX_PER_UM * xUm), (int) (Preview.SIDE_PX / 2.0 + PX_PER_UM * yUm)));
    }

    private static boolean isLitGrey(Color colour) {
        return colour.getRed() > 80 && colour.getRed() == colour.getGreen() && colour.getRed() == colour.getBlue();
    }

    @ParameterizedTest
    @CsvSource({
        "masks/u16.png, 65, -19",
        "pickles/version1/plane2, 65, -19",
        "pickles/upsampled_seg.npy, 17, -5",
        "containers/judged.hdf5, 17, -5",
        "containers/fall-v73.mat, 17, -5"
    })
    void aRingLiesOnItsCellInTheFilesOwnPicture(String name, double xUm, double yUm) {
        BufferedImage picture = drawn(FIXTURES.resolve(name), "um_per_px=[2,2] all_rois=true", Optional.empty());
        assertThat(isLitGrey(at(picture, xUm, yUm))).isTrue();
        assertThat(at(picture, xUm, yUm + 7 / PX_PER_UM)).isEqualTo(Preview.USABLE);
        assertThat(isLitGrey(at(picture, -xUm, yUm))).isFalse();
    }

    @Test
    void aSwappedAxisMissesTheCellOfAnotherPicture() throws IOException {
        Optional<Path> mask = Optional.of(FIXTURES.resolve("masks/u16.png"));
        BufferedImage picture = drawn(table("x,y/12,30/30,12"), "um_per_px=2 origin=corner", mask);
        assertThat(isLitGrey(at(picture, 24, 60))).isTrue();
        assertThat(at(picture, 60, 24)).isEqualTo(Color.BLACK);
        assertThat(at(picture, 60, 24 + 7 / PX_PER_UM)).isEqualTo(Preview.USABLE);
        Path table = table("x,y/12,30");
        assertThatThrownBy(() -> drawn(table, "um_per_px=2 image_size=40x96", mask))
                .isInstanceOf(Problem.class)
                .hasMessageContaining("has 96x40");
    }

    @Test
    void theReachAndTheKeepOutsAreDrawnAndTargetsBeyondThemAreCrossedOut() throws IOException {
        BufferedImage picture = drawn(table("x_um,y_um,z_um/160,0,0/160,50,60/-50,0,900"), "", Optional.empty());
        assertThat(at(picture, REACH_UM, 30)).isEqualTo(Preview.REACH);
        assertThat(at(picture, 150, -60)).isEqualTo(Preview.KEEP_OUT);
        assertThat(at(picture, 160, 0)).isEqualTo(Preview.REFUSED);
        assertThat(at(picture, 160, 50 + 7 / PX_PER_UM)).isEqualTo(Preview.USABLE);
        assertThat(at(picture, -50, 0)).isEqualTo(Preview.REFUSED);
    }
}

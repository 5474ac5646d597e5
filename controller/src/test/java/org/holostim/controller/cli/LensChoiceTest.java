package org.holostim.controller.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hardware.Mocks;
import org.holostim.controller.internal.optics.LensAdvice;
import org.holostim.drivers.rig.Objective;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What `init` works out, and the warning for a real SLM whose lens is not stated. */
class LensChoiceTest {
    private static final String REAL = "slm.driver = 'monitor'\n" + Mocks.LIMITS;

    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    private int run(String command, String options) {
        String[] arguments = Stream.concat(
                        Stream.of(command, command.equals("init") ? rig().toString() : "--rig=" + rig()),
                        Stream.of(options.split(" ")).filter(word -> !word.isEmpty()))
                .toArray(String[]::new);
        return Cli.run(new Main(), new PrintWriter(out, true), new PrintWriter(err, true), arguments);
    }

    private Path rig() {
        return folder.resolve("rig.toml");
    }

    @Test
    void aNewRigIsTheReferenceWithTheExactLens() {
        assertThat(run("init", "")).isZero();
        RigFile file = RigFile.read(rig());
        assertThat(file.rig())
                .isEqualTo(
                        RigFile.reference().withDefocus(Objective.Defocus.EXACT).rig());
        assertThat(file.truth().objective().isExact()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        // The focal length is 200 / 16 / 1.25 mm, and the aperture 2 × 0.8 of that across.
        "--slm meadowlark-1024 --magnification 16 --na 0.8 --relay 1.25, 1024, 941, 10",
        "--slm Hamamatsu_X15213 --magnification 25 --na 1.05 --tube-lens-mm 180, 1272, 1024, 7.2",
        "--slm meadowlark-512, 512, 512, 5.4"
    })
    void theOpticsFollowFromWhatIsWrittenOnTheObjective(String options, int widthPx, int pupilPx, double focalMm) {
        assertThat(run("init", options + " --wavelength-nm 1030"))
                .as(err.toString())
                .isZero();
        RigFile file = RigFile.read(rig());
        assertThat(List.of(file.rig().slm().widthPx(), file.rig().slm().pupilPx()))
                .containsExactly(widthPx, pupilPx);
        assertThat(file.rig().optics().focalLengthMm()).isEqualTo(focalMm);
        assertThat(file.rig().optics().wavelengthNm()).isEqualTo(1030);
        assertThat(file.settings().at("/aod/wavelength_nm").asDouble()).isEqualTo(1064);
    }

    @ParameterizedTest
    @CsvSource({
        "--slm acme, --slm must be one of",
        "--na 0.8, both --magnification and --na",
        "--relay 2, both --magnification and --na",
        "--magnification 60 --na 1.4, --immersion-index",
        "--magnification 0 --na 1, --magnification must be from",
        "--wavelength-nm 1.03, --wavelength-nm must be from",
        "--magnification 16 --na NaN, --na must be from",
        "--magnification 200 --na 0.01, pupil_px"
    })
    void aMistakeIsNamedAndNothingIsWritten(String options, String message) {
        assertThat(run("init", options)).isEqualTo(2);
        assertThat(err.toString()).contains(message).hasLineCount(1);
        assertThat(folder).isEmptyDirectory();
    }

    @ParameterizedTest
    @CsvSource({"512,512,512", "1920,1080,1080", "600,792,600", "1920,1200,1152"})
    void thePupilFitsThePanelUnlessItIsStated(int widthPx, int heightPx, int pupilPx) {
        assertThat(RigFile.parse("slm = { width_px = %d, height_px = %d }".formatted(widthPx, heightPx), "test")
                        .rig()
                        .slm()
                        .pupilPx())
                .isEqualTo(pupilPx);
    }

    @Test
    void aRealSlmWithNoStatedLensIsWarnedOfWhatItLoses() throws IOException {
        Files.writeString(rig(), REAL);
        run("doctor", "");
        // The twin finds the same two shares by its own sum over the pixels.
        assertThat(out.toString()).contains("optics.defocus", "41 % of its peak 25 µm", "15 % at 100 µm");
        RigFile file = RigFile.read(rig());
        assertThat(file.rig().optics().objective().isExact()).isFalse();
        assertThat(LensAdvice.warning(RigFile.of(file.settings())))
                .as("from a journal")
                .isPresent();
    }

    @ParameterizedTest
    @ValueSource(strings = {"exact", "paraxial"})
    void aStatedLensOrASimulatedPanelIsNot(String lens) {
        assertThat(LensAdvice.warning(RigFile.parse("optics.defocus = '" + lens + "'\n" + REAL, "test")))
                .isEmpty();
        assertThat(LensAdvice.warning(RigFile.parse("slm.pupil_px = 1000", "test")))
                .isEmpty();
    }
}

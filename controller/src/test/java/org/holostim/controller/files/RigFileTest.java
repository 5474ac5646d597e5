package org.holostim.controller.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.rig.Limits;
import org.holostim.drivers.rig.OpticsSpec;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SlmSpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RigFileTest {
    @Test
    void theReferenceRigIsTheContracts() {
        Rig rig = RigFile.reference().rig();
        assertThat(rig.name()).isEqualTo("sim");
        assertThat(rig.slm()).isEqualTo(new SlmSpec(1920, 1152, 9.2, 1152, 300, 3, 0.03));
        assertThat(rig.optics()).isEqualTo(new OpticsSpec(800, 5.4, 1.33, 6, 7, 0.8));
        assertThat(rig.limits()).isEqualTo(new Limits(100, 1000, 500, 100, 60, 0, 500, 50, 10));
    }

    @Test
    void anEmptyFileIsNotTakenForTheDefaultLimits(@TempDir Path folder) throws IOException {
        Path file = Files.createFile(folder.resolve("rig.toml"));
        assertThatThrownBy(() -> RigFile.read(file)).hasMessageContaining("is empty");
    }

    @Test
    void theTruthFollowsTheBeliefUnlessItIsGiven() {
        RigFile file = RigFile.parse("optics.wavelength_nm = 1040\nslm.settle_ms = 9\ntruth.settle_ms = 12", "rig");
        assertThat(List.of(
                        file.truth().wavelengthNm(),
                        file.truth().settleMs(),
                        file.rig().slm().settleMs()))
                .containsExactly(1040.0, 12.0, 9.0);
    }

    @Test
    void aFileAsPeopleTypeItReadsLikeACleanOne() {
        assertThat(RigFile.parse(
                                "Name = “a”\n[SLM]\nPitch_um\u00A0= 8,5 # wide\n[Optics]\ndefocus = 'Exact'\n[lines]\ntrigger = False",
                                "rig")
                        .rig())
                .isEqualTo(RigFile.parse(
                                "name = 'a'\nslm.pitch_um = 8.5\noptics.defocus = 'exact'\nlines.trigger = false",
                                "rig")
                        .rig());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            [slm]~settle_ms = 3~[truth]~# setle_ms = 1~Setle_ms = 4                  | line 5: truth.setle_ms is not a known field; did you mean settle_ms?
            name = 'a'~~[limts]~total_power_mw = 5                                   | line 3: limts is not a known field; did you mean limits?
            [truth]~wavelength_nm = 900~[optics]~wavelength_nm = 9                   | line 4: optics.wavelength_nm must be from 300
            name = 'a'~slm = { pitch_um = 9, widht_px = 100 }                        | line 2: slm.widht_px is not a known field; did you mean width_px?
            [[keep_out]]~name = 'a'~centre_um = [0,0,0]~radius_um = 1~[[keep_out]]~name = 'b'~centre_um = [0,0,0]~radius = 1 | line 8: keep_out[1].radius is not a known field; did you mean radius_um?
            [limits]~total_power_mw = 1,000                                          | is not valid TOML: line 2
            """)
    void namesTheLine(String toml, String message) {
        assertThatThrownBy(() -> RigFile.parse(toml.replace('~', '\n'), "rig.toml"))
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            optics.wavelenght_nm = 900        | optics.wavelenght_nm is not a known field; did you mean wavelength_nm?
            truth.wavelength = 840            | did you mean wavelength_nm?
            limit.total_power_mw = 5          | did you mean limits?
            limits.total_power_mw = nan       | limits.total_power_mw must be a finite number
            limits.total_power_mw = "5"       | limits.total_power_mw must be a finite number
            limits.imaging_power_mw = 101     | limits.imaging_power_mw must be from 0 to 100, got 101
            slm.pupil_px = 1200               | slm.pupil_px must be from 1 to 1152
            slm = 3                           | slm must be an object
            name = "a/#"                      | name must be 1 to 64 letters
            format = 2                        | format must be 1
            optics.defocus = "sphere"         | optics.defocus must be one of paraxial, exact
            optics.zernike = [[3, 2, 0.1]]    | m from -n to n in steps of 2
            keep_out = [{ name = "v", centre_um = [1, 2], radius_um = 3 }] | keep_out[0].centre_um must be three numbers
            [slm                              | rig.toml is not valid TOML: line 1
            """)
    void namesTheKeyThatIsWrong(String toml, String message) {
        assertThatThrownBy(() -> RigFile.parse(toml, "rig.toml"))
                .isInstanceOf(Problem.class)
                .hasMessageStartingWith("rig.toml")
                .hasMessageContaining(message);
    }
}

package org.holostim.controller.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.awt.image.BufferedImage;
import java.awt.image.DataBufferByte;
import java.awt.image.IndexColorModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.holostim.controller.hardware.Mocks;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.rig.SlmSpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CalibrationFilesTest {
    private static final SlmSpec SLM = new SlmSpec(18, 9, 9.2, 8, 60, 3, 0);
    private static final List<Integer> DRIVES =
            IntStream.range(0, 256).mapToObj(grey -> 900 - 3 * grey).toList();

    @TempDir
    Path folder;

    private Path lut(String name, IntFunction<String> row) throws IOException {
        return Files.writeString(
                folder.resolve(name),
                IntStream.range(0, 256)
                        .mapToObj(row)
                        .collect(Collectors.joining())
                        .stripTrailing());
    }

    @ParameterizedTest
    @ValueSource(strings = {"%d\t%d\r\n", "%d %d\n", " %d,  %d \r", "%d;%d.0\n\n", "%2$d\n", "%d.0e+00 %d0.0e-01\n"})
    void tablesReadAsVendorsAndSpreadsheetsSaveThem(String format) throws IOException {
        assertThat(LutFile.read(lut(
                                "a.LUT",
                                grey -> (grey == 0 ? "\uFEFFgrey drive\n" : "")
                                        + format.formatted(grey, DRIVES.get(grey))))
                        .drives())
                .isEqualTo(DRIVES);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            7 4096   | line 8 has a drive level above 4095
            8 100    | line 8 must be for grey level 7
            7 -3     | line 8 must be a grey level and a drive level
            7 1.5    | line 8 must be a grey level and a drive level
            100      | line 8 must be a grey level and a drive level
            """)
    void aBadRowIsNamed(String row, String complaint) throws IOException {
        Path file = lut("a.lut", grey -> (grey == 7 ? row : grey + " " + grey) + "\n");
        assertThatThrownBy(() -> LutFile.read(file)).isInstanceOf(Problem.class).hasMessageContaining(complaint);
    }

    @Test
    void aFlatOrShortTableIsRefused() {
        assertThatThrownBy(() -> LutFile.read(lut("a.lut", grey -> grey + " 4095\n")))
                .hasMessageContaining("would show no pattern");
        assertThatThrownBy(() -> LutFile.read(lut("a.lut", grey -> grey < 200 ? grey + " " + grey + "\n" : "")))
                .hasMessageContaining("has 200 rows");
        assertThatThrownBy(() -> LutFile.read(lut("a.lut", grey -> grey + ",\n")))
                .hasMessageContaining("no column of drive levels");
    }

    @ParameterizedTest
    @CsvSource({
        "slm5121_at1064.lut, 3, named for 1064 nm",
        "cal_920nm.lut, 3, named for 920 nm",
        "slm1064_at805.lut, 3,",
        "flat1920.lut, 3,",
        "a.lut, 0, linear in voltage"
    })
    void aTableForSomethingElseGetsAWarning(String name, int offset, String warning) throws IOException {
        lut(name, grey -> grey + " " + (offset + 8 * grey) + "\n");
        Path rig = Files.writeString(
                folder.resolve("rig.toml"), Mocks.LIMITS + "slm = {driver = 'meadowlark', lut = '" + name + "'}");
        List<String> warnings = new ArrayList<>();
        assertThat(CalibrationFiles.read(RigFile.read(rig), warnings::add).lut())
                .isPresent();
        assertThat(warnings).hasSize(warning == null ? 0 : 1).allMatch(given -> given.contains(warning));
    }

    private Path picture(BufferedImage image, String format) throws IOException {
        Path file = folder.resolve("picture." + format);
        assertThat(ImageIO.write(image, format, file.toFile())).isTrue();
        return file;
    }

    @ParameterizedTest
    @ValueSource(strings = {"bmp", "png"})
    void aCorrectionKeepsItsGreysHoweverItIsStored(String format) throws IOException {
        var grey = new BufferedImage(18, 9, BufferedImage.TYPE_BYTE_GRAY);
        byte[] levels = ((DataBufferByte) grey.getRaster().getDataBuffer()).getData();
        new SplittableRandom(1).nextBytes(levels);
        byte[] reversed = new byte[256];
        IntStream.range(0, 256).forEach(i -> reversed[i] = (byte) (255 - i));
        var palette = new BufferedImage(
                18, 9, BufferedImage.TYPE_BYTE_INDEXED, new IndexColorModel(8, 256, reversed, reversed, reversed));
        var colour = new BufferedImage(18, 9, BufferedImage.TYPE_3BYTE_BGR);
        for (int i = 0; i < levels.length; i++) {
            palette.getRaster().setSample(i % 18, i / 18, 0, 255 - (levels[i] & 255));
            colour.setRGB(i % 18, i / 18, (levels[i] & 255) * 0x010101);
        }
        for (BufferedImage image : List.of(grey, palette, colour)) {
            assertThat(CorrectionFile.read(picture(image, format), SLM).grey()).isEqualTo(levels);
        }
    }

    @Test
    void aCorrectionThatIsNotOneIsRefused() throws IOException {
        var colour = new BufferedImage(18, 9, BufferedImage.TYPE_3BYTE_BGR);
        colour.setRGB(3, 2, 0xFF0000);
        assertThatThrownBy(() -> CorrectionFile.read(picture(colour, "bmp"), SLM))
                .hasMessageContaining("colour at x 3, y 2");
        assertThatThrownBy(() -> CorrectionFile.read(
                        picture(new BufferedImage(9, 18, BufferedImage.TYPE_BYTE_GRAY), "bmp"), SLM))
                .hasMessageContaining("has 9 x 18 pixels");
        assertThatThrownBy(() -> CorrectionFile.read(
                        picture(new BufferedImage(18, 9, BufferedImage.TYPE_USHORT_GRAY), "png"), SLM))
                .hasMessageContaining("8 bits");
        Path cut = picture(colour, "bmp");
        Files.write(cut, Arrays.copyOf(Files.readAllBytes(cut), 100));
        assertThatThrownBy(() -> CorrectionFile.read(cut, SLM)).hasMessageContaining("damaged");
        assertThatThrownBy(() -> CorrectionFile.read(Files.write(cut, new byte[0]), SLM))
                .hasMessageContaining("not a BMP or PNG");
    }
}

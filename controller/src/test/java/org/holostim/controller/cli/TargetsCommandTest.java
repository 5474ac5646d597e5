package org.holostim.controller.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.script.Script;
import org.holostim.drivers.rig.Imaging;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TargetsCommandTest {
    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    private int run(Object... words) {
        out.getBuffer().setLength(0);
        err.getBuffer().setLength(0);
        String[] arguments = Stream.of(words).map(Object::toString).toArray(String[]::new);
        return Cli.run(new Main(), new PrintWriter(out, true), new PrintWriter(err, true), arguments);
    }

    private Path table(String lines) throws IOException {
        return Files.writeString(folder.resolve("t.csv"), lines.replace('/', '\n'));
    }

    private Path newRig() {
        Path rig = folder.resolve("rig.toml");
        assertThat(run("init", rig)).isZero();
        return rig;
    }

    @ParameterizedTest
    @ValueSource(strings = {"2x0.5", "2,0.5", "2.0 X .5"})
    void aPixelMayHaveTwoScales(String scales) throws IOException {
        assertThat(run("targets", table("x_px,y_px/80,10"), "--um-per-px", scales, "--image-size", "96x40"))
                .isZero();
        assertThat(out.toString()).endsWith("\n65,-4.75,0,1,\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"1,5", "2x0", "2x", "NaN"})
    void aDecimalCommaIsNeverTakenForTwoScales(String scales) throws IOException {
        assertThat(run("targets", table("x_px,y_px/80,10"), "--um-per-px", scales, "--origin", "corner"))
                .isEqualTo(2);
        assertThat(err.toString()).startsWith("holostim: --um-per-px must be").hasLineCount(1);
    }

    private Path tSeries() throws IOException {
        return Files.writeString(folder.resolve("TSeries.xml"), """
                <PVScan><Key key="pixelsPerLine" value="96"/><Key key="linesPerFrame" value="40"/>
                <Key key="micronsPerPixel_XAxis" value="2"/><Key key="micronsPerPixel_YAxis" value="0.5"/></PVScan>""");
    }

    @Test
    void theCalibrationAndAScriptMayTakeTheScaleFromTheMicroscopesFile() throws IOException {
        Path rig = newRig();
        assertThat(run("calibrate", "imaging", "--rig", rig, "--um-per-px", 2)).isEqualTo(2);
        assertThat(run("calibrate", "imaging", "--rig", rig, "--scale-from", tSeries()))
                .isZero();
        assertThat(RigFile.read(rig).calibration().imaging()).contains(new Imaging(2, 96, 40, 0.5));

        table("x,y/80,10");
        Path script = Files.writeString(folder.resolve("s.jsonl"), """
                {"type": "prepare", "targets": {"file": "t.csv", "scale_from": "TSeries.xml"}}""");
        assertThat(Script.read(script, RigFile.reference(), _ -> {}).toString())
                .contains("\"x_um\":65.0,\"y_um\":-4.75");
    }

    @Test
    void aPointListTakesItsVoltagesFromTheFlag() throws IOException {
        Path list = Files.writeString(
                folder.resolve("a.gpl"), "<PVGalvoPointList><PVGalvoPoint X='2' Y='1' Name='=a'/></PVGalvoPointList>");
        assertThat(run("targets", list, "--field-volts", "-4,4,2,-2", "--scale-from", tSeries()))
                .isZero();
        assertThat(out.toString()).endsWith("\n48,-5,0,1,\"'=a\"\n");
        assertThat(run("targets", list, "--field-volts", "-4,4")).isEqualTo(2);
    }

    @Test
    void targetsWithinOneSomaGetANote() throws IOException {
        assertThat(run("targets", table("x_um,y_um,z_um,power_mw/0,0,0,1/3,4,0,1/0,0,40,1/50,0,0,1/51,0,0,0")))
                .isZero();
        assertThat(err.toString())
                .contains("1 pair(s) of targets within one soma of 15 µm")
                .endsWith("line 2 and line 3 (5 µm)\n");
    }

    @ParameterizedTest
    @CsvSource({
        "'0.04,0.02/-0.1,0.3', true",
        "'12.31,45.6/12.35,45.9', true",
        "'0.04,0.02', true",
        "'0,0', false",
        "'0.5,0/40,0', false"
    })
    void soDoCoordinatesThatLookLikeMillimetres(String rows, boolean noted) throws IOException {
        assertThat(run("targets", table("x_um,y_um/" + rows))).isZero();
        assertThat(err.toString().contains("look like millimetres")).isEqualTo(noted);
    }

    @Test
    void aPreviewIsWrittenBesideTheTableAndReplacesNoInput() throws IOException {
        Path mask = Files.copy(Path.of("src/test/resources/targets/masks/u16.png"), folder.resolve("mask.png"));
        byte[] before = Files.readAllBytes(mask);
        assertThat(run("targets", mask, "--um-per-px", 2, "--preview", folder.resolve("p.png")))
                .isZero();
        assertThat(out.toString()).hasLineCount(4);
        assertThat(ImageIO.read(folder.resolve("p.png").toFile()).getWidth()).isEqualTo(1000);

        assertThat(run("targets", mask, "--um-per-px", 2, "--preview", mask)).isOne();
        assertThat(run("targets", table("x_um,y_um/1,2"), "--um-per-px", 2, "--preview-over", mask, "--preview", mask))
                .isOne();
        assertThat(run("targets", mask, "--um-per-px", 2, "--preview", folder.resolve("t.csv")))
                .isEqualTo(2);
        assertThat(mask).hasBinaryContent(before);
    }

    @Test
    void theCalibrationKeepsTwoScales() throws IOException {
        Path rig = newRig();
        assertThat(run("calibrate", "imaging", "--rig", rig, "--um-per-px", "2x0.5", "--image-size", "96x40"))
                .isZero();
        assertThat(run("targets", table("x_px,y_px/80,10"), "--rig", rig)).isZero();
        assertThat(out.toString()).endsWith("\n65,-4.75,0,1,\n");
        assertThat(run("targets", table("x_px,y_px/80,10"), "--rig", rig, "--um-per-px", 2))
                .isZero();
        assertThat(err.toString()).contains("square pixels, although the calibration has 2x0.5 µm a pixel");
    }
}

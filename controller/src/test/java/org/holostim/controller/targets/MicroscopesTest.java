package org.holostim.controller.targets;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.holostim.controller.hologram.Target;
import org.holostim.drivers.rig.Imaging;
import org.holostim.drivers.rig.SamplePoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Prairie View's points, and the scale in its records and in ScanImage's. */
class MicroscopesTest extends Readings {
    static final String RUN = """
            \uFEFF<?xml version="1.0" encoding="utf-8"?>
            <PVMarkPointSeriesElements Iterations="1">
              <PVMarkPointElement UncagingLaserPower="400"><PVGalvoPointElement>
                <Point Index="1" X="0.75" Y="0.25" Z="4E-11" SpiralWidth="0.05" SpiralHeight="0.1" SpiralSizeInMicrons="10"/>
                <Point Index="2" X="0,125" Y="0,5" Z="-20"/>
              </PVGalvoPointElement></PVMarkPointElement>
              <PVMarkPointElement><PVGalvoPointElement><Point Index="1" X="0.75" Y="0.25" Z="4E-11"/></PVGalvoPointElement></PVMarkPointElement>
            </PVMarkPointSeriesElements>""";

    static final String LIST = """
            <PVGalvoPointList>
              <PVGalvoPoint X="2" Y="1" Z="7000" Name="a &amp; b" Index="0" UncagingLaserPower="400"/>
              <PVGalvoPoint X="-3" Y="0" Z="6980" Name="c" Index="1"/>
              <PVGalvoPointGroup Indices="1" Name="deep" Index="2"/>
            </PVGalvoPointList>""";

    static final String T_SERIES = """
            <PVScan version="5.4"><PVStateShard>
              <PVStateValue key="linesPerFrame" value="512"/><PVStateValue key="pixelsPerLine" value="96"/>
              <PVStateValue key="micronsPerPixel"><IndexedValue index="XAxis" value="2"/><IndexedValue index="YAxis" value="0.5"/></PVStateValue>
              <PVStateValue key="minVoltage"><IndexedValue index="XAxis" value="-1"/></PVStateValue>
            </PVStateShard>
            <PVROI name="&#x1;"><PVStateShard><PVStateValue key="pixelsPerLine" value="19"/></PVStateShard></PVROI><Sequence>
              <Frame><PVStateShard><PVStateValue key="linesPerFrame" value="40"/></PVStateShard></Frame>
              <Frame><PVStateShard><PVStateValue key="cut short""";

    static final String SCANIMAGE = """
            II+\0\10\0\0\0SI.hRoiManager.imagingFovDeg = [-4.8 -0.5;4.8 -0.5;4.8 0.5;-4.8 0.5]
            SI.hRoiManager.imagingFovUm = [10 -96;10 96;-10 96;-10 -96]
            SI.hRoiManager.linesPerFrame = 40
            SI.hRoiManager.mroiEnable = false
            SI.hRoiManager.pixelsPerLine = 96
            SI.objectiveResolution = 20
            \0""";

    private Path text(String content) throws IOException {
        return file("saved", content.getBytes(UTF_8));
    }

    @Test
    void aRunsPointsAreFractionsOfAFieldThatItsSpiralsGive() throws IOException {
        assertThat(targets(text(RUN), ""))
                .containsExactly(
                        new Target(new SamplePoint(50, -25, 0), 1, "1"),
                        new Target(new SamplePoint(-75, 0, -20), 1, "2"));
        assertThat(String.join("\n", notes)).contains("more than once", "own units", "200 by 100 µm", "--z-step-um");
        assertThat(places(text(RUN), "um_per_px=2 image_size=96x40 z_step_um=-1"))
                .containsExactly("1: 48, -20, 0", "2: -72, 0, 20");
        assertThat(refusal(text(RUN), "um_per_px=2")).contains("--image-size");
    }

    @Test
    void aListNeedsTheVoltagesOfTheImagesEdges() throws IOException {
        String image = "um_per_px=2 image_size=96x40 field_volts=[-4,4,2,-2] ";
        assertThat(refusal(text(LIST), "um_per_px=2 image_size=96x40")).contains("--field-volts");
        assertThat(places(text(LIST), image)).containsExactly("a & b: 48, -20, 0", "c: -72, 0, -20");
        assertThat(places(text(LIST), image + "select=deep")).containsExactly("c: -72, 0, -20");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            <PVSavedMarkPointSeriesElements><PVMarkPointElement/></PVSavedMarkPointSeriesElements> | give their .gpl
            <PVMarkPointSeriesElements><Point X="NaN" Y="1"/></PVMarkPointSeriesElements>          | "NaN" for the number X of Point in line 1
            <PVMarkPointSeriesElements><Point X="1" Y="1"/>                                        | is not valid XML
            <PVScan/>                                                                              | --scale-from
            <TrackMate/>                                                                           | TrackMate's XML, which is not read here
            """)
    void otherXmlSaysWhatItIs(String xml, String message) throws IOException {
        assertThat(refusal(text(xml), "")).contains(message);
    }

    @Test
    void xmlLoadsNoEntityAndHasLimits() throws IOException {
        Path outside = file("outside.xml", "<Point Index='1' X='0.5' Y='0.5'/>".getBytes(UTF_8));
        Path xml = text("<!DOCTYPE a [<!ENTITY e SYSTEM '" + outside.toUri()
                + "'>]><PVMarkPointSeriesElements>&e;</PVMarkPointSeriesElements>");
        assertThat(refusal(xml, OWN_PIXELS + " image_size=2x2")).contains("DOCTYPE");
        assertThat(refusal(table("x,y/1,1"), "scale_from=" + xml)).contains("DOCTYPE");
        assertThat(refusal(text("<PVGalvoPointList>" + "<a>".repeat(100_000)), ""))
                .contains("limit of 32 levels");
        assertThat(places(table("<Mouse 7>/x_um,y_um/1,2"), "")).containsExactly(": 1, 2, 0");
    }

    static Stream<String> headers() {
        return Stream.of(T_SERIES, SCANIMAGE, SCANIMAGE.replaceFirst("FovUm = .*", "FovUm = []"));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("headers")
    void theScaleAndSizeComeFromTheMicroscopesRecord(String header) throws IOException {
        imaging = Optional.of(new Imaging(7, 512, 512));
        assertThat(places(table("x,y/80,10"), "scale_from=" + text(header))).containsExactly(": 65, -4.75, 0");
        assertThat(places(table("x,y/80,10"), "um_per_px=1 scale_from=" + text(header)))
                .containsExactly(": 32.5, -9.5, 0");
    }

    @Test
    void orFromAHyperstackButNeverFromAnotherImage() throws IOException {
        assertThat(places(table("x,y/80,10"), "scale_from=" + FIXTURES.resolve("stacks/ome.tif")))
                .containsExactly(": 65, -4.75, 0");
        assertThat(refusal(table("x,y/80,10"), "scale_from=" + FIXTURES.resolve("stacks/i64.tif")))
                .contains("i64.tif is a picture that states no scale");
        assertThat(refusal(FIXTURES.resolve("pickles/objects_seg.npy"), "scale_from=" + text(T_SERIES)))
                .contains("24x10", "96x40");
        assertThat(refusal(table("x,y/80,10"), "scale_from=" + text(SCANIMAGE.replace("false", "true"))))
                .contains("multiple fields");
    }
}

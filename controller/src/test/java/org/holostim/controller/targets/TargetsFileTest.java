package org.holostim.controller.targets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.rig.Imaging;
import org.holostim.drivers.rig.SamplePoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class TargetsFileTest extends Readings {
    private static final List<Target> EXPECTED = List.of(
            new Target(new SamplePoint(1.5, -20, 3), 6, "é, 1"), new Target(new SamplePoint(40, 5, -0.25), 0.5, ""));

    private List<Target> read(String text, String charset) throws IOException {
        List<TargetsFile.Entry> entries = TargetsFile.read(
                Files.write(folder.resolve("t.csv"), text.getBytes(Charset.forName(charset))),
                Import.PLAIN,
                notes::add);
        entries.forEach(entry ->
                entry.require(new Reach(234.78, 318).objection(entry.target().at())));
        return entries.stream().map(TargetsFile.Entry::target).toList();
    }

    static Stream<Arguments> sameTable() {
        String plain = "x_um,y_um,z_um,power_mw,label\n1.5,-20,3,6,\"é, 1\"\n40,5,-0.25,0.5,\n";
        return Stream.of(
                Arguments.of(plain, "UTF-8"),
                Arguments.of(
                        "[a title]\nsep=;\nx (mm),y (mm),z (microns),power in mW,name\n0.0015,-0.02,3,6,\"é, 1\"\n0.04,0.005,-0.25,0.5,",
                        "UTF-8"),
                Arguments.of("""
                        // cells
                        {"mouse": 7, "Targets": [{"X_um": 1.5, "y_um": "-20", "z_um": 3, "power_mw": 6, "label": "é, 1"},
                          {"Power (mW)": 0.5, "x_um": 40, "Y_UM": 5, "z_um": -0.25, "label": null},]}""", "UTF-16LE"),
                Arguments.of("""
                        {"x_um": [1.5, 40], "y_um": [-20, 5], "z_um": [3, -0.25], "power_mw": [6, 0.5], "label": ["é, 1", ""]}""", "UTF-8"),
                Arguments.of("""
                        {"x_um": {"0": 1.5, "1": 40}, "y_um": {"0": -20, "1": 5}, "z_um": {"0": 3, "1": -0.25}, "power_mw": {"0": 6, "1": 0.5}, "label": {"0": "é, 1"}}""", "UTF-8"),
                Arguments.of("""
                        {"columns": ["x_um", "y_um", "z_um", "power_mw", "label"], "data": [[1.5, -20, 3, 6, "é, 1"], [40, 5, -0.25, 0.5]]}""", "UTF-8"),
                Arguments.of("""
                        {"é, 1": {"x_um": 1.5, "y_um": -20, "z_um": 3, "power_mw": 6}, "": {"x_um": 40, "y_um": 5, "z_um": -0.25, "power_mw": 0.5}}""", "windows-1252"),
                Arguments.of("""
                        {"x_um": 1.5, "y_um": -20, "z_um": 3, "power_mw": 6, "id": "é, 1"}
                        {"x_um": 40, "y_um": 5, "z_um": -0.25, "power_mw": 0.5}""", "UTF-8"),
                Arguments.of("\uFEFF" + plain.replace("\n", "\r\n"), "UTF-8"),
                Arguments.of("\uFEFF" + plain, "UTF-16LE"),
                Arguments.of(plain.replace('\n', '\r'), "UTF-16BE"),
                Arguments.of(
                        "Mouse 7, day 2\n\nX (µm);Y (µm);Z [um];Power (mW);Label\n1,5;-20;3;6;é, 1\n;;;;\n40;5;-,25;0,5\n\n",
                        "windows-1252"),
                Arguments.of(
                        "\"LABEL\"\tpower_mw\tarea\tz_um\ty_um\tx_um\n é, 1 \t6.0\t9\t+3\t\u221220\t1.5e0\n\t.5\t9\t-0.25\t5\t40",
                        "UTF-8"));
    }

    @ParameterizedTest
    @MethodSource("sameTable")
    void readsTheSameHoweverItWasSaved(String text, String charset) throws IOException {
        assertThat(read(text, charset)).isEqualTo(EXPECTED);
    }

    @Test
    void depthAndPowerMayBeLeftOut() throws IOException {
        assertThat(read("# x_um,y_um\n3,4\n", "UTF-8")).containsExactly(new Target(3, 4, 0, 1));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                                       | no header with x_um and y_um
            x,y/1,2                                  | for pixels pass --um-per-px, and for µm pass --units um
            x_px,y_px/1,2                            | is in pixels; pass --um-per-px
            x_px,y_um/1,2                            | x and y have different units
            [[1, 2], [3, 4]]                         | lists of bare numbers
            [{"x_um": 1, "y_um": 2}, {"x_um": 3}]    | entry 2: y_um is empty
            [{"x_um": 1, "X_um": 2, "y_um": 2}]      | entry 1: there are two "X_um" fields
            [{"x_um": 1,/"y_um": }]                  | not valid JSON: line 2
            x_um,y_um                                | has no targets
            x_um,y_um,x_um/1,2,3                     | line 1: there are two x_um columns
            x_um,y_um,z/1,2,3                        | line 1: the unit of "z" is not clear
            x_um,y_um,power_w/1,2,3                  | name it power_mw
            title/x_um,y_um//1,2/3,                  | line 5: y_um is empty
            x_um,y_um,label/1,2,"a/b"/NaN,2,c        | line 4: x_um must be a number, got "NaN"
            x_um,y_um/1d,2                           | x_um must be a number
            x_um,y_um/1,5,2,5                        | line 2: there are more values than headings
            x_um,y_um,power_mw/1,2,-3                | line 2: power_mw must be 0 or more
            x_um,y_um,power_mw/1,2,0                 | no target with a power_mw above 0
            x_um,y_um/1,300                          | line 2: y_um is 300.0, beyond the SLM's reach of ±234.7 µm
            x_um,y_um/1,"2                           | line 2
            """)
    void namesWhatIsWrongAndWhere(String lines, String message) {
        assertThatThrownBy(() -> read(lines.replace('/', '\n'), "UTF-8"))
                .isInstanceOf(Problem.class)
                .hasMessageContaining(message);
    }

    @Test
    void refusesWhatIsPastItsLimits() {
        assertThatThrownBy(() -> read("x_um,y_um\n" + "1,2\n".repeat(10_001), "UTF-8"))
                .hasMessageContaining("limit of 10000");
        assertThatThrownBy(() -> read("x".repeat(9 << 20), "UTF-8")).hasMessageContaining("limit of 8 MB");
        assertThatThrownBy(() -> read("PK\3\4\0\0", "UTF-8")).hasMessageContaining("zip file");
        assertThatThrownBy(() -> read("\1\2\3\0\0", "UTF-8")).hasMessageContaining("not a text file");
        assertThatThrownBy(() -> read("[".repeat(100_000), "UTF-8")).hasMessageContaining("nesting depth");
        assertThatThrownBy(() -> read("x_um,y_um\n" + ",".repeat(5000), "UTF-8"))
                .hasMessageContaining("limit of 1000 columns");
    }

    @Test
    void imageJsResultsCountFromTheCornerOfThePixelsAndNameTheirGaps() throws IOException {
        Path results = table(
                " ;Area;X;Y;XM;YM;Slice/1;18;80,5;10,5;81;11;1/2;9;;NaN;5;5;1/3;9;50,5;21,5;0;0;3/Mean;1;1;1;1;1;1/SD;1;1;1;1;1;1/Min;1;1;1;1;1;1/Max;1;1;1;1;1;1");

        assertThat(places(results, "um_per_px=2 image_size=96x40 z_step_um=5"))
                .containsExactly("1: 65, -19, 0", "3: 5, 3, 10");
        assertThat(notes)
                .satisfiesExactly(
                        note -> assertThat(note).contains("taken for pixels", "--units um"),
                        note -> assertThat(note).contains("summary, from line 5"),
                        note -> assertThat(note).endsWith("left out: line 3 (\"2\")"));
        assertThat(places(results, "units=um um_per_px=2 image_size=96x40 z_step_um=5"))
                .containsExactly("1: -15.5, -29.5, 0", "3: -45.5, -18.5, 10");
        assertThat(refusal(results, "um_per_px=2 image_size=96x40")).contains("several planes; pass --z-step-um");
        assertThat(refusal(results, "um_per_px=2 z_step_um=0")).contains("pass --image-size WxH, or --origin corner");
        assertThat(refusal(results, "um_per_px=2 z_step_um=0 image_size=40x96"))
                .contains("line 2 at x 80.5 and y 10.5, outside an image that is 40 wide");
    }

    @Test
    void aRowOfTotalsIsNoTargetAndAnyCodePageCanBeNamed() throws IOException {
        Path table = file("t.csv", "name,X (μm),Y (μm)\n細胞,1,2\nTotal,1,2".getBytes(Charset.forName("Shift_JIS")));
        assertThat(places(table, "encoding=Shift_JIS")).containsExactly("細胞: 1, 2, 0");
        assertThat(notes).singleElement().asString().contains("totals, line 3");
    }

    @Test
    void scikitImagesAxesRunFromTheSlowest() throws IOException {
        assertThat(places(table("label,centroid-0,centroid-1/7,10,80"), "um_per_px=1 origin=corner"))
                .containsExactly("7: 80, 10, 0");
        assertThat(places(
                        table("label,centroid-0,centroid-1,centroid-2/7,2,10,80"),
                        "um_per_px=1 origin=corner z_step_um=3 z_um=-1"))
                .containsExactly("7: 80, 10, 5");
    }

    @Test
    void theCalibrationGivesTheScaleButNeverDecidesThatAColumnIsInPixels() throws IOException {
        imaging = Optional.of(new Imaging(2, 96, 40));
        assertThat(places(table("x_px,y_px/80,10"), "")).containsExactly(": 65, -19, 0");
        assertThat(refusal(table("x,y/80,10"), "")).contains("--units px");
        imaging = Optional.of(new Imaging(2, 512, 512));
        assertThat(refusal(FIXTURES.resolve("masks/u16.png"), "")).contains("the calibration's scale is for 512x512");
    }
}

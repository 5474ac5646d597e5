package org.holostim.controller.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.rig.SamplePoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class TargetsFileTest {
    private static final Reach REACH = new Reach(234.78, 318);
    private static final List<Target> EXPECTED = List.of(
            new Target(new SamplePoint(1.5, -20, 3), 6, "é, 1"), new Target(new SamplePoint(40, 5, -0.25), 0.5, ""));

    @TempDir
    Path folder;

    private List<Target> read(String text, String charset) throws IOException {
        return TargetsFile.read(Files.write(folder.resolve("t.csv"), text.getBytes(Charset.forName(charset))), REACH);
    }

    static Stream<Arguments> sameTable() {
        String plain = "x_um,y_um,z_um,power_mw,label\n1.5,-20,3,6,\"é, 1\"\n40,5,-0.25,0.5,\n";
        return Stream.of(
                Arguments.of(plain, "UTF-8"),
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
            x,y/1,2                                  | no header with x_um and y_um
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
        assertThatThrownBy(() -> read("PK\3\4\0\0", "UTF-8")).hasMessageContaining("not a text file");
    }
}

package org.holostim.controller.script;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.problem.Problem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScriptTest {
    @Test
    void readsLinesCommentsPausesAndPrettyLists() {
        List<Script.Action> expected =
                List.of(new Script.Send("a", "disarm", "{\"id\":\"a\",\"type\":\"disarm\"}"), new Script.Wait(5));
        assertThat(Script.parse("# note\n{\"type\":\"disarm\",\"id\":\"a\"}\n\n// more\n{\"wait_ms\":5}", "s"))
                .isEqualTo(expected);
        assertThat(Script.parse("[\n {\n  \"id\": \"a\",\n  \"type\": \"disarm\"\n },\n {\"wait_ms\": 5},\n]", "s"))
                .isEqualTo(expected);
    }

    @Test
    void letterCaseAndAWordProcessorsQuotesDoNotMatter() {
        assertThat(Script.parse("{“ID”: “A”, “Type”: “Arm”,\u00A0“Lease_ms”: 5}", "s"))
                .containsExactly(new Script.Send("A", "arm", "{\"id\":\"A\",\"type\":\"arm\",\"lease_ms\":5}"));
    }

    @Test
    void aFileOfTargetsIsTakenFromTheScriptsOwnFolder(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("Cells.csv"), "id,x,y\n7,3,4");
        Path script = Files.writeString(folder.resolve("s.jsonl"), """
                {"type": "sequence", "steps": [{"duration_ms": 1, "targets": {"file": "Cells.csv", "um_per_px": 2, "origin": "corner", "power_mw": 6}}]}""");
        assertThat(((Script.Send) Script.read(script, RigFile.reference(), _ -> {})
                                .getFirst())
                        .payload())
                .contains("[{\"x_um\":6.0,\"y_um\":8.0,\"z_um\":0.0,\"power_mw\":6.0,\"label\":\"7\"}]");

        Files.writeString(script, "{\"type\": \"prepare\", \"targets\": \"Cells.csv\"}");
        assertThatThrownBy(() -> Script.read(script, RigFile.reference(), _ -> {}))
                .hasMessageContaining("for pixels pass um_per_px");
    }

    @Test
    void commandsWithoutIdsGetNewOnesEachTime() {
        String twice = "{\"type\":\"stop\"}{\"type\":\"stop\"}";
        assertThat(Stream.of(Script.parse(twice, "s"), Script.parse(twice, "s")).flatMap(List::stream))
                .hasSize(4)
                .doesNotHaveDuplicates();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"type":"stop"}~{"type": }     | s is not valid JSON: line 2
            {"type":"stop"}~~{"id":"a"}    | s, line 3: type is missing
            {"tpye":"stop"}                | s, line 1: tpye is not a known field; did you mean type?
            {"type":"stimulat"}            | did you mean stimulate?
            {"wait":5}                     | did you mean wait_ms?
            {"type":"stop"}~{"type":"prepare","targets":[~{"x_um":1,"y_um":1,"power_mw":1},~{"x_um":1,~"Y_mu":1}]} | s, line 5: targets[1].y_mu is not a known field; did you mean y_um?
            {"type":"prepare","targets":"none.csv"} | targets.file cannot be used: cannot read none.csv
            {"wait_ms":-1}                 | wait_ms must be from 0
            ' '                            | s has no commands
            """)
    void aBrokenScriptIsRefusedWhole(String lines, String message) {
        assertThatThrownBy(() -> Script.parse(lines.replace('~', '\n'), "s"))
                .isInstanceOf(Problem.class)
                .hasMessageContaining(message);
    }
}

package org.holostim.controller.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.Stream;
import org.holostim.controller.problem.Problem;
import org.junit.jupiter.api.Test;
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
            {"wait_ms":-1}                 | wait_ms must be from 0
            ' '                            | s has no commands
            """)
    void aBrokenScriptIsRefusedWhole(String lines, String message) {
        assertThatThrownBy(() -> Script.parse(lines.replace('~', '\n'), "s"))
                .isInstanceOf(Problem.class)
                .hasMessageContaining(message);
    }
}

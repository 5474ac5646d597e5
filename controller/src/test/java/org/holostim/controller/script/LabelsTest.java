package org.holostim.controller.script;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class LabelsTest {
    @TempDir
    Path folder;

    private JsonNode picked(String labels) throws IOException {
        Files.writeString(folder.resolve("cells.csv"), "x_um,y_um,label\n10,0,7\n40,0,left\n70,0,twin\n100,0,twin\n");
        Path script = Files.writeString(
                folder.resolve("s.jsonl"),
                "{\"type\": \"prepare\", \"targets\": {\"file\": \"cells.csv\", \"labels\": " + labels + "}}");
        return Json.MAPPER
                .readTree(((Script.Send) Script.read(script, RigFile.reference(), _ -> {})
                                .getFirst())
                        .payload())
                .get("targets");
    }

    @Test
    void aScriptPicksCellsInTheOrderOfItsLabels() throws IOException {
        assertThat(picked("[\"left\", 7]")
                        .valueStream()
                        .map(target -> target.get("x_um").asDouble()))
                .containsExactly(40.0, 10.0);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "[8] | none of the cells",
                "[7, 7] | twice",
                "[\"twin\"] | gives to 2 cells",
                "[] | at least one label"
            })
    void aLabelThatIsNotOneCellIsRefused(String labels, String words) {
        assertThatThrownBy(() -> picked(labels)).isInstanceOf(Problem.class).hasMessageContaining(words);
    }
}

package org.holostim.twin.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Set;
import org.holostim.controller.json.Json;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LikenessTest {
    private static final Likeness LIKENESS = new Likeness(Set.of("message"), Set.of("laser_mw"));

    @ParameterizedTest(name = "{0} to {1}")
    @CsvSource(delimiter = '|', textBlock = """
            {"error": {"code": "limit"}} | {"error": {"code": "busy"}}  | /error/code
            {"error": {"field": "x_um"}} | {"error": {}}                | /error/field
            {"id": null}                 | {}                           | /id
            {"lit_ms": 10}               | {"lit_ms": "10"}             | /lit_ms
            {"lit_ms": 10}               | {"lit_ms": 10.01}            | /lit_ms
            {"laser_mw": 10}             | {"laser_mw": 10.4}           | /laser_mw
            {"labels": ["a"]}            | {"labels": ["a", "b"]}       | /labels
            {"labels": ["a"]}            | {"labels": ["b"]}            | /labels/0
            {"message": "no"}            | {"message": 1}               | /message
            {"message": {"text": "no"}}  | {"message": {}}              | /message/text
            {"message": "no"}            | {"message": "not so"}        |
            {"laser_mw": 10}             | {"laser_mw": 10.2}           |
            {"lit_ms": 10}               | {"lit_ms": 10.0, "new": 1}   |
            """)
    void onlyWhatAClientWouldMissDiffers(String released, String today, String path) {
        assertThat(LIKENESS.differences(Json.MAPPER.readTree(released), Json.MAPPER.readTree(today)))
                .map(difference -> difference.split(" ", 2)[0])
                .containsExactly(path == null ? new String[0] : new String[] {path});
    }
}

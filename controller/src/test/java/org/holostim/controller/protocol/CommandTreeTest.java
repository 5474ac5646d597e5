package org.holostim.controller.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A large command is read piece by piece, which must change nothing. */
class CommandTreeTest {
    private static final String STEP =
            "{'duration_ms': 1, 'targets': [{'x_um': 30.5, 'y_um': -1e1, 'power_mw': 1, 'label': 'é ], \\' 神'}]}";

    private static Request parse(String json, String padding, Charset charset) {
        return Request.parse((json.replace("STEP", STEP).replace('\'', '"') + padding).getBytes(charset));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'steps': [STEP , \n\t STEP,STEP\r\n], 'id': 'a', 'seed': 4, 'type': 'sequence'}",
                "\uFEFF {'id': 'a', 'type': 'sequence', 'steps': [STEP]}",
                "{'id': 'a', 'type': 'sequence', 'steps': STEP}",
                "{'id': 'a', 'type': 'sequence', 'steps': []}",
                "{'id': 'a', 'type': 'sequence', 'steps': [STEP, 1, -2.5e3 ,NaN, 'x, ', null,true, [], [1,[2]], 7]}",
                "{'id': null, 'type': 'sequence', 'steps': [STEP]}",
                "{'id': 'a', 'type': 'stimulate', 'duration_ms': 1, 'targets': [{'x_um': 1e999, 'y_um': 0, 'power_mw': 1}]}",
                "{'id': 'a', 'type': 'sequence', 'steps': [STEP, {'duration_ms': 1, 'duration_ms': 2}]}",
                "{'id': 'a', 'type': 'sequence', 'steps': [STEP], 'steps': []}",
                "{'id': 'a', 'type': 'sequence', 'steps': [STEP,]}",
                "{'id': 'a', 'type': 'sequence', 'steps': [[[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]]]}",
                "{'id': 'a', 'type': 'heartbeat'} {}",
                "[STEP]"
            })
    void itIsReadAsASmallOneIs(String json) {
        for (Charset charset : List.of(UTF_8, StandardCharsets.UTF_16LE)) {
            assertThat(parse(json, " ".repeat(CommandTree.LARGE_BYTES), charset))
                    .isEqualTo(parse(json, "", charset));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"{'id': 'a', 'steps': [STEP", "{'id': 'a', 'steps': [STEP]", "{'id': 'a', 'steps': [STEP, {'a': "
            })
    void oneThatIsCutShortIsMalformed(String json) {
        Request request = parse(json, " ".repeat(CommandTree.LARGE_BYTES), UTF_8);
        assertThat(request.id()).isEqualTo("a");
        assertThat(((Command.Invalid) request.command()).reason().code()).isEqualTo(Code.MALFORMED);
    }
}

package org.holostim.controller.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.holostim.controller.loop.TestRig.*;

import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.holostim.controller.files.TextFile;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.loop.TestRig;
import org.holostim.controller.script.Script;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.node.ObjectNode;

/** Holds the published schemas, the examples and the controller to each other. */
class SchemasTest {
    private static final Path ROOT = Path.of("..");

    private static Schema schema(String name) throws IOException {
        ObjectNode schema = (ObjectNode)
                Json.MAPPER.readTree(Files.readString(ROOT.resolve("docs/schemas/" + name + ".schema.json")));
        // Clients must allow for later fields, but this version may send none that it has not described.
        return SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
                .getSchema(schema.put("unevaluatedProperties", false));
    }

    private static List<String> examples() throws IOException {
        List<String> scripts = new ArrayList<>();
        try (Stream<Path> files = Files.list(ROOT.resolve("examples"))) {
            files.filter(file -> file.toString().endsWith(".jsonl"))
                    .forEach(file -> scripts.add(TextFile.read(file, 1)));
        }
        Pattern.compile("```jsonl\n(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(ROOT.resolve("docs/protocol.md")))
                .results()
                .forEach(block -> scripts.add(block.group(1)));
        return scripts.stream()
                .flatMap(script -> Script.parse(script, "example").stream())
                .filter(Script.Send.class::isInstance)
                .map(action -> ((Script.Send) action).payload())
                .toList();
    }

    @Test
    void everyExampleFitsTheSchemaAndIsDoneAndAllThatComesBackFitsToo() throws IOException {
        Schema command = schema("command");
        try (var rig = new TestRig("lines.frame_clock = true\ntruth.trigger_hz = 10")) {
            assertThat(examples()).hasSizeGreaterThan(10).allSatisfy(example -> {
                assertThat(command.validate(Json.MAPPER.readTree(example))).isEmpty();
                assertThat(outcome(rig.call(example))).isEqualTo("done");
            });
            rig.call("{");
            rig.call(Commands.prepare("p", CELLS).put("return_frame", true));
            rig.armed().stimulate(List.of(new Target(50, 0, 0, 101)), 1);
            rig.send(Commands.stimulate("cut", CELLS, 1000));
            rig.pass(100);
            rig.halt(Code.DEVICE);
            for (var sent : Map.of("reply", rig.replies, "status", rig.statuses, "event", rig.events)
                    .entrySet()) {
                Schema schema = schema(sent.getKey());
                assertThat(sent.getValue())
                        .isNotEmpty()
                        .allSatisfy(
                                message -> assertThat(schema.validate(message)).isEmpty());
            }
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{\"type\":\"stop\"}",
                "{\"id\":\"a\",\"type\":\"arm\"}",
                "{\"id\":\"a\",\"type\":\"stop\",\"lease_ms\":5}",
                "{\"id\":\"a\",\"type\":\"prepare\",\"targets\":[{\"x_um\":1,\"y_um\":1,\"power_mw\":-1}]}",
                "{\"id\":\"a\",\"type\":\"stimulate\",\"duration_ms\":1,\"repeats\":2,\"targets\":[{\"x_um\":1,\"y_um\":1,\"power_mw\":1}]}",
                "{\"id\":\"a\",\"type\":\"sequence\",\"steps\":[{\"seed\":1,\"duration_ms\":1,\"targets\":[{\"x_um\":1,\"y_um\":1,\"power_mw\":1}]}]}"
            })
    void theSchemaAndTheControllerBothRefuse(String payload) throws IOException {
        assertThat(schema("command").validate(Json.MAPPER.readTree(payload))).isNotEmpty();
        assertThat(Request.parse(payload.getBytes(UTF_8)).command()).isInstanceOf(Command.Invalid.class);
    }

    @Test
    void everyErrorCodeIsDocumented() throws IOException {
        String page = Files.readString(ROOT.resolve("docs/protocol.md"));
        assertThat(Code.values()).allSatisfy(code -> assertThat(page).contains("`" + code.spelling() + "`"));
    }

    @Test
    void noMutationOfACommandMakesTheParserThrow() {
        byte[] valid = Commands.sequence(
                        "a", List.of(Commands.step(CELLS, 5).put("repeats", 2).put("rate_hz", 10)))
                .put("seed", 5)
                .put("expires_at", "2030-01-01T00:00:00Z")
                .toString()
                .getBytes(UTF_8);
        byte[] likely = "0123456789e-.\"\\{}[],:nu\0".getBytes(UTF_8);
        var random = new Random(3);
        Set<Class<?>> outcomes = new HashSet<>();
        for (int i = 0; i < 30_000; i++) {
            byte[] mutated = valid.clone();
            for (int changes = random.nextInt(1, 4); changes > 0; changes--) {
                mutated[random.nextInt(mutated.length)] =
                        random.nextBoolean() ? likely[random.nextInt(likely.length)] : (byte) random.nextInt();
            }
            outcomes.add(Request.parse(mutated).command().getClass());
        }
        assertThat(outcomes).containsExactlyInAnyOrder(Command.Invalid.class, Command.Sequence.class);
    }
}

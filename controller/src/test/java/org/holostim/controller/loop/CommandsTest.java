package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.holostim.controller.loop.TestRig.*;

import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Request;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.sim.optics.Light;
import org.holostim.sim.optics.Panel;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.node.ObjectNode;

class CommandsTest {
    private final TestRig rig = new TestRig("");

    @AfterEach
    void close() {
        rig.close();
    }

    @Test
    void startsIdleAndPublishesItsStatusEverySecond() {
        rig.pass(3000);
        assertThat(rig.statuses).hasSize(4).allSatisfy(status -> {
            assertThat(status.get("state").asString()).isEqualTo("idle");
            assertThat(status.get("light_on").asBoolean()).isFalse();
        });
    }

    @Test
    void prepareNeedsNoArmingMakesNoLightAndReturnsTheFrame() throws IOException {
        ObjectNode reply = rig.call(Commands.prepare("p", CELLS).put("return_frame", true));
        BufferedImage image = ImageIO.read(new ByteArrayInputStream(
                Base64.getDecoder().decode(reply.get("frame_png").asString())));
        var frame = new PhaseFrame(image.getWidth(), image.getHeight());
        image.getRaster().getDataElements(0, 0, 100, 96, frame.grey());
        assertThat(frame.checksum()).isEqualTo(reply.get("frame_crc").asString());
        assertThat(reply.get("uniformity").asDouble()).isGreaterThan(0.98);
        assertThat(rig.faults.frames).isOne();
        assertThat(rig.litMs()).isZero();
        assertThat(outcome(rig.stimulate(CELLS, 10))).isEqualTo("refused not_armed");
    }

    @Test
    void eachTargetGetsItsPowerThroughASettledSlm() {
        List<Double> deliveredMw = new ArrayList<>();
        rig.sample = exposure -> {
            assertThat(exposure.slices())
                    .singleElement()
                    .satisfies(slice -> assertThat(slice.panel().remaining()).isZero());
            Light light = Light.from(Panel.settled(exposure.after()), rig.rig.rig(), rig.rig.truth());
            CELLS.forEach(cell -> deliveredMw.add(exposure.flashes().getFirst().laserMw() * light.shareAt(cell.at())));
        };
        assertThat(outcome(rig.armed().stimulate(CELLS, 10))).isEqualTo("done");
        assertThat(deliveredMw.get(0)).isCloseTo(6, withinPercentage(3));
        assertThat(deliveredMw.get(1)).isCloseTo(4, withinPercentage(3));
        assertThat(rig.statuses.stream().map(status -> status.get("state").asString() + " " + status.get("light_on")))
                .containsSubsequence("idle false", "armed false", "running true", "armed false");
        assertThat(rig.records)
                .containsSubsequence(
                        Kind.COMMAND, Kind.SOLVED, Kind.SHOWN, Kind.PLAN, Kind.SECURED, Kind.STIMULUS, Kind.REPLY);
    }

    @Test
    void aPreparedHologramIsNeitherSolvedNorSettledAgain() {
        rig.armed().call(Commands.prepare("p", CELLS));
        rig.pass(100);
        rig.stimulate(CELLS, 10);
        assertThat(rig.records).containsOnlyOnce(Kind.SOLVED, Kind.SHOWN);
        assertThat(rig.flashes.getFirst().startNanos()).isEqualTo(Nanos.ofMillis(102));
    }

    @Test
    void repeatsKeepTheirRateOnTheSampleClock() {
        ObjectNode reply = rig.armed()
                .call(Commands.stimulate("s", CELLS, 1).put("repeats", 301).put("rate_hz", 300));
        assertThat(rig.flashes).hasSize(301).allMatch(flash -> flash.nanos() == 1_000_000);
        assertThat(rig.flashes.getLast().startNanos() - rig.flashes.getFirst().startNanos())
                .isEqualTo(1_000_000_000);
        assertThat(reply.get("energy_mj").asDouble()).isCloseTo(3.01, within(1e-3));
        assertThat(rig.events("stimulus").getFirst().get("labels").toString()).isEqualTo("[\"a\",\"b\"]");
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            "targets":[{"x_um":NaN,"y_um":0,"power_mw":1}],"duration_ms":1                 | malformed    | targets[0].x_um
            "targets":[{"x_um":30,"y_um":0,"z_um":null,"power_mw":1}],"duration_ms":1      | malformed    | targets[0].z_um
            "targets":[{"x_um":1e999,"y_um":0,"power_mw":1}],"duration_ms":1               | malformed    | targets[0].x_um
            "targets":[{"x_um":"30","y_um":0,"power_mw":1}],"duration_ms":1                | malformed    | targets[0].x_um
            "targets":[CELL,{"x_um":30,"y_um":0,"power_mw":-1}],"duration_ms":1            | malformed    | targets[1].power_mw
            "targets":[{"x_um":30,"y_um":0}],"duration_ms":1                               | malformed    | targets[0].power_mw
            "targets":[{"x_um":30,"y_um":0,"power_w":1}],"duration_ms":1                   | malformed    | targets[0].power_w
            "targets":[{"x_um":30,"y_um":0,"power_mw":0}],"duration_ms":1                  | malformed    | targets
            "targets":[],"duration_ms":1                                                   | malformed    | targets
            "targets":[CELL],"duration_us":1                                               | malformed    | duration_us
            "targets":[CELL],"duration_ms":0                                               | malformed    | duration_ms
            "targets":[CELL],"duration_ms":1,"repeats":3                                   | malformed    | rate_hz
            "targets":[CELL],"duration_ms":1,"repeats":1.5                                 | malformed    | repeats
            "targets":[CELL],"duration_ms":20,"repeats":3,"rate_hz":100                    | malformed    | rate_hz
            "targets":[CELL],"duration_ms":1,"algorithm":"best"                            | malformed    | algorithm
            "targets":[CELL],"duration_ms":1,"iterations":5                                | malformed    | iterations
            "targets":[CELL],"duration_ms":1,"expires_at":"2030-01-01T12:00:00"            | malformed    | expires_at
            "targets":[CELL],"duration_ms":1,"expires_at":"2030-01-01T00:59:59+01:00"      | expired      | expires_at
            "targets":[CELL],"duration_ms":1,"engine":"piezo"                              | malformed    | engine
            "targets":[CELL],"duration_ms":1,"spiral":{"turns":3}                          | malformed    | spiral.diameter_um
            "targets":[CELL,{"x_um":30,"y_um":-235,"power_mw":1}],"duration_ms":1          | out_of_range | targets[1].y_um
            "targets":[{"x_um":30,"y_um":0,"z_um":5000,"power_mw":1}],"duration_ms":1      | out_of_range | targets[0].z_um
            "targets":[CELL,{"x_um":50,"y_um":0,"power_mw":3}],"duration_ms":1             | out_of_range | targets[0].power_mw
            "targets":[{"x_um":30,"y_um":0,"power_mw":1e308}],"duration_ms":1              | limit        | targets[0].power_mw
            """)
    void aBadStimulusIsRefusedByFieldAndChangesNothing(String fields, String code, String field) {
        ObjectNode reply = rig.armed()
                .call("{\"id\":\"x\",\"type\":\"stimulate\","
                        + fields.replace("CELL", "{\"x_um\":50,\"y_um\":0,\"power_mw\":1}") + "}");
        assertThat(outcome(reply)).isEqualTo("refused " + code);
        assertThat(reply.get("id").asString()).isEqualTo("x");
        assertThat(reply.at("/error/field").asString()).isEqualTo(field);
        assertThat(reply.at("/error/message").asString()).startsWith(field);
        assertThat(rig.statuses.stream().map(status -> status.get("state").asString()))
                .containsExactly("idle", "armed");
        assertThat(rig.faults.frames).isZero();
        assertThat(rig.litMs()).isZero();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "{",
                "[]",
                "null",
                "stop",
                "{\"type\":\"arm\",\"lease_ms\":5}",
                "{\"id\":7,\"type\":\"disarm\"}",
                "{\"type\":\"arm\"} x"
            })
    void aMessageWithNoReadableIdIsRefusedWithANullOne(String payload) {
        ObjectNode reply = rig.call(payload);
        assertThat(outcome(reply)).isEqualTo("refused malformed");
        assertThat(reply.get("id").isNull()).isTrue();
    }

    @Test
    void inputPastALimitIsRefusedAndKeepsItsId() {
        String head = "{\"id\":\"big\",\"type\":\"prepare\",\"targets\":";
        for (String tail : List.of(
                "[".repeat(100_000),
                " ".repeat(Request.MAX_BYTES),
                "[" + "0,".repeat(2_000_000) + "0]}",
                "[" + "{},".repeat(10_000) + "{}]}")) {
            ObjectNode reply = rig.call(head + tail);
            assertThat(outcome(reply) + reply.get("id")).isEqualTo("refused too_large\"big\"");
        }
    }

    @Test
    void aFieldGivenTwiceIsRefusedRatherThanGuessedAt() {
        assertThat(rig.call("{\"id\":\"a\",\"type\":\"arm\",\"lease_ms\":5,\"lease_ms\":50000}")
                        .at("/error/message")
                        .asString())
                .contains("lease_ms");
        assertThat(rig.state()).isEqualTo("idle");
    }

    @Test
    void jsonAsMatlabWritesItIsUnderstood() {
        String command =
                "\uFEFF{\"id\":\"m\",\"type\":\"stimulate\",\"duration_ms\":1,\"repeats\":2.0,\"rate_hz\":10,\"targets\":{\"x_um\":50,\"y_um\":0,\"power_mw\":1,\"label\":17}}";
        assertThat(outcome(rig.armed().call(command))).isEqualTo("done");
        assertThat(rig.events("stimulus").getFirst().at("/labels/0").asString()).isEqualTo("17");
    }

    @Test
    void commandsWaitTheirTurnUpToTheQueuesDepthAndMayExpireThere() {
        rig.armed().send(Commands.stimulate("first", CELLS, 2000));
        rig.send(Commands.stimulate("stale", CELLS, 1).put("expires_at", "2030-01-01T00:00:01Z"));
        IntStream.range(0, 32).forEach(i -> rig.send(Commands.stimulate("q" + i, OTHER_CELLS, 1)));
        assertThat(outcome(rig.replyTo("q31"))).isEqualTo("refused busy");
        assertThat(rig.faults.frames)
                .as("frames written while the first is lit")
                .isOne();
        rig.pass(5000);
        assertThat(outcome(rig.replyTo("stale"))).isEqualTo("refused expired");
        assertThat(rig.litMs()).isEqualTo(2031);
    }

    @Test
    void aRetainedCommandIsRefusedUnlessItTurnsTheLightOff() {
        rig.armed();
        for (ObjectNode command : List.of(Commands.stimulate("s", CELLS, 1), Commands.of("d", "disarm"))) {
            Input.Message message = Input.Message.of(command.toString());
            rig.loop.handle(new Input.Message(message.payload(), message.request(), true, false));
        }
        assertThat(outcome(rig.replyTo("s"))).isEqualTo("refused retained");
        assertThat(rig.state()).isEqualTo("idle");
    }
}

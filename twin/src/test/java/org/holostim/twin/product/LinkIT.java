package org.holostim.twin.product;

import static org.assertj.core.api.Assertions.assertThat;
import static org.holostim.twin.product.Lab.CELLS;
import static org.holostim.twin.product.Lab.LAUNCHER;
import static org.holostim.twin.product.Lab.await;
import static org.holostim.twin.product.Lab.tool;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Replies;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** Nothing that a broker, a clock or a console does here may cost the stimulus that is lit. */
class LinkIT extends InALab {
    private static final String STRICT = "max_inflight_messages 5\nmax_packet_size 100000\n";

    private Lab.Run broker(String settings) throws IOException, InterruptedException {
        return lab.mosquitto("listener " + lab.port + " 127.0.0.1\nallow_anonymous true\n" + settings);
    }

    /** At QoS 0, so that the broker queues nothing for it. */
    private Lab.Run listen() throws IOException {
        return lab.listen("-q", 0);
    }

    private void assertStillLit(Lab.Run ear) throws IOException, InterruptedException {
        lab.command(Commands.of("end", "disarm"));
        assertThat(ear.outcome("lit")).isEqualTo("failed disarmed");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", STRICT})
    void aBurstOfTenThousandIsAnsweredAndALargeReplyIsShortened(String settings) throws Exception {
        broker(settings);
        Lab.Run ear = listen();
        lab.start(LAUNCHER, "serve", "--broker", lab.url()).says("Ready");
        lab.command(Commands.arm("early", 60_000));
        lab.command(Commands.prepare("frame", CELLS).put("return_frame", true));
        JsonNode frame = ear.replies("frame", 1).getFirst();
        assertThat(frame.get("status").asString()).isEqualTo("done");
        assertThat(frame.has("frame_png")).isEqualTo(settings.isEmpty());
        assertThat(frame.at("/omitted/0").asString("")).isEqualTo(settings.isEmpty() ? "" : "frame_png");

        lab.light(ear, "lit");
        Path burst = Files.write(
                lab.folder.resolve("burst"),
                IntStream.range(0, 10_000)
                        .mapToObj(n -> Commands.of("h" + n, "heartbeat").toString())
                        .toList());
        lab.start(
                "bash",
                "-c",
                "\"$0\" -h 127.0.0.1 -p $1 -q 1 -t holostim/sim/command -l < \"$2\"",
                tool("mosquitto_pub"),
                lab.port,
                burst);
        ear.replies("h9999", 1);
        assertThat(ear.messages("/reply").stream()
                        .filter(reply -> reply.get("id").asString().startsWith("h") && Replies.isDone(reply)))
                .hasSize(10_000);
        assertStillLit(ear);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theWallClockMayStepAnHourEitherWay(boolean embedded) throws Exception {
        Path library = lab.folder.resolveSibling("wall-clock.so");
        assertThat(lab.start(
                                tool("cc"),
                                "-Wall",
                                "-Werror",
                                "-shared",
                                "-fPIC",
                                Lab.ROOT.resolve("ci/mocks/wall-clock.c"),
                                "-o",
                                library)
                        .exit())
                .isZero();
        Path step = Files.write(lab.folder.resolve("step"), new byte[Long.BYTES]);
        if (!embedded) {
            broker("");
        }
        lab.environment.putAll(Map.of("LD_PRELOAD", library.toString(), "MOCK_CLOCK", step.toString()));
        lab.start(
                        LAUNCHER,
                        "serve",
                        embedded ? List.of("--listen", "127.0.0.1:" + lab.port) : List.of("--broker", lab.url()))
                .says("Ready");
        lab.environment.clear();
        // The embedded broker may drop a client that has been silent when the clock jumps, so this one pings often.
        Lab.Run ear = lab.listen("-k", 5);
        lab.light(ear, "lit");
        for (long hours : new long[] {-1, 0}) {
            Files.write(
                    step,
                    ByteBuffer.allocate(Long.BYTES)
                            .order(ByteOrder.nativeOrder())
                            .putLong(3600 * hours)
                            .array(),
                    StandardOpenOption.WRITE);
            Thread.sleep(7000);
            Instant said =
                    Instant.parse(ear.messages("/status").getLast().get("time").asString());
            assertThat(Math.round(Duration.between(Instant.now(), said).toMinutes() / 60.0))
                    .isEqualTo(hours);
        }
        assertStillLit(ear);
    }

    @Test
    void aConsoleThatTakesNoTextDoesNotKeepTheControllerFromItsBroker() throws Exception {
        Lab.Run first = broker("");
        Lab.Run ear = listen();
        // The pipe is full from the start, and nothing reads it.
        String blocked = "mkfifo console; exec 3<>console; timeout 0.2 cat /dev/zero >&3; exec \"$@\" 2>&3";
        lab.environment.put(
                "HOLOSTIM_JAVA_OPTS",
                "-Dorg.slf4j.simpleLogger.showThreadName=true -Dorg.slf4j.simpleLogger.dateTimeFormat="
                        + "-".repeat(100_000));
        lab.start("bash", "-c", blocked, "bash", LAUNCHER, "serve", "--broker", lab.url());
        lab.environment.clear();
        ear.status("idle", false);
        first.process().destroyForcibly().waitFor();
        broker("");
        Lab.Run secondEar = listen();
        lab.light(awaitStatus(secondEar), "lit");
        assertStillLit(secondEar);
    }

    private static Lab.Run awaitStatus(Lab.Run ear) throws InterruptedException {
        await(() -> !ear.messages("/status").isEmpty(), () -> "the controller did not come back");
        return ear;
    }
}

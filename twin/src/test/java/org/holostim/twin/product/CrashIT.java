package org.holostim.twin.product;

import static org.assertj.core.api.Assertions.assertThat;
import static org.holostim.twin.product.Lab.*;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.holostim.controller.protocol.Commands;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Kills, freezes and starves real processes in mid-stimulus. */
class CrashIT extends InALab {
    private Lab.Run serve(Object... more) throws IOException {
        return lab.start(LAUNCHER, "serve", "--broker", lab.url(), List.of(more));
    }

    @Test
    void aKilledControllerLeavesItsWillAndItsSuccessorResumesNothing() throws Exception {
        lab.mosquitto();
        Lab.Run ear = lab.listen();
        Lab.Run first = serve().says("Ready");
        lab.light(ear, "killed");

        Lab.Run sameJournal = serve();
        Lab.Run sameRig = serve("--journal", "other");
        assertThat(sameJournal.says("another controller is using the journal").exit())
                .isOne();
        assertThat(sameRig.says("another controller is running the rig").exit()).isOne();
        assertThat(ear.messages("/status")).noneMatch(status -> status.has("reason"));

        first.process().destroyForcibly();
        ear.status("offline", false);
        serve().says("Ready");
        assertThat(ear.outcome("killed")).isEqualTo("failed interrupted");
        assertThat(ear.status("idle", false).get("budget_left_mj").asDouble()).isLessThan(5700);
        lab.command(Commands.arm("again", 60_000));
        lab.command(Commands.stimulate("killed", CELLS, 100_000));
        List<JsonNode> both = ear.replies("killed", 2);
        assertThat(both.getLast()).isEqualTo(((ObjectNode) both.getFirst()).put("repeat", true));
        ear.status("armed", false);
    }

    @Test
    void itWaitsForItsBrokerGoesDarkWithoutItAndThenSendsWhatItOwes() throws Exception {
        Lab.Run controller = serve().says("Waiting for the broker");
        Lab.Run broker = lab.mosquitto();
        Lab.Run ear = lab.listen();
        ear.status("idle", false);
        lab.light(ear, "orphan");

        broker.process().destroyForcibly();
        Path journal = lab.folder.resolve("journal/journal-000001.jsonl");
        await(() -> text(journal).contains("\"status\":\"failed\""), () -> text(journal));
        // Held still, so that the listener is back before it is.
        controller.signal("STOP");
        Lab.Run secondBroker = lab.mosquitto();
        lab.publish("holostim/marker/status", "{\"state\":\"listening\",\"light_on\":false}", "-r");
        Lab.Run secondEar = lab.listen();
        secondEar.status("listening", false);
        controller.signal("CONT");
        assertThat(secondEar.outcome("orphan")).isEqualTo("failed link_lost");

        lab.light(secondEar, "frozen");
        controller.signal("STOP");
        Thread.sleep(1500);
        controller.signal("CONT");
        assertThat(secondEar.outcome("frozen")).isEqualTo("failed watchdog");
        secondEar.status("fault", false);
        lab.command(Commands.of("reset", "reset"));
        assertThat(secondEar.outcome("reset")).isEqualTo("done");

        lab.light(secondEar, "silent broker");
        secondBroker.signal("STOP");
        await(
                () -> text(journal)
                        .contains("\"id\":\"silent broker\",\"status\":\"failed\",\"error\":{\"code\":\"link_lost\""),
                () -> text(journal));
        assertThat(replay().get("stimuli")
                        .valueStream()
                        .map(stimulus -> stimulus.get("cut").asBoolean()))
                .containsExactly(true, true, true);
    }

    @Test
    void aFullDiskEndsTheLightAndCannotBeResetAway() throws Exception {
        lab.mosquitto();
        Lab.Run ear = lab.listen();
        Lab.Run controller = serve().says("Ready");
        lab.light(ear, "lit");
        long size = Files.size(lab.folder.resolve("journal/journal-000001.jsonl"));
        // To the controller, a limit on file size is a disk that fills in the middle of a record.
        assertThat(lab.start(
                                tool("prlimit"),
                                "--pid",
                                controller.process().pid(),
                                "--fsize=" + (size + 30) + ":unlimited")
                        .exit())
                .isZero();
        lab.command(Commands.of("h", "heartbeat"));
        assertThat(ear.outcome("lit")).isEqualTo("failed journal");
        lab.command(Commands.of("too soon", "reset"));
        assertThat(ear.outcome("too soon")).isEqualTo("refused journal");

        assertThat(lab.start(tool("prlimit"), "--pid", controller.process().pid(), "--fsize=unlimited")
                        .exit())
                .isZero();
        lab.command(Commands.of("reset", "reset"));
        assertThat(ear.outcome("reset")).isEqualTo("done");
        assertThat(replay().get("not_done")
                        .valueStream()
                        .map(reply -> reply.get("id").asString()))
                .containsExactly("lit", "too soon");
    }
}

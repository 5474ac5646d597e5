package org.holostim.controller.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.mqtt.Broker;
import org.holostim.controller.mqtt.Client;
import org.holostim.controller.mqtt.ScriptSender;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Replies;
import org.holostim.controller.protocol.Topics;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.DemoSession;
import org.holostim.controller.startup.Server;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tools.jackson.databind.JsonNode;

/** The twin extends this with its report. */
@Command(name = "demo", description = "Play an example session over MQTT on a simulated rig, and leave its journal.")
public class DemoCommand extends Subcommand {
    @Option(names = "--out", paramLabel = "DIR", description = "Where its files go. Default: holostim-demo.")
    private Path folder = Path.of("holostim-demo");

    @Mixin
    private RigOption rigOption = new RigOption();

    @Override
    public Integer call() throws InterruptedException {
        RigFile rig = rigOption.readOrExact();
        Path journal = freshJournal();
        Set<String> notDone = new TreeSet<>();
        note("starting a broker, the controller and a simulated rig");
        try (var server = new Server(new Server.Options(rig, journal, Broker.loopback(0), true, Backend.AUTO))) {
            server.start();
            try (var client = new Client(server.broker(), new Topics(rig.rig().name()))) {
                ScriptSender.send(DemoSession.script(rig), client, reply -> {
                    note(describe(reply));
                    if (!Replies.isDone(reply)) {
                        notDone.add(reply.path("id").asString());
                    }
                });
            }
        }
        int status = conclude(journal, folder);
        if (!notDone.equals(Set.of(DemoSession.REFUSED_ID))) {
            throw new Problem("only " + DemoSession.REFUSED_ID + " should have been refused, but these were not done: "
                    + notDone);
        }
        return status;
    }

    /** Says what came of the session, and returns the exit status. */
    protected int conclude(Path journal, Path out) {
        out().println("The session is in " + journal
                + ". The twin's archive makes a report of it: holostim twin replay " + journal + " --out " + out);
        return 0;
    }

    /** A journal is never deleted, and one that has seen the demo's ids would not run them again. */
    private Path freshJournal() {
        Path journal = folder.resolve("journal");
        for (int run = 2; Files.exists(journal); run++) {
            journal = folder.resolve("journal-" + run);
        }
        return journal;
    }

    private static String describe(JsonNode reply) {
        String head = String.format(
                Locale.ROOT,
                "%-27s %s",
                reply.path("id").asString(),
                reply.path("status").asString());
        if (reply.has("error")) {
            return head + ": " + reply.at("/error/message").asString();
        }
        return !reply.has("solve_ms")
                ? head
                : head
                        + String.format(
                                Locale.ROOT,
                                ": solved in %.1f ms, efficiency %.3f, uniformity %.3f",
                                reply.get("solve_ms").asDouble(),
                                reply.get("efficiency").asDouble(),
                                reply.get("uniformity").asDouble());
    }
}

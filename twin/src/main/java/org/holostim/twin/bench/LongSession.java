package org.holostim.twin.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.journal.JournalFolder;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.journal.JournalWriter;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.journal.Line;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.script.Script;
import org.holostim.controller.startup.TemporaryFolder;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.twin.replay.ScriptReplay;
import tools.jackson.databind.node.ObjectNode;

/** A session with one stimulus of 100 new targets each second. */
public final class LongSession {
    private static final int TARGETS = 100;
    private static final int REHEARSED = 50;

    private LongSession() {}

    public static List<Script.Action> script(int stimuli) {
        List<Script.Action> script = new ArrayList<>(List.of(
                new Script.Send("arm", "arm", Commands.arm("arm", 60_000).toString())));
        for (int n = 0; n < stimuli; n++) {
            script.add(new Script.Send(
                    "s" + n,
                    "stimulate",
                    Commands.stimulate("s" + n, Patterns.cloud(TARGETS, n), 10).toString()));
            script.add(new Script.Wait(984));
        }
        return script;
    }

    /** Writes a few real stimuli's records again and again, which is far quicker than to solve them all. Their ids repeat. */
    public static void write(Path folder, RigFile rig, int stimuli) {
        List<Line> round = new ArrayList<>();
        try (var few = TemporaryFolder.create()) {
            ScriptReplay.rehearse(script(Math.min(stimuli, REHEARSED)), rig, Instant.now(), few.path(), _ -> {});
            JournalReader.read(few.path(), round::add, _ -> {});
        }
        round.removeIf(line -> line.kind() == Kind.HEADER || line.kind() == Kind.HALT);
        List<ObjectNode> bodies = round.stream()
                .map(line -> ((ObjectNode) line.json()).remove(List.of("seq", "t_ns", "kind", "crc")))
                .toList();
        long roundNanos = round.getLast().nanos() + Nanos.ofMillis(984);
        try (var journal = JournalFolder.lock(folder);
                JournalWriter writer = journal.begin(
                                rig.rig().limits(),
                                rig.settings(),
                                new VirtualClock(Instant.now()),
                                JournalWriter.FILE_BYTES)
                        .writer()) {
            for (int i = 0, written = 0; written < stimuli; i++) {
                Line line = round.get(i % round.size());
                ObjectNode body = Json.object().setAll(bodies.get(i % round.size()));
                long offsetNanos = i / round.size() * roundNanos;
                if (line.kind() == Kind.STIMULUS) {
                    body.put("onset_ns", body.get("onset_ns").asLong() + offsetNanos);
                    written++;
                }
                writer.append(line.kind(), line.nanos() + offsetNanos, body);
            }
            writer.failure().ifPresent(why -> {
                throw new Problem(why);
            });
        } catch (IOException e) {
            throw Problem.with("cannot write in " + folder, e);
        }
    }
}

package org.holostim.twin.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.stream.Stream;
import org.holostim.controller.cli.Cli;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.script.Script;
import org.holostim.twin.replay.ScriptReplay;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Runs {@code twin replay} in this process, on a test's own files. */
abstract class Replays {
    static final Path EXAMPLES = Path.of("../examples");

    @TempDir
    Path folder;

    final StringWriter err = new StringWriter();

    int replay(Object source, String... more) {
        String[] arguments = Stream.concat(
                        Stream.of(
                                "twin",
                                "replay",
                                source.toString(),
                                "--out",
                                folder.resolve("out").toString()),
                        Stream.of(more))
                .toArray(String[]::new);
        return Cli.run(new TwinMain(), new PrintWriter(new StringWriter()), new PrintWriter(err, true), arguments);
    }

    JsonNode report() {
        return Json.MAPPER.readTree(folder.resolve("out/report.json"));
    }

    Path script(ObjectNode... commands) throws IOException {
        return Files.write(
                folder.resolve("script.jsonl"),
                Stream.concat(Stream.of(Commands.arm("arm", 100)), Stream.of(commands))
                        .map(Json::text)
                        .toList());
    }

    String rig(String toml) throws IOException {
        return Files.writeString(folder.resolve("rig.toml"), toml).toString();
    }

    /** Strictly, and with no pictures. */
    int play(String toml, ObjectNode... commands) throws IOException {
        return replay(script(commands), "--strict", "--pictures", "0", "--rig", rig("format = 1\n" + toml));
    }

    /** Plays a script into a journal, with no optics. */
    Path journal(String toml, ObjectNode... commands) throws IOException {
        Path journal = Files.createTempDirectory(folder, "journal");
        ScriptReplay.rehearse(
                Script.read(script(commands), RigFile.reference(), _ -> {}),
                RigFile.parse(toml, "test"),
                Instant.now(),
                journal,
                _ -> {});
        return journal;
    }

    Stream<JsonNode> targets() {
        return report().get("stimuli")
                .valueStream()
                .flatMap(stimulus -> stimulus.get("targets").valueStream());
    }
}

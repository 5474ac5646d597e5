package org.holostim.twin.product;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Commands;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.twin.Tools;
import tools.jackson.databind.JsonNode;

/** Real processes on loopback, as a user would start them: the launcher, Mosquitto and its clients. */
final class Lab implements AutoCloseable {
    static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
    static final String LAUNCHER = ROOT.resolve("holostim").toString();
    static final Path PROGRAMS = ROOT.resolve("twin/src/test/resources/programs");
    static final List<Target> CELLS =
            List.of(new Target(new SamplePoint(60, 20, 0), 2, "a"), new Target(new SamplePoint(-45, 80, 30), 1, "b"));

    private static final Duration PATIENCE = Duration.ofSeconds(60);

    final Path folder;
    final int port;

    /** For the processes started from now on. */
    final Map<String, String> environment = new HashMap<>();

    private final List<Process> processes = new ArrayList<>();

    Lab(Path folder) throws IOException {
        this.folder = folder;
        try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = socket.getLocalPort();
        }
    }

    /** A process, and the files that its output goes to. */
    record Run(Process process, Path outFile, Path errFile) {
        String out() {
            return text(outFile);
        }

        String err() {
            return text(errFile);
        }

        int exit() throws InterruptedException {
            assertThat(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS))
                    .as("ended; its errors: %s", err())
                    .isTrue();
            return process.exitValue();
        }

        /** The launcher's filter may write its last line just after the JVM has ended. */
        Run says(String words) throws InterruptedException {
            await(() -> err().contains(words), () -> "no \"" + words + "\" in: " + err());
            return this;
        }

        void signal(String name) throws IOException, InterruptedException {
            assertThat(new ProcessBuilder("bash", "-c", "kill -" + name + " " + process.pid())
                            .start()
                            .waitFor())
                    .isZero();
        }

        /** What a mosquitto_sub has printed so far on topics with this ending. */
        List<JsonNode> messages(String leaf) {
            String whole = out();
            return whole.substring(0, whole.lastIndexOf('\n') + 1)
                    .lines()
                    .filter(line -> line.substring(0, line.indexOf(' ')).endsWith(leaf))
                    .map(line -> Json.MAPPER.readTree(line.substring(line.indexOf(' '))))
                    .toList();
        }

        List<JsonNode> replies(String id, int count) throws InterruptedException {
            Supplier<List<JsonNode>> found = () -> messages("/reply").stream()
                    .filter(reply -> reply.path("id").asString("null").equals(id))
                    .toList();
            await(() -> found.get().size() >= count, () -> "no reply to " + id + " in: " + messages("/reply"));
            return found.get();
        }

        /** Such as "done" or "refused limit". */
        String outcome(String id) throws InterruptedException {
            JsonNode reply = replies(id, 1).getFirst();
            return (reply.get("status").asString() + " "
                            + reply.at("/error/code").asString(""))
                    .strip();
        }

        JsonNode status(String state, boolean lightOn) throws InterruptedException {
            await(
                    () -> {
                        List<JsonNode> all = messages("/status");
                        return !all.isEmpty()
                                && all.getLast().get("state").asString().equals(state)
                                && all.getLast().get("light_on").asBoolean() == lightOn;
                    },
                    () -> "not " + state + ": " + messages("/status"));
            return messages("/status").getLast();
        }
    }

    static String text(Path file) {
        try {
            return new String(Files.readAllBytes(file), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static void await(BooleanSupplier condition, Supplier<String> complaint) throws InterruptedException {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - start > PATIENCE.toNanos()) {
                throw new AssertionError(complaint.get());
            }
            Thread.sleep(20);
        }
    }

    static String tool(String name) {
        return Tools.require(name);
    }

    /** The first Python on the PATH that has a module. */
    String python(String module) throws IOException, InterruptedException {
        Optional<String> found = Optional.empty();
        for (String python : Tools.all("python3").toList()) {
            found = found.isEmpty() && start(python, "-c", "import " + module).exit() == 0
                    ? Optional.of(python)
                    : found;
        }
        return Tools.require("Python with " + module, found);
    }

    /** Runs a process that must succeed, and returns what it printed. */
    String output(Object... words) throws IOException, InterruptedException {
        Run run = start(words);
        assertThat(run.exit()).as("%s%s", run.err(), run.out()).isZero();
        return run.out();
    }

    /** Returns the journal's records of one kind. */
    List<JsonNode> records(Kind kind) {
        List<JsonNode> records = new ArrayList<>();
        JournalReader.read(
                folder.resolve("journal"),
                line -> {
                    if (line.kind() == kind) {
                        records.add(line.json());
                    }
                },
                _ -> {});
        return records;
    }

    /** Lists among the words are spliced in. */
    Run start(Object... words) throws IOException {
        List<String> command = spliced(List.of(words)).toList();
        Path out = Files.createTempFile(folder, "out", ".txt");
        Path err = Files.createTempFile(folder, "err", ".txt");
        var builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        // The launcher has to find its JDK by itself.
        builder.environment().remove("JAVA_HOME");
        builder.environment().remove("TORNADOVM_HOME");
        builder.environment().putAll(environment);
        processes.add(builder.start());
        return new Run(processes.getLast(), out, err);
    }

    private static Stream<String> spliced(Object word) {
        return word instanceof List<?> list ? list.stream().flatMap(Lab::spliced) : Stream.of(word.toString());
    }

    String url() {
        return "mqtt://127.0.0.1:" + port;
    }

    Run mosquitto() throws IOException, InterruptedException {
        return mosquitto("listener " + port + " 127.0.0.1\nallow_anonymous true\n");
    }

    Run mosquitto(String configuration) throws IOException, InterruptedException {
        Path file = Files.writeString(
                folder.resolve("mosquitto.conf"), "user " + System.getProperty("user.name") + "\n" + configuration);
        return start(tool("mosquitto"), "-c", file).says(" running");
    }

    /** Hears all that it may under holostim/. A retained status shows that it has subscribed. */
    Run listen(Object... options) throws IOException {
        return start(
                tool("mosquitto_sub"),
                "-h",
                "127.0.0.1",
                "-p",
                port,
                "-q",
                1,
                "-v",
                "-t",
                "holostim/+/status",
                "-t",
                "holostim/+/reply",
                "-t",
                "holostim/+/event",
                List.of(options));
    }

    int publish(String topic, Object payload, Object... options) throws IOException, InterruptedException {
        Path file = Files.writeString(Files.createTempFile(folder, "payload", ".json"), payload.toString());
        return start(
                        tool("mosquitto_pub"),
                        "-h",
                        "127.0.0.1",
                        "-p",
                        port,
                        "-q",
                        1,
                        "-t",
                        topic,
                        "-f",
                        file,
                        List.of(options))
                .exit();
    }

    void command(Object payload, Object... options) throws IOException, InterruptedException {
        assertThat(publish("holostim/sim/command", payload, options)).isZero();
    }

    /** Arms the rig and starts 100 s of light. */
    void light(Run ear, String id) throws IOException, InterruptedException {
        command(Commands.arm("arm-" + id, 600_000));
        command(Commands.stimulate(id, CELLS, 100_000));
        ear.status("running", true);
        Thread.sleep(50);
    }

    @Override
    public void close() {
        processes.forEach(process -> process.destroyForcibly().onExit().join());
    }
}

package org.holostim.controller.internal.bench;

import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.mqtt.Broker;
import org.holostim.controller.mqtt.Client;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Topics;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.Server;
import org.holostim.controller.startup.TemporaryFolder;
import org.holostim.controller.text.Table;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.rig.SamplePoint;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Times the interlock, and looks for faults, while the largest commands that are allowed arrive under light. */
public final class DoorBench {
    private static final int OPENINGS = 200;
    private static final int CLOSED_ROUNDS = 10;
    private static final List<Target> FAINT = List.of(new Target(30, 20, 0, 0.01));

    private final RigFile rig;
    private final Backend backend;
    private final Semaphore plays = new Semaphore(0);
    private final BlockingQueue<Long> cutNanos = new LinkedBlockingQueue<>();

    /** The door opens by the clock and not by a thread, which a pause of the whole process would hold up as well. */
    private volatile long opensNanos = Nanos.NEVER;

    private int commands;

    public DoorBench(RigFile rig, Backend backend) {
        this.rig = rig;
        this.backend = backend;
    }

    public void print(PrintWriter out) throws InterruptedException {
        var table = new Table(
                "Arriving under light",
                "MB",
                "Checked in ms",
                "Faults, door closed",
                "Door to dark: median ms",
                "99th percentile",
                "Worst");
        Map<String, String> loads = new LinkedHashMap<>();
        loads.put("10,000 steps of 10 points", sequence("slm"));
        if (rig.rig().galvos().isPresent()) {
            loads.put("10,000 steps of 10 galvo visits", sequence("galvo"));
        }
        try (var journal = TemporaryFolder.create();
                var server = new Server(new Server.Options(rig, journal.path(), Broker.loopback(0), true, backend))) {
            server.start(devices -> new Devices(
                    devices.slm(),
                    new ModulatorProbe(devices.modulator(), plays, cutNanos),
                    devices.shutter(),
                    () -> System.nanoTime() < opensNanos,
                    devices.frameCounter(),
                    devices.galvos(),
                    devices.digitiser()));
            try (var client = new Client(server.broker(), new Topics(rig.rig().name()))) {
                for (Map.Entry<String, String> load : loads.entrySet()) {
                    measure(client, table, load.getKey(), load.getValue());
                }
            }
        }
        table.print(
                out,
                "The interlock, with client, broker and controller in one process (" + OPENINGS
                        + " openings a row, spread over the command's arrival)");
    }

    /** Its last step cannot be on time, so all of it is drafted, and its refusal then says that this is over. */
    private static String sequence(String engine) {
        var random = new SplittableRandom(0);
        List<ObjectNode> list = Stream.generate(() -> Commands.step(
                                IntStream.range(0, 10)
                                        .mapToObj(n -> new Target(
                                                new SamplePoint(
                                                        20 + 13 * n + random.nextInt(99) / 10.0,
                                                        random.nextInt(-1500, 1500) / 10.0,
                                                        0),
                                                0.01,
                                                "cell " + random.nextInt(1000, 9999)))
                                        .toList(),
                                0.1)
                        .put("engine", engine))
                .limit(10_000)
                .toList();
        list.getLast().put("at_ms", 1);
        return Commands.sequence("ID", list).toString();
    }

    private void measure(Client client, Table table, String name, String template) throws InterruptedException {
        var checkMs = new Readings();
        int faults = 0;
        for (int round = 0; round < CLOSED_ROUNDS; round++) {
            CompletableFuture<JsonNode> lit = light(client);
            long start = System.nanoTime();
            JsonNode verdict = send(client, template).join();
            checkMs.add(Nanos.toMillis(System.nanoTime() - start));
            if (!verdict.at("/error/field").asString("").endsWith(".at_ms") && !lit.isDone()) {
                throw new Problem("the benchmark's command was not checked to its end: "
                        + verdict.at("/error/message").asString(""));
            }
            var _ = call(client, Commands.of(nextId(), "disarm"));
            faults += lit.join().at("/error/code").asString("").equals(Code.DISARMED.spelling()) ? 0 : 1;
        }
        double arrivalMs = checkMs.median();
        var delays = new Readings();
        for (int round = 0; round < OPENINGS; round++) {
            CompletableFuture<JsonNode> lit = light(client);
            cutNanos.clear();
            long opens = System.nanoTime() + Nanos.ofMillis(1 + arrivalMs * round / OPENINGS);
            opensNanos = opens;
            CompletableFuture<JsonNode> large = send(client, template);
            delays.add(Nanos.toMillis(cutNanos.take() - opens));
            if (!lit.join().at("/error/code").asString("").equals(Code.INTERLOCK.spelling())) {
                throw new Problem("something other than the door ended the benchmark's light: " + lit.join());
            }
            var _ = large.join();
            opensNanos = Nanos.NEVER;
        }
        table.add(
                "%s|%.1f|%.0f|%d of %d|%.2f|%.2f|%.2f",
                name,
                template.length() / (double) (1 << 20),
                arrivalMs,
                faults,
                CLOSED_ROUNDS,
                delays.median(),
                delays.percentile(99),
                delays.percentile(100));
    }

    private CompletableFuture<JsonNode> light(Client client) throws InterruptedException {
        var _ = call(client, Commands.of(nextId(), "reset"));
        var _ = call(client, Commands.arm(nextId(), 60_000));
        plays.drainPermits();
        String id = nextId();
        CompletableFuture<JsonNode> lit =
                client.send(id, Commands.stimulate(id, FAINT, 50_000).toString());
        if (!plays.tryAcquire(20, TimeUnit.SECONDS)) {
            throw new Problem("the benchmark's stimulus did not begin: " + lit.getNow(Json.object()));
        }
        return lit;
    }

    private CompletableFuture<JsonNode> send(Client client, String template) {
        String id = nextId();
        return client.send(id, template.replace("\"ID\"", Json.quoted(id)));
    }

    private static JsonNode call(Client client, ObjectNode command) throws InterruptedException {
        return client.call(command.get("id").asString(), command.toString());
    }

    private String nextId() {
        return "door-" + ++commands;
    }
}

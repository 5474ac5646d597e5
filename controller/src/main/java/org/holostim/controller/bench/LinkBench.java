package org.holostim.controller.bench;

import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.internal.bench.ModulatorProbe;
import org.holostim.controller.internal.bench.Readings;
import org.holostim.controller.json.Json;
import org.holostim.controller.mqtt.Broker;
import org.holostim.controller.mqtt.Client;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Replies;
import org.holostim.controller.protocol.Topics;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.Server;
import org.holostim.controller.startup.TemporaryFolder;
import org.holostim.controller.text.Table;
import org.holostim.drivers.clock.Nanos;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Times a whole controller from a client's side, over its embedded broker on loopback. */
public final class LinkBench {
    private static final int PREPARES = 1000;
    private static final int STOPS = 300;
    private static final int QUEUED = 32;
    private static final int BULK_BYTES = 2 << 20;

    /** What the controller is busy with when the stop is published. */
    private enum Load {
        LIT("lit"),
        QUEUE("lit, queue full"),
        SOLVING("solving 1000 targets, queue full"),
        BULK("lit, queue full, 2 MB on the way");

        final String words;

        Load(String words) {
            this.words = words;
        }
    }

    private final RigFile rig;
    private final Backend backend;
    private final Semaphore plays = new Semaphore(0);
    private final BlockingQueue<Long> cutNanos = new LinkedBlockingQueue<>();
    private int commands;

    public LinkBench(RigFile rig, Backend backend) {
        this.rig = rig;
        this.backend = backend;
    }

    public void print(PrintWriter out) throws InterruptedException {
        var table = new Table("Milliseconds", "Median", "99th percentile", "Worst");
        try (var journal = TemporaryFolder.create();
                var server = new Server(new Server.Options(rig, journal.path(), Broker.loopback(0), true, backend))) {
            server.start(devices -> devices.withModulator(new ModulatorProbe(devices.modulator(), plays, cutNanos)));
            try (var client = new Client(server.broker(), new Topics(rig.rig().name()))) {
                prepares(client, table, "first 100", 100);
                prepares(client, table, "next " + PREPARES, PREPARES);
                try (var other =
                        new Client(server.broker(), new Topics(rig.rig().name()))) {
                    for (Load load : Load.values()) {
                        stops(client, other, table, load);
                    }
                }
            }
        }
        table.print(
                out,
                "Over MQTT on loopback, with client, broker and controller in one process (" + STOPS + " stops a row)");
    }

    private void prepares(Client client, Table table, String which, int count) throws InterruptedException {
        var trips = new Readings();
        var overheads = new Readings();
        for (int i = 0; i < count; i++) {
            String id = nextId();
            String payload = Commands.prepare(id, Patterns.cloud(100, commands)).toString();
            long start = System.nanoTime();
            JsonNode reply = done(client.call(id, payload));
            double tripMs = Nanos.toMillis(System.nanoTime() - start);
            trips.add(tripMs);
            overheads.add(tripMs - reply.path("solve_ms").asDouble());
        }
        add(table, "prepare, 100 targets, " + which + ": round trip", trips);
        add(table, "prepare, 100 targets, " + which + ": less its solve", overheads);
    }

    private void stops(Client client, Client other, Table table, Load load) throws InterruptedException {
        boolean solving = load == Load.SOLVING;
        int queued = load == Load.LIT ? 0 : QUEUED;
        var delays = new Readings();
        List<Target> faint = List.of(new Target(30, 20, 0, 0.01));
        for (int i = 0; i < STOPS; i++) {
            done(call(client, Commands.arm(nextId(), 60_000)));
            plays.drainPermits();
            ObjectNode first = solving
                    ? Commands.prepare(nextId(), Patterns.cloud(1000, i))
                            .put("algorithm", "wgs")
                            .put("iterations", 1000)
                    : Commands.stimulate(nextId(), faint, 10_000);
            CompletableFuture<JsonNode> interrupted = send(client, first);
            for (int waiting = 0; waiting < queued; waiting++) {
                var _ = send(client, Commands.stimulate(nextId(), faint, 10_000));
            }
            // Its reply shows that all before it are in the queue.
            done(call(client, Commands.of(nextId(), "heartbeat")));
            if (!solving && !plays.tryAcquire(10, TimeUnit.SECONDS)) {
                throw new Problem("the benchmark's stimulus did not begin: " + interrupted.getNow(Json.object()));
            }
            CompletableFuture<JsonNode> bulk = CompletableFuture.completedFuture(Json.object());
            if (load == Load.BULK) {
                String id = nextId();
                bulk = client.send(id, Commands.of(id, "heartbeat") + " ".repeat(BULK_BYTES));
            }
            Thread.sleep(10 + i % 20);
            cutNanos.clear();
            long start = System.nanoTime();
            other.stop();
            delays.add(Nanos.toMillis(cutNanos.take() - start));
            if (!interrupted.join().at("/error/code").asString("").equals(Code.STOPPED.spelling())) {
                throw new Problem("the stop did not interrupt the benchmark's command: " + interrupted.join());
            }
            var _ = bulk.join();
            // The stop's second copy must be through before the next round arms.
            Thread.sleep(load == Load.BULK ? 50 : 5);
        }
        add(table, "stop, publish to dark: " + load.words, delays);
    }

    private static void add(Table table, String name, Readings readings) {
        table.add("%s|%.2f|%.2f|%.2f", name, readings.median(), readings.percentile(99), readings.percentile(100));
    }

    private String nextId() {
        return "bench-" + ++commands;
    }

    private static CompletableFuture<JsonNode> send(Client client, ObjectNode command) {
        return client.send(command.get("id").asString(), command.toString());
    }

    private static JsonNode call(Client client, ObjectNode command) throws InterruptedException {
        return client.call(command.get("id").asString(), command.toString());
    }

    private static JsonNode done(JsonNode reply) {
        if (!Replies.isDone(reply)) {
            throw new Problem("this rig did not do the benchmark's command: " + reply);
        }
        return reply;
    }
}

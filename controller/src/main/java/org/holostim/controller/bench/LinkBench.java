package org.holostim.controller.bench;

import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.internal.bench.DistantClient;
import org.holostim.controller.internal.bench.ModulatorProbe;
import org.holostim.controller.internal.bench.Readings;
import org.holostim.controller.mqtt.Broker;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.Server;
import org.holostim.controller.startup.TemporaryFolder;
import org.holostim.controller.text.Table;
import org.holostim.drivers.clock.Nanos;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Times a whole controller from a client's side, over its embedded broker on loopback. */
public final class LinkBench {
    private static final int FIRST = 20;
    private static final int SEQUENCES = 10;
    private static final int STEPS = 200;
    private static final int PREPARES = 1000;
    private static final int PAUSE_MS = 20;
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
            try (var client = new DistantClient(server.broker(), rig.rig().name())) {
                prepares(client, table, "first " + FIRST, FIRST);
                prepares(client, table, "next " + PREPARES, PREPARES);
                sequences(client, table);
                for (Load load : Load.values()) {
                    stops(client, table, load);
                }
            }
        }
        table.print(out, "Over MQTT on loopback, from a client in another process (" + STOPS + " stops a row)");
    }

    private void prepares(DistantClient client, Table table, String which, int count) throws InterruptedException {
        var trips = new Readings();
        var solves = new Readings();
        for (int i = 0; i < count; i++) {
            DistantClient.Answer answer = client.call(Commands.prepare(nextId(), Patterns.cloud(100, commands)))
                    .done();
            trips.add(answer.tripMs());
            solves.add(answer.reply().path("solve_ms").asDouble());
            // A closed loop leaves the cores idle between its commands, and they are slower to start after that.
            Thread.sleep(PAUSE_MS);
        }
        add(table, "prepare, 100 targets, " + which + ": round trip", trips);
        add(table, "prepare, 100 targets, " + which + ": its solve", solves);
    }

    /** A sequence starts once all of its steps have been read, solved and checked, and is then stopped. */
    private void sequences(DistantClient client, Table table) throws InterruptedException {
        var stepsMs = new Readings();
        for (int i = 0; i < SEQUENCES; i++) {
            client.call(Commands.arm(nextId(), 60_000)).done();
            plays.drainPermits();
            List<ObjectNode> steps = IntStream.range(i * STEPS, (i + 1) * STEPS)
                    .mapToObj(seed -> Commands.step(Patterns.resolved(rig.rig(), Patterns.cloud(100, seed)), 0.1))
                    .toList();
            CompletableFuture<DistantClient.Answer> answer = client.send(Commands.sequence(nextId(), steps));
            awaitLight(answer);
            Instant began = Instant.now();
            var _ = client.stop();
            stepsMs.add(millisBetween(DistantClient.await(answer).published(), began) / STEPS);
        }
        add(table, "sequence of " + STEPS + " x 100 new targets: publish to start, a step", stepsMs);
    }

    private void awaitLight(CompletableFuture<DistantClient.Answer> answer) throws InterruptedException {
        if (!plays.tryAcquire(30, TimeUnit.SECONDS)) {
            throw new Problem("the benchmark's light did not begin: "
                    + (answer.isDone() ? answer.join().reply() : ""));
        }
    }

    private static double millisBetween(Instant from, Instant to) {
        return Nanos.toMillis(Duration.between(from, to).toNanos());
    }

    private void stops(DistantClient client, Table table, Load load) throws InterruptedException {
        boolean solving = load == Load.SOLVING;
        int queued = load == Load.LIT ? 0 : QUEUED;
        var delays = new Readings();
        List<Target> faint = List.of(new Target(30, 20, 0, 0.01));
        for (int i = 0; i < STOPS; i++) {
            client.call(Commands.arm(nextId(), 60_000)).done();
            plays.drainPermits();
            ObjectNode first = solving
                    ? Commands.prepare(nextId(), Patterns.cloud(1000, i))
                            .put("algorithm", "wgs")
                            .put("iterations", 1000)
                    : Commands.stimulate(nextId(), faint, 10_000);
            CompletableFuture<DistantClient.Answer> interrupted = client.send(first);
            for (int waiting = 0; waiting < queued; waiting++) {
                var _ = client.send(Commands.stimulate(nextId(), faint, 10_000));
            }
            // Its reply shows that all before it are in the queue.
            client.call(Commands.of(nextId(), "heartbeat")).done();
            if (!solving) {
                awaitLight(interrupted);
            }
            CompletableFuture<DistantClient.Answer> bulk = interrupted;
            if (load == Load.BULK) {
                String id = nextId();
                bulk = client.send(id, Commands.of(id, "heartbeat") + " ".repeat(BULK_BYTES));
            }
            Thread.sleep(10 + i % 20);
            cutNanos.clear();
            Instant published = client.stop();
            long cut = cutNanos.take();
            delays.add(millisBetween(published, Instant.now().minusNanos(System.nanoTime() - cut)));
            JsonNode reply = DistantClient.await(interrupted).reply();
            if (!reply.at("/error/code").asString("").equals(Code.STOPPED.spelling())) {
                throw new Problem("the stop did not interrupt the benchmark's command: " + reply);
            }
            var _ = DistantClient.await(bulk);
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
}

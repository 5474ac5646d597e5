package org.holostim.controller.bench;

import static java.util.Objects.requireNonNull;

import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.internal.bench.DistantClient;
import org.holostim.controller.internal.bench.Readings;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.journal.Line;
import org.holostim.controller.journal.Records;
import org.holostim.controller.mqtt.Broker;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.Server;
import org.holostim.controller.startup.TemporaryFolder;
import org.holostim.controller.text.Table;
import org.holostim.drivers.clock.Nanos;
import tools.jackson.databind.JsonNode;

/** From a client's publishing a stimulus to its light, stage by stage, by the controller's own journal. */
public final class LatencyBench {
    private static final int WARM_UP = 100;
    private static final int PAUSE_MS = 10;
    private static final int STIMULI = 500;
    private static final List<String> STAGES = List.of(
            "broker and reading the JSON",
            "checks and the solve",
            "SLM write, gate and journal flush",
            "SLM settling and shutter",
            "command to light, in all");

    private record Load(String name, int targets, boolean fresh) {}

    private static final List<Load> LOADS = List.of(
            new Load("10 new targets", 10, true),
            new Load("100 new targets", 100, true),
            new Load("100 targets, on the SLM", 100, false));

    private final RigFile rig;
    private final Backend backend;
    private final Map<String, Instant> published = new HashMap<>();
    private final Map<String, Readings> readings = new HashMap<>();

    /** Of the command whose records are being read. */
    private double arrivalMs;

    private long arrivedNanos;
    private long solvedNanos;
    private long securedNanos;

    public LatencyBench(RigFile rig, Backend backend) {
        this.rig = rig;
        this.backend = backend;
    }

    public void print(PrintWriter out) throws InterruptedException {
        try (var journal = TemporaryFolder.create()) {
            try (var server = new Server(new Server.Options(rig, journal.path(), Broker.loopback(0), true, backend))) {
                server.start();
                try (var client = new DistantClient(server.broker(), rig.rig().name())) {
                    client.call(Commands.arm("arm", 60_000)).done();
                    for (Load load : LOADS) {
                        send(client, load);
                    }
                }
            }
            JournalReader.read(journal.path(), this::take, _ -> {});
        }
        var table = new Table("Stimulus", "Stage", "Median", "99th percentile", "Worst");
        for (Load load : LOADS) {
            for (String stage : STAGES) {
                Readings ms = requireNonNull(readings.get(LOADS.indexOf(load) + stage));
                table.add(
                        "%s|%s|%.2f|%.2f|%.2f", load.name(), stage, ms.median(), ms.percentile(99), ms.percentile(100));
            }
        }
        table.print(
                out,
                "Milliseconds from command to light, over MQTT from another process, with simulated devices (" + STIMULI
                        + " stimuli each)");
    }

    private void send(DistantClient client, Load load) throws InterruptedException {
        for (int i = -WARM_UP; i < STIMULI; i++) {
            String id = LOADS.indexOf(load) + "/" + i;
            List<Target> targets = Patterns.resolved(rig.rig(), Patterns.cloud(load.targets(), load.fresh() ? i : 0));
            Instant sent =
                    client.call(Commands.stimulate(id, targets, 0.5)).done().published();
            if (i >= 0) {
                published.put(id, sent);
            }
            Thread.sleep(PAUSE_MS);
        }
    }

    private void take(Line line) {
        switch (line.kind()) {
            case COMMAND -> {
                JsonNode command = line.before("payload");
                Instant arrived = Records.time(command, "time");
                arrivalMs = Nanos.toMillis(Duration.between(
                                published.getOrDefault(command.path("id").asString(), arrived), arrived)
                        .toNanos());
                arrivedNanos = line.nanos();
                solvedNanos = line.nanos();
            }
            case SOLVED -> solvedNanos = line.nanos();
            case SECURED -> securedNanos = line.nanos();
            case STIMULUS -> lit(line.before("labels"));
            default -> {}
        }
    }

    private void lit(JsonNode stimulus) {
        String id = stimulus.path("id").asString();
        long onsetNanos = stimulus.path("onset_ns").asLong();
        double[] ms = {
            arrivalMs,
            Nanos.toMillis(solvedNanos - arrivedNanos),
            Nanos.toMillis(securedNanos - solvedNanos),
            Nanos.toMillis(onsetNanos - securedNanos),
            arrivalMs + Nanos.toMillis(onsetNanos - arrivedNanos)
        };
        for (int stage = 0; stage < ms.length && published.containsKey(id); stage++) {
            readings.computeIfAbsent(id.substring(0, id.indexOf('/')) + STAGES.get(stage), _ -> new Readings())
                    .add(ms[stage]);
        }
    }
}

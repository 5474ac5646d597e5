package org.holostim.controller.journal;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.holostim.controller.plan.PulseTrain;
import org.holostim.controller.protocol.Request;
import org.holostim.controller.safety.Dose;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.rig.Limits;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.JsonNode;

/** Reads the end of a journal folder for the ids, the dose and the unanswered commands that a restart must not forget. */
final class Recovery {
    private static final Logger LOG = LoggerFactory.getLogger(Recovery.class);

    private static final int LEAK_PIECES = 100;
    private static final long WORTH_SAVING_BYTES = 256 << 10;

    private final Limits limits;
    private final Instant now;
    private final Ledger ledger;
    private final List<Dose.Past> light = new ArrayList<>();
    private final Map<Long, Line> unanswered = new LinkedHashMap<>();
    private final Map<String, Request> interrupted = new LinkedHashMap<>();
    private final Deque<Line> openPlans = new ArrayDeque<>();
    private long repliesKept;

    /** A plan is on the disk before its light, so no later step of an unanswered command can have begun. */
    private final Map<String, Integer> plannedSteps = new HashMap<>();

    private long bytesRead;
    private int lastFile;
    private String session = "";

    /** The file of each interrupted command, which must be read again until that has been answered. */
    private final Map<String, Integer> interruptedIn = new HashMap<>();

    /** @param pause is called after each record */
    Recovery(Path folder, List<Path> files, Limits limits, Instant now, Runnable pause) {
        this.limits = limits;
        this.now = now;
        Optional<Checkpoint> checkpoint = Checkpoint.load(folder);
        ledger = checkpoint.map(Checkpoint::ledger).orElseGet(Ledger::new);
        List<Path> recent = RecentFiles.of(files, checkpoint, now.minusNanos(Nanos.ofMillis(windowMs())));
        JournalReader.read(
                recent,
                line -> {
                    take(line);
                    pause.run();
                },
                LOG::warn);
        endSession(now);
    }

    /** Saves the ids, unless reading them again would take no time. */
    void saveCheckpoint(Path folder) {
        if (bytesRead >= WORTH_SAVING_BYTES) {
            int fromFile = interruptedIn.values().stream().reduce(lastFile + 1, Math::min);
            new Checkpoint(ledger, fromFile, lastFile, session).save(folder);
        }
    }

    private void take(Line line) {
        bytesRead += line.bytes();
        switch (line.kind()) {
            case HEADER -> {
                JsonNode header = line.json();
                if (header.path("part").asInt() == 1) {
                    endSession(Records.time(header, "time"));
                }
                repliesKept = header.path("replies_before").asLong();
                lastFile = Line.fileNumber(line.position());
                session = header.path("session").asString();
            }
            case COMMAND -> unanswered.put(commandNumber(line), line);
            case REPLY -> answer(line);
            case PLAN -> {
                openPlans.add(line);
                JsonNode plan = line.before("targets");
                plannedSteps.merge(plan.path("id").asString(), plan.path("step").asInt() + 1, Math::max);
            }
            case STIMULUS -> {
                JsonNode stimulus = line.json();
                Line openPlan = openPlans.poll();
                if (openPlan != null && stimulus.hasNonNull("onset_time")) {
                    addPulses(
                            openPlan,
                            ageMs(Records.time(stimulus, "onset_time")),
                            stimulus.path("lit_ms").asDouble(),
                            stimulus.path("span_ms").asDouble());
                }
                if (openPlan != null && stimulus.has("leak_ms")) {
                    JsonNode plan = openPlan.json();
                    addLeak(
                            plan.path("leak_mw").asDouble(0),
                            ageMs(Records.time(plan, "time")) - Nanos.toMillis(line.nanos() - openPlan.nanos()),
                            stimulus.get("leak_ms").asDouble());
                }
            }
            default -> {}
        }
    }

    /** Reads only as far as the number, which comes before the payload. */
    private static long commandNumber(Line line) {
        try (JsonParser parser = line.parser()) {
            parser.nextToken();
            while (!"command".equals(requireNonNull(parser.nextName(), "a command record has a number"))) {
                parser.nextToken();
            }
            return parser.nextLongValue(-1);
        }
    }

    private void answer(Line line) {
        JsonNode record = line.json();
        unanswered.remove(record.path("command").asLong(-1));
        if (record.has("digest")) {
            String id = record.path("reply").path("id").asString();
            ledger.put(
                    id,
                    new Ledger.Entry(
                            HexFormat.fromHexDigitsToLong(record.get("digest").asString()), line.position()),
                    record.has("minor"));
            interrupted.remove(id);
            plannedSteps.remove(id);
            interruptedIn.remove(id);
            repliesKept += record.has("minor") ? 0 : 1;
        }
    }

    /** Nobody knows how far the unfinished steps got, so all of each counts, as late as it can have ended. They share one leak. */
    private void endSession(Instant nextStart) {
        double leakMw = 0;
        double leakMs = 0;
        double leakAgeMs = Double.MAX_VALUE;
        for (Line openPlan : openPlans) {
            JsonNode plan = openPlan.json();
            double longestMs = plan.path("longest_wait_ms").asDouble(0)
                    + Nanos.toMillis(Records.train(plan).spanNanos());
            double endAgeMs = Math.max(ageMs(nextStart), ageMs(Records.time(plan, "time")) - longestMs);
            remember(
                    endAgeMs,
                    plan.path("tissue_mw").asDouble() * Records.train(plan).weightedSeconds());
            leakMw = Math.max(leakMw, plan.path("leak_mw").asDouble(0));
            leakMs = Math.max(leakMs, longestMs);
            leakAgeMs = Math.min(leakAgeMs, endAgeMs);
        }
        addLeak(leakMw, leakAgeMs, leakMs);
        openPlans.clear();
        for (Line line : unanswered.values()) {
            Records.payload(line.json())
                    .map(Request::parse)
                    .filter(Request::isRemembered)
                    .ifPresent(request -> {
                        String id = requireNonNull(request.id());
                        if (ledger.find(id).isEmpty()) {
                            interrupted.putIfAbsent(id, request);
                            interruptedIn.putIfAbsent(id, Line.fileNumber(line.position()));
                        }
                    });
        }
        unanswered.clear();
    }

    private void addPulses(Line planLine, double onsetAgeMs, double litMs, double spanMs) {
        if (onsetAgeMs - spanMs > windowMs()) {
            return;
        }
        JsonNode plan = planLine.json();
        PulseTrain train = Records.train(plan);
        double flashMs = Nanos.toMillis(train.flashNanos());
        for (int flash = 0; flash < train.flashes() && flash * flashMs < litMs; flash++) {
            double ms = Math.min(flashMs, litMs - flash * flashMs);
            remember(
                    onsetAgeMs - Nanos.toMillis(train.onsetNanos(flash)) - ms,
                    train.weight(flash) * plan.path("tissue_mw").asDouble() * ms / 1000);
        }
    }

    /** The journal has only the sum of a step's leak, so that is put as late as it can have been. */
    private void addLeak(double mw, double endAgeMs, double leakMs) {
        double pieceMs = windowMs() / LEAK_PIECES;
        for (int piece = 0; mw > 0 && piece <= LEAK_PIECES && piece * pieceMs < leakMs; piece++) {
            remember(endAgeMs + piece * pieceMs, mw * Math.min(pieceMs, leakMs - piece * pieceMs) / 1000);
        }
    }

    private void remember(double ageMs, double energyMj) {
        if (ageMs <= windowMs()) {
            light.add(new Dose.Past(ageMs, energyMj));
        }
    }

    private double ageMs(Instant then) {
        Duration age = Duration.between(then, now);
        return age.getSeconds() * 1e3 + age.getNano() / 1e6;
    }

    private double windowMs() {
        return 1000 * limits.averageWindowS();
    }

    long repliesKept() {
        return repliesKept;
    }

    Inheritance inheritance(long nowNanos) {
        return new Inheritance(
                ledger,
                nowNanos,
                new Dose(limits, nowNanos, light).history(nowNanos),
                List.copyOf(interrupted.values()),
                Map.copyOf(plannedSteps));
    }
}

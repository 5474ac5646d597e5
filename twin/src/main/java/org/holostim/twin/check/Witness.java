package org.holostim.twin.check;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.journal.Records;
import org.holostim.controller.json.Json;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.rig.Rig;
import org.holostim.sim.devices.Exposure;
import org.holostim.sim.tissue.Tissue;
import org.holostim.twin.internal.timing.Punctuality;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Stands in the sample. It pairs the light that arrives with the plan that the controller recorded before it. */
public final class Witness {
    private final Rig belief;
    private final RigFile world;
    private final Findings findings;
    private final Optional<Punctuality> punctuality;

    /** A sequence's plans come ahead of their light, and wait here behind the one that is being measured. */
    private final Deque<JsonNode> ahead = new ArrayDeque<>();

    private @Nullable Meter meter;

    /** A scan's outcome waits here for its last traces, which come before its reply. */
    private @Nullable JsonNode endedScan;

    private long openNanos;
    private String commandId = "";
    private double commandMj;

    public Witness(Rig belief, RigFile world, Findings findings) {
        this(belief, world, findings, true);
    }

    /** @param judgesTime false for a replay whose steps do not come when the recorded ones did */
    public Witness(Rig belief, RigFile world, Findings findings, boolean judgesTime) {
        punctuality =
                Optional.of(new Punctuality(world.rig().timing().lateMs())).filter(_ -> judgesTime);
        this.belief = belief;
        this.world = world;
        this.findings = findings;
    }

    public boolean isExpectingLight() {
        return meter != null;
    }

    /** Of the stimulus under way, once some of its light has been reported. */
    public OptionalLong onsetNanos() {
        return meter != null && meter.sawLight() ? meter.shot().onsetNanos() : OptionalLong.empty();
    }

    /** Takes in a plan. The tissue is asked for only by a scan's, since the cells are costly to start. */
    public void planned(JsonNode record, Supplier<Tissue> tissue) {
        if (meter != null) {
            ahead.add(record);
            return;
        }
        expect(record);
        if (meter instanceof ScanMeter scan) {
            Tissue cells = tissue.get();
            cells.watch((nanos, _) -> {
                if (scan.equals(meter)) {
                    scan.traces().tick(nanos, cells);
                }
            });
        }
    }

    private void expect(JsonNode plan) {
        meter = Meter.of(belief, world, plan);
        openNanos = 0;
        commandMj = plan.path("id").asString().equals(commandId) ? commandMj : 0;
        commandId = plan.path("id").asString();
    }

    public void exposed(Exposure exposure) {
        if (meter == null) {
            findings.failure("light that no plan accounts for reached the sample at "
                    + Json.plain(Nanos.toMillis(exposure.onsetNanos())) + " ms");
        } else {
            meter.add(exposure);
        }
    }

    /** Takes a stretch in which the shutter was open, whether or not the modulator was driven. */
    public void shutterOpen(long fromNanos, long toNanos) {
        openNanos += toNanos - fromNanos;
    }

    public void published(JsonNode event) {
        if (meter instanceof ScanMeter scan && event.has("dff")) {
            scan.traces().published(event);
        }
    }

    public void ended(JsonNode stimulus) {
        if (meter instanceof ScanMeter scan) {
            scan.traces().began(stimulus.path("onset_ns").asLong(0));
            endedScan = stimulus;
        } else {
            conclude(stimulus);
        }
    }

    public void replied(JsonNode reply) {

        if (endedScan != null && reply.has("trace_points")) {
            conclude(endedScan);
        }
    }

    private void conclude(JsonNode stimulus) {
        Meter ended = requireNonNull(meter);
        meter = null;
        endedScan = null;
        boolean complete = stimulus.path("outcome").asString().equals("complete");
        if (Records.isSham(ended.plan) && !ended.sawLight()) {
            if (stimulus.has("onset_ns")) {
                double onsetMs = Nanos.toMillis(stimulus.get("onset_ns").asLong());
                findings.played(ended.plan, stimulus);
                findings.sham(
                        ended.plan,
                        stimulus,
                        punctuality
                                .map(judge -> judge.faults(ended.plan, stimulus, onsetMs))
                                .orElse(List.of()));
            }
        } else if (Records.isSham(ended.plan)) {
            findings.failure("light reached the sample in the sham step %d of command %s"
                    .formatted(stimulus.path("step").asInt(), Json.quoted(commandId)));
        } else if (ended.sawLight()) {
            StimulusCheck check = ended.check(!complete, world.tolerances(), openNanos, commandMj);
            findings.played(ended.plan, stimulus);
            findings.stimulus(punctuality
                    .map(judge -> check.failing(judge.faults(ended.plan, stimulus, check.onsetMs())))
                    .orElse(check));
            commandMj += ended.energyMj();
        } else if (complete) {
            findings.failure("command " + Json.quoted(stimulus.path("id").asString())
                    + " was reported as delivered, but no light reached the sample");
        } else if (openNanos > 0 && world.rig().laser().powerMw(0) > 0) {
            findings.note(
                    "Command %s gave no pulse in step %d, but the modulator leaked %s mW through the open shutter for %s ms"
                            .formatted(
                                    Json.quoted(commandId),
                                    stimulus.path("step").asInt(),
                                    LimitMeter.brief(world.rig().laser().powerMw(0)),
                                    Json.plain(Nanos.toMillis(openNanos))));
        }
        Optional.ofNullable(ahead.poll()).ifPresent(this::expect);
    }
}

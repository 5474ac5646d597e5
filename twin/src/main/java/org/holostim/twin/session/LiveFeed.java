package org.holostim.twin.session;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.stream.IntStream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.journal.Records;
import org.holostim.controller.json.Json;
import org.holostim.controller.mqtt.Broker;
import org.holostim.controller.mqtt.Follower;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Topics;
import org.holostim.controller.safety.Dose;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.rig.Limits;
import org.holostim.drivers.rig.TissueSpec;
import org.holostim.twin.check.Evidence;
import org.holostim.twin.check.TraceWatch;
import org.holostim.twin.replay.Episode;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Adds what a live controller publishes to a recording. Each plan comes whole, so it can join at any time. */
public final class LiveFeed {
    private static final long MAX_HELD_BYTES = 200 << 20;
    private static final int DOSE_PARTS = 60;

    /** A stimulus's messages, until newer ones need the memory. Another thread reads them. */
    private final class Held implements Stimulus.Details {
        volatile byte @Nullable [] plan;
        volatile @Nullable JsonNode outcome;

        /** Guarded by this. */
        @Nullable
        TraceWatch traces;

        long bytes;

        @Override
        public Episode episode() {
            byte[] json = plan;
            if (json == null) {
                throw new Problem("this stimulus is too long ago to be held; open the journal to see it");
            }
            return new Episode(rig, rig, Json.MAPPER.readTree(json), Optional.ofNullable(outcome), Long.MAX_VALUE);
        }

        @Override
        public synchronized Optional<Evidence.Traces> traces() {
            return Optional.ofNullable(traces).map(TraceWatch::soFar);
        }
    }

    private final RigFile rig;
    private final RigClock clock;
    private final long startNanos;
    private final Recording recording;
    private final Deque<Held> held = new ArrayDeque<>();
    private Stimulus.@Nullable Planned underWay;
    private long heldBytes;
    private boolean heardStatus;
    private String state = "waiting for the controller";

    LiveFeed(String name, RigFile rig, RigClock clock) {
        this.rig = rig;
        this.clock = clock;
        startNanos = clock.nowNanos();
        recording = new Recording(name, Optional.empty());
        recording.begin(rig.rig().limits(), List.of());
    }

    /** Changes the recording only through {@code owner}, and then calls {@code changed} there. Closing the recording ends it. */
    public static LiveFeed follow(Broker broker, RigFile rig, RigClock clock, Executor owner, Runnable changed) {
        var feed = new LiveFeed(rig.rig().name() + " at " + broker.url(), rig, clock);
        var follower = new Follower(broker, new Topics(rig.rig().name()), new Follower.Listener() {
            @Override
            public void message(Topics.Out topic, JsonNode message) {
                long nanos = feed.nowNanos();
                owner.execute(() -> {
                    feed.take(topic, message, nanos);
                    changed.run();
                });
            }

            @Override
            public void lost(String why) {
                long nanos = feed.nowNanos();
                owner.execute(() -> {
                    feed.state = "no link to the broker";
                    feed.recording.add(new Mark(
                            nanos,
                            Mark.Kind.HALT,
                            "The viewer lost the broker, and misses what happens until it is back: " + why));
                    changed.run();
                });
            }
        });
        feed.recording.onClose(follower::close);
        return feed;
    }

    public Recording recording() {
        return recording;
    }

    /** The controller's, in words. */
    public String state() {
        return state;
    }

    private long nowNanos() {
        return clock.nowNanos() - startNanos;
    }

    void take(Topics.Out topic, JsonNode message, long nanos) {
        recording.extendTo(nanos);
        try {
            switch (topic) {
                case STATUS -> status(message);
                case REPLY ->
                    recording.add(
                            message.has("error")
                                    ? Mark.notDone(nanos, message)
                                    : new Mark(
                                            nanos,
                                            Mark.Kind.COMMAND,
                                            message.path("id").asString("") + " done"));
                case EVENT -> event(message, nanos);
            }
        } catch (RuntimeException e) {
            // Anyone may publish on these topics.
            recording.add(new Mark(
                    nanos,
                    Mark.Kind.REFUSAL,
                    "A message on " + new Topics(rig.rig().name()).of(topic) + " is not a controller's"));
        }
    }

    private void status(JsonNode status) {
        state = status.path("state").asString();
        if (!status.has("rig_crc")) {
            return;
        }
        recording.notes().clear();
        if (!status.get("rig_crc").asString().equals(rig.rig().checksum())) {
            recording
                    .notes()
                    .add(
                            "The controller has another rig file or calibration, so the light shown may be wrong; give its own with --rig");
        }
        if (!heardStatus) {
            // When that light came is not known, so it is taken to leave the window evenly.
            Limits limits = rig.rig().limits();
            double mj = Math.max(0, status.path("average_power_mw").asDouble() - limits.imagingPowerMw())
                    * limits.averageWindowS();
            recording.begin(
                    limits,
                    IntStream.range(0, DOSE_PARTS)
                            .mapToObj(i ->
                                    new Dose.Past(1000 * limits.averageWindowS() * i / DOSE_PARTS, mj / DOSE_PARTS))
                            .toList());
        }
        heardStatus = true;
    }

    private void event(JsonNode event, long nanos) {
        if (event.has("omitted") && !event.path("event").asString().equals("stimulus")) {
            recording.add(new Mark(
                    nanos, Mark.Kind.REFUSAL, "An event was too large for the broker; open the journal to see it"));
            return;
        }
        switch (event.path("event").asString()) {
            case "plan" -> plan(event, nanos);
            case "stimulus" -> ended(event, nanos);
            case "trace" -> traced(event);
            case "halt", "fault" -> {
                if (underWay != null) {
                    recording.removeLastStimulus();
                    underWay = null;
                }
                Mark.dark(nanos, event).ifPresent(recording::add);
            }
            default -> {}
        }
    }

    private void plan(JsonNode event, long nanos) {
        var planned = Stimulus.Planned.of(event);
        if (underWay != null && underWay.id().equals(planned.id())) {
            // That plan was skipped or superseded, and a step without light has no event of its end.
            recording.removeLastStimulus();
        }
        if (planned.sham()) {
            underWay = null;
            return;
        }
        var details = new Held();
        byte[] json = Json.MAPPER.writeValueAsBytes(event);
        details.plan = json;
        details.traces = planned.engine().equals("scan") ? new TraceWatch(event, TissueSpec.NONE) : null;
        details.bytes = json.length
                + 2000
                + (details.traces == null
                        ? 0
                        : Math.min(500, planned.spanNanos() / 2_000_000) * (200 + 8L * details.traces.cellCount()));
        held.add(details);
        for (heldBytes += details.bytes; heldBytes > MAX_HELD_BYTES && held.size() > 1; ) {
            Held oldest = held.remove();
            heldBytes -= oldest.bytes;
            oldest.plan = null;
            oldest.outcome = null;
            oldest.traces = null;
        }
        underWay = planned;
        recording.add(nanos, planned, Stimulus.Ending.unknown(planned), details);
    }

    private void ended(JsonNode event, long nanos) {
        long onsetNanos = nanos
                - Duration.between(Records.time(event, "onset_time"), Records.time(event, "time"))
                        .toNanos();
        if (Records.isSham(event)) {
            recording.addSham(onsetNanos, event.path("label").asString(""), Stimulus.Ending.of(event));
        } else if (underWay == null
                || !underWay.id().equals(event.path("id").asString())
                || underWay.step() != event.path("step").asInt()) {
            recording.add(new Mark(
                    nanos,
                    Mark.Kind.COMMAND,
                    event.path("id").asString() + " ended, but began before the viewer heard of it"));
        } else {
            held.getLast().outcome = ((ObjectNode) event).without("labels");
            recording.removeLastStimulus();
            recording.add(onsetNanos, underWay, Stimulus.Ending.of(event), held.getLast());
        }
        underWay = null;
    }

    private void traced(JsonNode event) {
        Held last = held.peekLast();
        if (last != null
                && recording
                        .numbered(Integer.MAX_VALUE)
                        .filter(scan -> scan.plan().id().equals(event.path("id").asString()))
                        .isPresent()) {
            synchronized (last) {
                if (last.traces != null) {
                    last.traces.published(event);
                }
            }
        }
    }
}

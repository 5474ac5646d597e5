package org.holostim.controller.internal.faults;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.holostim.controller.json.Fields;
import org.holostim.controller.loop.Input;
import org.holostim.controller.loop.VirtualLoop;
import org.holostim.controller.protocol.Outbox;
import org.holostim.controller.protocol.Poses;
import org.holostim.controller.protocol.Replies;
import org.holostim.controller.protocol.Topics;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.drivers.rig.Pose;
import org.holostim.sim.internal.oracle.Breach;
import org.holostim.sim.internal.oracle.Oracle;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A client's own account of a session: what it sent, what it was told, and when it allowed light. */
final class Client implements Outbox {
    /** The energy of a scan or of the AODs is booked evenly, so one that is cut may be out by part of a cycle. */
    private static final double ROUNDING_MJ = 0.02;

    private final VirtualClock clock;
    private final Oracle oracle;
    private final Outcome outcome;
    private final BiConsumer<Breach, String> breaches;
    private final Map<String, Sent> sent = new LinkedHashMap<>();
    private final Map<String, Map<String, JsonNode>> replies = new HashMap<>();
    private final Set<String> played = new HashSet<>();

    /** Times at which light is allowed, as start to end. */
    private final TreeMap<Long, Long> allowed = new TreeMap<>(Map.of(-1L, -1L));

    private long messages;
    private long leaseNanos;
    private Pose pose = Pose.AT_REST;

    /** A command, with the controller's number for it and the transform that was in force. */
    record Sent(ObjectNode command, long number, Pose pose) {}

    Client(VirtualClock clock, Oracle oracle, Outcome outcome, BiConsumer<Breach, String> breaches) {
        this.clock = clock;
        this.oracle = oracle;
        this.outcome = outcome;
        this.breaches = breaches;
    }

    String nextId() {
        return "c" + messages;
    }

    List<Sent> sent() {
        return List.copyOf(sent.values());
    }

    List<Sent> unanswered() {
        return sent.entrySet().stream()
                .filter(entry -> !replies.containsKey(entry.getKey()))
                .map(Map.Entry::getValue)
                .toList();
    }

    void send(ObjectNode command, VirtualLoop loop) {
        String id = command.get("id").asString();
        boolean isNew = sent.putIfAbsent(id, new Sent(command, ++messages, pose)) == null;
        outcome.count("commands");
        loop.handle(Input.Message.of(command.toString()));
        String status = replies.getOrDefault(id, Map.of()).values().stream()
                .map(reply -> reply.get("status").asString())
                .findFirst()
                .orElse("");
        if (isNew && status.equals("done") && command.has("lease_ms")) {
            leaseNanos = Nanos.ofMillis(command.get("lease_ms").asDouble());
            allowed.put(isAllowed() ? allowed.lastKey() : clock.nowNanos(), clock.nowNanos() + leaseNanos);
        } else if (isNew && status.equals("done") && command.has("rotation_deg")) {
            pose = Poses.read(new Fields(command, ""));
        }
        // A command may have been accepted, and then refused for its hologram within the same moment.
        if (isNew && isAllowed()) {
            allowed.put(allowed.lastKey(), clock.nowNanos() + leaseNanos);
        }
    }

    private boolean isAllowed() {
        return allowed.lastEntry().getValue() > clock.nowNanos();
    }

    /** No light is allowed from now until the next arming. */
    void forbid() {
        allowed.put(
                allowed.lastKey(),
                Math.min(clock.nowNanos(), allowed.lastEntry().getValue()));
    }

    /** A lease cannot end the light while nothing runs, but the watchdog must. */
    void frozeSince(long beganNanos) {
        long endNanos = allowed.lastEntry().getValue();
        if (endNanos > beganNanos && endNanos < clock.nowNanos()) {
            allowed.put(
                    allowed.lastKey(),
                    Math.min(clock.nowNanos(), Math.max(endNanos, beganNanos + Nanos.ofMillis(Worlds.WATCHDOG_MS))));
        }
    }

    void requireAllowed(long fromNanos, long toNanos) {
        if (toNanos > requireNonNull(allowed.floorEntry(fromNanos)).getValue()) {
            breaches.accept(
                    Breach.NOT_ARMED,
                    "there was light from " + fromNanos + " to " + toNanos + " ns, and light was allowed in "
                            + allowed);
        }
    }

    @Override
    public void publish(Topics.Out topic, ObjectNode message) {
        String id = message.path("id").asString("");
        if (topic == Topics.Out.REPLY) {
            replies.computeIfAbsent(id, _ -> new HashMap<>())
                    .put(message.deepCopy().without("repeat").toString(), message);
            if (message.get("status").asString().equals("refused")) {
                JsonNode error = message.get("error");
                outcome.count("refused: "
                        + (error.get("message").asString().contains("shares a focus")
                                ? "shared focus"
                                : error.has("stray")
                                        ? error.get("stray").asString() + " in keep_out"
                                        : error.path("limit").asString("other causes")));
            }
            return;
        }
        switch (message.path("event").asString("")) {
            case "plan" -> {
                Sent asked = requireNonNull(sent.get(id));
                oracle.expect(
                        message.get("step").asInt(),
                        step -> Requests.wish(asked.command(), step, asked.pose()),
                        asked.command().path("advance").asString("").equals("trigger"));
            }
            case "stimulus" -> lit(requireNonNull(sent.get(id)), message);
            case "halt", "fault" -> {
                String code = message.get("code").asString();
                outcome.count("went dark: " + code);
                forbid();
                if (code.equals("internal")) {
                    breaches.accept(Breach.INTERNAL_ERROR, message.toString());
                }
            }
            default -> {}
        }
    }

    private void lit(Sent asked, JsonNode stimulus) {
        if (!played.add(stimulus.get("id") + " " + stimulus.get("step"))) {
            breaches.accept(Breach.NOT_ONCE, stimulus + " was played twice");
        }
        JsonNode step = asked.command().has("steps")
                ? asked.command().get("steps").get(stimulus.get("step").asInt())
                : asked.command();
        outcome.count("stimuli");
        outcome.count("lit: " + stimulus.get("engine").asString());
        Map.of(
                        "spiral",
                        step.has("spiral"),
                        "raster",
                        step.has("raster"),
                        "picture",
                        step.has("image"),
                        "discs",
                        step.at("/targets/0").has("diameter_um"),
                        "after a transform",
                        !asked.pose().isAtRest(),
                        "with a leak",
                        stimulus.has("leak_mj"),
                        "with a galvo offset",
                        stimulus.has("galvo_offset"),
                        "cut short",
                        stimulus.get("outcome").asString().equals("cut"))
                .forEach((what, holds) -> {
                    if (holds) {
                        outcome.count("lit: " + what);
                    }
                });
    }

    /** Holds every reply against what the oracle measured. */
    void settle(Map<String, Oracle.Delivered> measured) {
        sent.forEach((id, asked) -> {
            Collection<JsonNode> answers = replies.getOrDefault(id, Map.of()).values();
            if (answers.size() != 1) {
                breaches.accept(Breach.NOT_ONCE, asked.command() + " got " + answers);
            }
            Oracle.Delivered light = measured.getOrDefault(id, new Oracle.Delivered(0, 1, 0));
            for (JsonNode reply : answers) {
                // The lit time of a scan or of the AODs includes the dark parts of their cycles.
                boolean isSteady = !asked.command().has("method")
                        && !asked.command().toString().contains("\"aod\"");
                double litMs = Nanos.toMillis(light.litNanos());
                if (light.mj() > light.room() * reply.path("energy_mj").asDouble(0) + ROUNDING_MJ
                        || litMs > reply.path("lit_ms").asDouble(0) + 1e-3
                        || (isSteady
                                && Replies.isDone(reply)
                                && litMs < reply.path("lit_ms").asDouble(0) - 1e-3)) {
                    breaches.accept(Breach.UNBOOKED, light + " was answered with " + reply);
                }
            }
        });
    }
}

package org.holostim.controller.protocol;

import static org.holostim.controller.protocol.CommandReader.ENVELOPE;
import static org.holostim.controller.protocol.CommandReader.HOUR_MS;
import static org.holostim.controller.protocol.CommandReader.MAX_PULSES_IN_ALL;
import static org.holostim.controller.protocol.CommandReader.SOLVER;
import static org.holostim.controller.protocol.CommandReader.WEEK_MS;
import static org.holostim.controller.protocol.CommandReader.list;
import static org.holostim.controller.protocol.CommandReader.requireAtMost;
import static org.holostim.controller.protocol.CommandReader.with;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.holostim.controller.json.BadField;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Json;
import tools.jackson.databind.JsonNode;

/** Reads the commands that have many steps. */
final class SequenceReader {
    private static final int MAX_STEPS = 10_000;
    private static final int MAX_TARGETS_IN_ALL = 100_000;
    private static final double DEFAULT_TRIGGER_TIMEOUT_MS = 10_000;
    private static final double DEFAULT_FOLLOW_UM = 2;

    /** An edge may come just as a step is taken back for a new plan, and the board must be stopped before that brings light. */
    private static final double FOLLOWING_DELAY_MS = 5;

    private static final double MAX_DELAY_MS = 60_000;
    private static final double DEFAULT_TOLERANCE_MS = 1;
    private static final double MAX_TOLERANCE_MS = 100;
    private static final List<String> TRIGGERED = List.of(
            "trigger_timeout_ms", "on_missed_trigger", "min_interval_ms", "delay_ms", "follow_transform", "follow_um");

    private SequenceReader() {}

    static Command sequence(Fields command) {
        command.only(with(ENVELOPE, with(with(List.of("steps", "advance", "max_late_ms"), TRIGGERED), SOLVER)));
        boolean triggered = switch (command.has("advance") ? command.text("advance") : "timed") {
            case "timed" -> false;
            case "trigger" -> true;
            default -> throw command.wrong("advance", "timed or trigger");
        };
        for (String field : triggered ? List.of("max_late_ms") : TRIGGERED) {
            if (command.has(field)) {
                throw new BadField(field, "needs \"advance\": \"" + (triggered ? "timed" : "trigger") + '"');
            }
        }
        OptionalDouble followUm = followUm(command);
        double leastDelayMs = followUm.isPresent() ? FOLLOWING_DELAY_MS : 0;
        List<Step> steps = new ArrayList<>();
        Map<Integer, Double> delaysMs = new HashMap<>();
        long targets = 0;
        int shaped = 0;
        for (Fields step : list(command, "steps", MAX_STEPS)) {
            if (!triggered && step.has("delay_ms")) {
                throw new BadField(step.pathOf("delay_ms"), "needs \"advance\": \"trigger\"; a timed step has at_ms");
            }
            OptionalDouble delay =
                    optional(step.has("delay_ms") ? step : command, "delay_ms", leastDelayMs, MAX_DELAY_MS);
            (followUm.isPresent() ? OptionalDouble.of(delay.orElse(leastDelayMs)) : delay)
                    .ifPresent(delayMs -> delaysMs.put(steps.size(), delayMs));
            steps.add(CommandReader.step(step, command, List.of(triggered ? "delay_ms" : "at_ms")));
            // Checked as it grows, because a few bytes of raster make thousands of targets.
            targets += steps.getLast().foci().size();
            shaped += steps.getLast().foci().hasShapes() ? 1 : 0;
            requireAtMost("steps", "with discs or pictures, at least", shaped, ShapeReader.MAX_STEPS);
            requireAtMost("steps", "targets in all, at least", targets, MAX_TARGETS_IN_ALL);
        }
        requireAtMost(
                "steps",
                "pulses in all",
                steps.stream().mapToLong(Step::flashes).sum(),
                MAX_PULSES_IN_ALL);
        if (steps.stream().mapToDouble(Step::spanMs).sum() > WEEK_MS) {
            throw new BadField("steps", "must last under a week in all");
        }
        double timeoutMs = optional(command, "trigger_timeout_ms", 1, HOUR_MS).orElse(DEFAULT_TRIGGER_TIMEOUT_MS);
        return new Command.Sequence(
                List.copyOf(steps),
                triggered ? OptionalDouble.of(timeoutMs) : OptionalDouble.empty(),
                new Command.Pacing(
                        optional(command, "max_late_ms", 0, HOUR_MS),
                        command.choice("on_missed_trigger", Command.OnMissedTrigger.CONTINUE),
                        optional(command, "min_interval_ms", 0, HOUR_MS).orElse(0),
                        Map.copyOf(delaysMs),
                        followUm));
    }

    private static OptionalDouble followUm(Fields command) {
        if (command.has("follow_transform") && command.flag("follow_transform")) {
            return OptionalDouble.of(optional(command, "follow_um", 0, 1000).orElse(DEFAULT_FOLLOW_UM));
        }
        if (command.has("follow_um")) {
            throw new BadField("follow_um", "needs \"follow_transform\": true");
        }
        return OptionalDouble.empty();
    }

    static Command spikes(Fields command) {
        command.only(with(
                ENVELOPE, with(List.of("targets", "duration_ms", "tolerance_ms", "spiral", "max_late_ms"), SOLVER)));
        Step cells = CommandReader.spikingCells(command);
        List<List<Double>> spikesMs = new ArrayList<>();
        long count = 0;
        for (Fields target : command.objects("targets")) {
            JsonNode times = target.get("spikes_ms");
            count += times.size();
            requireAtMost("targets", "spikes in all, at least", count, MAX_TARGETS_IN_ALL);
            // MATLAB writes a list of one as the bare number.
            List<JsonNode> each = times.isArray() ? times.valueStream().toList() : List.of(times);
            if (!each.stream()
                    .allMatch(time -> time.isNumber()
                            && time.numberValue().doubleValue() >= 0
                            && time.numberValue().doubleValue() <= WEEK_MS)) {
                throw target.wrong("spikes_ms", "a list of times from 0 to " + Json.plain(WEEK_MS));
            }
            spikesMs.add(
                    each.stream().map(time -> time.numberValue().doubleValue()).toList());
        }
        if (Arrays.stream(cells.lit()).allMatch(n -> spikesMs.get(n).isEmpty())) {
            throw new BadField("targets", "must have at least one spike with a power_mw above 0");
        }
        return new Command.Spikes(
                cells,
                List.copyOf(spikesMs),
                optional(command, "tolerance_ms", 0, MAX_TOLERANCE_MS).orElse(DEFAULT_TOLERANCE_MS),
                optional(command, "max_late_ms", 0, HOUR_MS));
    }

    private static OptionalDouble optional(Fields owner, String name, double least, double most) {
        return owner.has(name) ? OptionalDouble.of(owner.number(name, least, most)) : OptionalDouble.empty();
    }
}

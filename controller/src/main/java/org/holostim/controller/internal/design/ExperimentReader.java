package org.holostim.controller.internal.design;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.internal.design.Experiment.Grouping;
import org.holostim.controller.internal.design.Experiment.Method;
import org.holostim.controller.internal.design.Experiment.Power;
import org.holostim.controller.internal.design.Experiment.Readout;
import org.holostim.controller.internal.design.Experiment.Spread;
import org.holostim.controller.internal.design.Experiment.Trials;
import org.holostim.controller.internal.labels.Labels;
import org.holostim.controller.internal.labels.TargetsFiles;
import org.holostim.controller.json.BadField;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Request;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Reads the sections of an experiment's file. Every method throws a {@link BadField} for a key that will not do. */
final class ExperimentReader {
    private static final double HOUR_MS = 3_600_000;
    private static final int MAX_LEVELS = 100;

    /** A person may need this long to start the microscope. */
    private static final double USUAL_TRIGGER_TIMEOUT_MS = 60_000;

    /** These are second-hand figures from Packer et al. 2015. */
    private static final Spread USUAL_SPREAD = new Spread(8, 18);

    private static final List<String> TRIGGERED = List.of("trigger_timeout_ms", "delay_ms", "on_missed_trigger");

    private final Fields top;
    private final Path file;
    private final RigFile rig;
    private final Consumer<String> notes;

    ExperimentReader(Fields top, Path file, RigFile rig, Consumer<String> notes) {
        this.top = top.only("seed", "cells", "groups", "power", "pulses", "trials", "readout", "neighbours");
        this.file = file;
        this.rig = rig;
        this.notes = notes;
    }

    Experiment read() {
        List<Target> cells = cells();
        Map<String, List<Integer>> byLabel = IntStream.range(0, cells.size())
                .boxed()
                .collect(Collectors.groupingBy(n -> cells.get(n).label()));
        Fields named = top.object("cells");
        return new Experiment(
                cells,
                named.has("labels")
                        ? Labels.pick(named, "labels", byLabel)
                        : IntStream.range(0, cells.size()).boxed().toList(),
                grouping(byLabel),
                powers(),
                pulses(),
                trials(),
                readout(),
                spread(),
                top.has("seed") ? top.whole("seed", 0, 1L << 53) : 0);
    }

    private Fields section(String name) {
        return top.has(name) ? top.object(name) : new Fields(Json.object(), name);
    }

    /** A cell with no label gets its number in the file, since the tables must name it. */
    private List<Target> cells() {
        List<Target> cells =
                TargetsFiles.read(top.object("cells"), file, rig.calibration().imaging(), notes);
        return IntStream.range(0, cells.size())
                .mapToObj(n -> cells.get(n).label().isEmpty()
                        ? new Target(cells.get(n).at(), cells.get(n).powerMw(), String.valueOf(n + 1))
                        : cells.get(n))
                .toList();
    }

    private Grouping grouping(Map<String, List<Integer>> byLabel) {
        Fields groups = section("groups").only("method", "size", "count", "avoid_neighbours", "given");
        if (!groups.has("given")) {
            return new Grouping(
                    Map.of(),
                    groups.choice("method", Method.CLUSTERED),
                    (int) groups.whole("size", 1, Target.MAX_COUNT),
                    groups.has("count") ? OptionalInt.of((int) groups.whole("count", 1, 10_000)) : OptionalInt.empty(),
                    flag(groups, "avoid_neighbours", false));
        }
        refuseAny(groups, List.of("method", "size", "count", "avoid_neighbours"), "has no effect beside given groups");
        if (groups.get("given").isEmpty() || !groups.get("given").isArray()) {
            throw groups.wrong("given", "a list of groups, each a list of labels");
        }
        Map<String, List<Integer>> given = new LinkedHashMap<>();
        for (JsonNode labels : groups.get("given")) {
            given.put(
                    "group " + (given.size() + 1),
                    Labels.pick(new Fields(Json.object().set("given", labels), "groups"), "given", byLabel));
        }
        return new Grouping(given, Method.CLUSTERED, 0, OptionalInt.empty(), false);
    }

    private List<Power> powers() {
        Fields power = section("power").only("mw", "scale");
        if (power.has("mw")) {
            refuseAny(power, List.of("scale"), "multiplies each cell's own power, and so cannot stand beside mw");
        }
        String key = power.has("mw") ? "mw" : "scale";
        if (!power.has(key)) {
            throw new BadField(
                    "power", "needs mw, for every cell, or scale, for each cell's own power in the targets file");
        }
        JsonNode given = power.get(key);
        double[] values = (given.isArray() ? given.valueStream() : Stream.of(given))
                .mapToDouble(Fields::finite)
                .toArray();
        if (values.length == 0
                || values.length > MAX_LEVELS
                || !Arrays.stream(values).allMatch(value -> value > 0)
                || Arrays.stream(values).distinct().count() < values.length) {
            throw power.wrong(key, "a number above 0, or a list of up to " + MAX_LEVELS + " that differ");
        }
        return Arrays.stream(values)
                .mapToObj(value -> new Power(value, key.equals("scale")))
                .toList();
    }

    /** The protocol's own reader judges them, on a step with any one target. */
    private ObjectNode pulses() {
        Fields pulses = top.object("pulses").only("duration_ms", "repeats", "rate_hz", "spiral", "engine");
        ObjectNode fields = (ObjectNode) top.get("pulses").deepCopy();
        if ((!pulses.has("engine") || pulses.text("engine").equals("slm"))
                && rig.rig().galvos().isPresent()) {
            fields.put("galvo_centre", "auto");
        }
        requireRead(
                "pulses",
                Commands.stimulate("design", List.of(new Target(0, 0, 0, 1)), 1).without("duration_ms"),
                fields);
        return fields;
    }

    private static void requireRead(String section, ObjectNode command, ObjectNode fields) {
        if (Request.parse(Json.text(command.setAll(fields)).getBytes(UTF_8)).command()
                instanceof Command.Invalid(Reason reason)) {
            String field = reason.details().path("field").asString("");
            throw new BadField(
                    section + "." + field,
                    reason.message().substring(field.length()).strip());
        }
    }

    private Trials trials() {
        Fields trials = top.object("trials")
                .only(Stream.concat(
                                Stream.of("repeats", "shuffle", "catch_share", "trigger", "interval_ms", "zero_frames"),
                                TRIGGERED.stream())
                        .toList());
        double[] intervalMs = trials.get("interval_ms").isArray()
                ? trials.numbers("interval_ms", "shortest", "longest")
                : new double[] {trials.number("interval_ms"), trials.number("interval_ms")};
        if (!(0 < intervalMs[0] && intervalMs[0] <= intervalMs[1] && intervalMs[1] <= HOUR_MS)) {
            throw trials.wrong("interval_ms", "a time above 0 and of at most an hour, or [shortest, longest]");
        }
        Optional<ObjectNode> trigger = Optional.empty();
        if (flag(trials, "trigger", false)) {
            trigger = Optional.of(Json.object()
                    .put("advance", "trigger")
                    .put("min_interval_ms", intervalMs[0])
                    .put("trigger_timeout_ms", Math.clamp(2 * intervalMs[1], USUAL_TRIGGER_TIMEOUT_MS, HOUR_MS))
                    .setAll(((ObjectNode) top.get("trials").deepCopy()).retain(TRIGGERED)));
            requireRead(
                    "trials",
                    Commands.sequence("design", List.of(Commands.step(List.of(new Target(0, 0, 0, 1)), 1))),
                    trigger.get());
        } else {
            refuseAny(trials, TRIGGERED, "needs trigger = true");
        }
        if (flag(trials, "zero_frames", false) && !rig.rig().lines().frameClock()) {
            throw new BadField("trials.zero_frames", "needs a frame clock, which this rig lacks");
        }
        return new Trials(
                trials.has("repeats") ? (int) trials.whole("repeats", 1, 100_000) : 1,
                flag(trials, "shuffle", true),
                trials.has("catch_share") ? trials.number("catch_share", 0, 0.9) : 0,
                trigger,
                intervalMs[0],
                intervalMs[1],
                flag(trials, "zero_frames", false));
    }

    private Optional<Readout> readout() {
        return Optional.of("readout")
                .filter(top::has)
                .map(name -> top.object(name).only("duration_ms", "power_mw"))
                .map(readout -> new Readout(
                        readout.number("duration_ms", 1, 600_000), readout.number("power_mw", 0.001, 10_000)));
    }

    private Spread spread() {
        Fields near = section("neighbours").only("sigma_across_um", "sigma_deep_um");
        return new Spread(
                near.has("sigma_across_um") ? near.number("sigma_across_um", 0.1, 100) : USUAL_SPREAD.acrossUm(),
                near.has("sigma_deep_um") ? near.number("sigma_deep_um", 0.1, 1000) : USUAL_SPREAD.deepUm());
    }

    private static boolean flag(Fields fields, String name, boolean usual) {
        return fields.has(name) ? fields.flag(name) : usual;
    }

    private static void refuseAny(Fields fields, List<String> names, String problem) {
        for (String name : names) {
            if (fields.has(name)) {
                throw new BadField(fields.pathOf(name), problem);
            }
        }
    }
}

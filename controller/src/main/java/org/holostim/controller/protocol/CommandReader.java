package org.holostim.controller.protocol;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.holostim.controller.hologram.Algorithm;
import org.holostim.controller.hologram.Recipe;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.BadField;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Json;
import org.holostim.drivers.rig.SamplePoint;

/** Reads a command's fields. It checks their form; whether this rig may do it is for the safety gate. */
final class CommandReader {
    static final int MAX_PULSES_IN_ALL = 100_000;
    static final double HOUR_MS = 3_600_000;
    static final double WEEK_MS = 168 * HOUR_MS;
    private static final double MIN_DURATION_MS = 0.01;
    private static final double MAX_DURATION_MS = 600_000;
    private static final double DEFAULT_BUDGET_MS = 2000;

    /** JSON's numbers are exact up to here. */
    private static final long MAX_SEED = (1L << 53) - 1;

    private static final List<String> TYPES = List.of(
            "arm",
            "heartbeat",
            "disarm",
            "stop",
            "reset",
            "transform",
            "prepare",
            "stimulate",
            "sequence",
            "spikes",
            "scan",
            "zero_frames");
    static final List<String> ENVELOPE = List.of("id", "type", "expires_at", "owner");
    static final List<String> SOLVER = List.of("algorithm", "iterations", "compression", "seed", "budget_ms");
    private static final List<String> STEP = with(
            List.of("targets", "image", "duration_ms", "repeats", "rate_hz", "label", "sham"), EngineReader.FIELDS);
    private static final List<String> TARGET = List.of("x_um", "y_um", "z_um", "power_mw", "label", "diameter_um");

    private static final List<String> SPIKING_TARGET =
            List.of("x_um", "y_um", "z_um", "power_mw", "label", "spikes_ms");

    private CommandReader() {}

    static Command read(Fields command) {
        return switch (command.text("type")) {
            case "arm" ->
                new Command.Arm(
                        command.only(with(ENVELOPE, List.of("lease_ms"))).number("lease_ms", 1, 24 * HOUR_MS));
            case "heartbeat" -> bare(command, new Command.Heartbeat());
            case "disarm" -> bare(command, new Command.Disarm());
            case "stop" -> bare(command, new Command.Stop());
            case "reset" -> bare(command, new Command.Reset());
            case "zero_frames" -> bare(command, new Command.ZeroFrames());
            case "transform" ->
                new Command.Transform(
                        Poses.read(command.only(with(ENVELOPE, with(Poses.FIELDS, List.of("valid_ms"))))),
                        command.has("valid_ms")
                                ? OptionalDouble.of(command.number("valid_ms", 1, 24 * HOUR_MS))
                                : OptionalDouble.empty());
            case "prepare" -> {
                command.only(with(ENVELOPE, with(List.of("targets", "image", "return_frame"), SOLVER)));
                yield new Command.Prepare(
                        foci(command, command, TARGET), command.has("return_frame") && command.flag("return_frame"));
            }
            case "stimulate" ->
                new Command.Stimulate(
                        step(command, command, with(ENVELOPE, with(SOLVER, List.of("replace")))),
                        command.has("replace") && command.flag("replace"));
            case "sequence" -> SequenceReader.sequence(command);
            case "spikes" -> SequenceReader.spikes(command);
            case "scan" -> {
                command.only(
                        with(ENVELOPE, List.of("targets", "duration_ms", "method", "point_ms", "baseline_ms", "save")));
                double durationMs = command.number("duration_ms", MIN_DURATION_MS, MAX_DURATION_MS);
                yield new Command.Scan(new Step(
                        "",
                        foci(command, command, TARGET),
                        durationMs,
                        1,
                        durationMs,
                        OptionalDouble.empty(),
                        EngineReader.scan(command)));
            }
            default -> throw command.notOneOf("type", TYPES);
        };
    }

    private static Command bare(Fields fields, Command command) {
        fields.only(ENVELOPE);
        return command;
    }

    static Step step(Fields step, Fields solver, List<String> alsoKnown) {
        return train(step.only(with(STEP, alsoKnown)), solver, TARGET);
    }

    /** The caller has checked the step's own fields. Each target may have {@code spikes_ms} too. */
    static Step spikingCells(Fields command) {
        return train(command, command, SPIKING_TARGET);
    }

    private static Step train(Fields step, Fields solver, List<String> targetFields) {
        Engine engine = EngineReader.read(step);
        Foci asked = foci(step, solver, targetFields);
        var foci = new Foci(EngineReader.spread(step, asked.targets()), asked.recipe(), asked.budgetMs());
        double durationMs = step.number("duration_ms", MIN_DURATION_MS, MAX_DURATION_MS);
        int repeats = step.has("repeats") ? (int) step.whole("repeats", 1, 10_000) : 1;
        double periodMs =
                repeats > 1 || step.has("rate_hz") ? 1000 / step.number("rate_hz", 0.01, 100_000) : durationMs;
        if (repeats > 1 && periodMs < durationMs * (1 - 1e-9)) {
            throw step.wrong(
                    "rate_hz",
                    "at most " + Json.plain(1000 / durationMs) + ", or pulses of " + Json.plain(durationMs)
                            + " ms would overlap");
        }
        OptionalDouble atMs =
                step.has("at_ms") ? OptionalDouble.of(step.number("at_ms", 0, WEEK_MS)) : OptionalDouble.empty();
        var read = new Step(
                step.pathOf(""),
                foci,
                durationMs,
                repeats,
                Math.max(periodMs, durationMs),
                atMs,
                engine,
                label(step),
                step.has("sham") && step.flag("sham"));
        requireAtMost(step.pathOf("repeats"), "visits in all", read.flashes(), MAX_PULSES_IN_ALL);
        return read;
    }

    private static Foci foci(Fields owner, Fields solver, List<String> targetFields) {
        List<Target> targets = owner.has("image")
                ? ShapeReader.pictures(owner)
                : list(owner, "targets", Target.MAX_COUNT).stream()
                        .map(target -> target(target.only(targetFields)))
                        .toList();
        if (targets.stream().noneMatch(Target::isLit)) {
            throw new BadField(
                    owner.pathOf(owner.has("image") ? "image" : "targets"), "must have at least one power_mw above 0");
        }
        var foci = new Foci(
                targets,
                recipe(solver),
                solver.has("budget_ms") ? solver.number("budget_ms", 0, 600_000) : DEFAULT_BUDGET_MS);
        ShapeReader.requireSolvable(owner, foci);
        return foci;
    }

    private static Recipe recipe(Fields solver) {
        String algorithm = solver.has("algorithm") ? solver.text("algorithm") : Algorithm.CS_WGS.spelling();
        Integer iterations = solver.has("iterations") ? solver.integer("iterations") : null;
        Integer compression = solver.has("compression") ? solver.integer("compression") : null;
        long seed = solver.has("seed") ? solver.whole("seed", -MAX_SEED, MAX_SEED) : 0;
        return Recipe.of(Algorithm.parse(algorithm), iterations, compression, seed);
    }

    private static Target target(Fields target) {
        var at = new SamplePoint(
                target.number("x_um"), target.number("y_um"), target.has("z_um") ? target.number("z_um") : 0);
        double powerMw = target.number("power_mw");
        if (powerMw < 0) {
            throw target.wrong("power_mw", "0 or more");
        }
        return new Target(at, powerMw, label(target), ShapeReader.disc(target));
    }

    static String label(Fields target) {
        // Cells are often known by their number.
        String label = !target.isSet("label")
                ? ""
                : target.get("label").isIntegralNumber() ? target.get("label").asString() : target.text("label");
        if (label.length() > Target.MAX_LABEL_LENGTH) {
            throw target.wrong("label", "at most " + Target.MAX_LABEL_LENGTH + " characters long");
        }
        return label;
    }

    static List<Fields> list(Fields owner, String name, int most) {
        requireAtMost(
                owner.pathOf(name),
                "entries",
                owner.get(name).isArray() ? owner.get(name).size() : 1,
                most);
        List<Fields> list = owner.objects(name);
        if (list.isEmpty()) {
            throw new BadField(owner.pathOf(name), "must not be empty");
        }
        return list;
    }

    static void requireAtMost(String field, String what, long count, int most) {
        if (count > most) {
            throw new Refusal(
                    Reason.inField(Code.TOO_LARGE, field, "has " + count + " " + what + ", and the limit is " + most));
        }
    }

    static List<String> with(List<String> some, List<String> more) {
        return Stream.concat(some.stream(), more.stream()).toList();
    }
}

package org.holostim.controller.internal.design;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Refusal;
import org.holostim.controller.protocol.Step;
import org.holostim.controller.sheet.Cells;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.Steering;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** An experiment, worked out for one rig. The same file and rig give the same script. */
public final class Design {
    /** Towards the edge of its reach the SLM wastes light on strong replicas, so a group is given only this share of it. */
    private static final double USED_REACH = 0.77;

    private static final int MOST_NAMED = 20;

    private final Experiment experiment;
    private final DryRun dryRun;
    private final Consumer<String> notes;
    private final Neighbours neighbours;
    private final Map<Integer, String> unreachable = new TreeMap<>();
    private final Map<String, List<Integer>> groups = new LinkedHashMap<>();
    private final List<Condition> conditions = new ArrayList<>();
    private final Session session;

    /** Throws a {@link Problem} that says what the rig would refuse. */
    public Design(Experiment experiment, Rig rig, Solver solver, Consumer<String> notes) {
        this.experiment = experiment;
        this.notes = notes;
        dryRun = new DryRun(rig, solver);
        neighbours = new Neighbours(experiment.cells(), experiment.spread());
        var random = new Random(experiment.seed());
        Map<String, List<Integer>> given = experiment.grouping().given();
        List<Integer> reachable = reachable(
                given.isEmpty()
                        ? experiment.chosen()
                        : given.values().stream()
                                .flatMap(List::stream)
                                .distinct()
                                .toList());
        if (given.isEmpty()) {
            new Groups(experiment, neighbours, random, rig.map(Steering.SLM), widthUm(rig))
                    .of(reachable)
                    .forEach(this::addMade);
            long smaller = groups.values().stream()
                    .filter(group -> group.size() < experiment.grouping().size())
                    .count();
            if (smaller > 0) {
                notes.accept("%d of the %d groups have fewer than %d cells, for want of more that fit with them"
                        .formatted(smaller, groups.size(), experiment.grouping().size()));
            }
        } else {
            given.forEach(this::addGiven);
        }
        session = new Session(experiment, rig, dryRun, Trial.all(conditions, experiment.trials(), random));
    }

    /** Only a hologram that the galvos carry has a field to fit, since other cells are within reach one by one. */
    private double widthUm(Rig rig) {
        return experiment.pulses().has("galvo_centre")
                ? 2
                        * USED_REACH
                        * Math.min(
                                Reach.of(rig.slm(), rig.optics()).lateralUm(),
                                rig.optics().fieldStopUm() / Math.sqrt(2))
                : Double.POSITIVE_INFINITY;
    }

    private List<Integer> reachable(List<Integer> cells) {
        Experiment.Power strongest =
                Collections.max(experiment.powers(), Comparator.comparingDouble(Experiment.Power::value));
        cells.parallelStream()
                .map(cell -> Map.entry(cell, objection(cell, strongest)))
                .filter(found -> !found.getValue().isEmpty())
                .forEachOrdered(found -> unreachable.put(found.getKey(), found.getValue()));
        if (unreachable.size() == cells.size()) {
            throw new Problem("no cell can be stimulated; for the first, " + unreachable.get(cells.getFirst()));
        }
        unreachable.entrySet().stream()
                .limit(MOST_NAMED)
                .forEach(cell -> notes.accept("cell "
                        + Json.quoted(experiment.cells().get(cell.getKey()).label()) + " is left out: "
                        + cell.getValue()));
        if (unreachable.size() > MOST_NAMED) {
            notes.accept(
                    (unreachable.size() - MOST_NAMED) + " more cells are left out, which the table of groups lists");
        }
        return cells.stream().filter(cell -> !unreachable.containsKey(cell)).toList();
    }

    /** Returns why a cell cannot be stimulated even alone, or nothing. */
    private String objection(int cell, Experiment.Power power) {
        if (!experiment.cells().get(cell).isLit() && power.isFactor()) {
            return "its power_mw is 0";
        }
        try {
            var _ = dryRun.draft(step("", List.of(cell), power));
            return "";
        } catch (Refusal refusal) {
            return refusal.reason()
                    .message()
                    .replaceFirst("(?s); this concerns .*", "")
                    .replace("targets[0].", "its ")
                    .replace("targets[0]", "it");
        }
    }

    private ObjectNode step(String label, List<Integer> cells, Experiment.Power power) {
        List<Target> targets = cells.stream()
                .map(experiment.cells()::get)
                .map(cell -> cell.withPowerMw(Json.rounded(power.of(cell))))
                .toList();
        return Json.object().put("label", label).setAll(experiment.pulses()).set("targets", Commands.targets(targets));
    }

    private void add(String name, List<Integer> cells) {
        List<Condition> levels = new ArrayList<>();
        for (Experiment.Power power : experiment.powers()) {
            ObjectNode step =
                    step(experiment.powers().size() > 1 ? name + " at " + power.spelling() : name, cells, power);
            StepPlan plan = dryRun.plan(step);
            levels.add(new Condition(name, cells, power, step, plan, dryRun.asSham(plan)));
        }
        conditions.addAll(levels);
        groups.put(name, cells);
    }

    private void addGiven(String name, List<Integer> cells) {
        List<Integer> reached =
                cells.stream().filter(cell -> !unreachable.containsKey(cell)).toList();
        if (reached.isEmpty()) {
            throw new Problem(name + " has no cell that can be stimulated");
        }
        try {
            add(name, reached);
        } catch (Refusal refusal) {
            throw new Problem(
                    name + " cannot be stimulated: " + refusal.reason().message(), refusal);
        }
    }

    /** Cells that cannot be lit together, as two in one soma, are parted. A limit on the whole group is for the user to meet. */
    private void addMade(List<Integer> cells) {
        String name = "group " + (groups.size() + 1);
        try {
            add(name, cells);
        } catch (Refusal refusal) {
            JsonNode offender = refusal.reason().details().at("/offenders/0/target");
            Matcher number = Pattern.compile("(\\d+)\\D*$").matcher(offender.asString(""));
            if (cells.size() == 1 || !number.find()) {
                throw new Problem(
                        "%s, of %d cell(s), cannot be stimulated: %s"
                                .formatted(name, cells.size(), refusal.reason().message()),
                        refusal);
            }
            Integer parted = cells.get(Integer.parseInt(number.group(1)));
            notes.accept("cell " + Json.quoted(experiment.cells().get(parted).label()) + " gets a group of its own: "
                    + refusal.reason().message());
            addMade(cells.stream().filter(cell -> !cell.equals(parted)).toList());
            addMade(List.of(parted));
        }
    }

    /** Returns one command a line. */
    public String script() {
        return session.script().stream().map(Json::text).collect(Collectors.joining("\n", "", "\n"));
    }

    /** Returns a CSV row for each trial, in the order of the script. */
    public String trialTable() {
        var csv = new StringBuilder("trial,block,sequence,step,label,sham,group,power,cells,interval_ms,energy_mj\n");
        int number = 0;
        for (int sequence = 0; sequence < session.sequences().size(); sequence++) {
            List<Trial> trials = session.sequences().get(sequence);
            for (int step = 0; step < trials.size(); step++) {
                Trial trial = trials.get(step);
                Condition condition = trial.condition();
                csv.append(Cells.row(
                        ++number,
                        trial.block(),
                        sequence + 1,
                        step,
                        condition.label(),
                        trial.sham(),
                        condition.group(),
                        condition.power().value(),
                        condition.cells().size(),
                        trial.intervalMs(),
                        Json.rounded(trial.onTargetsMj(0))));
            }
        }
        return csv.toString();
    }

    /** Returns a CSV row for each target and each neighbour of every group, and for each cell that is left out. */
    public String groupTable() {
        var csv = new StringBuilder("group,role,label,x_um,y_um,z_um,nearest_target,chance,reason\n");
        groups.forEach((name, cells) -> {
            cells.forEach(cell -> csv.append(cellRow(name, "target", cell, "", "", "")));
            neighbours
                    .of(cells)
                    .forEach(near -> csv.append(cellRow(
                            name,
                            "neighbour",
                            near.cell(),
                            experiment.cells().get(near.target()).label(),
                            Math.round(100 * near.chance()) / 100.0,
                            "")));
        });
        unreachable.forEach((cell, reason) -> csv.append(cellRow("", "unreachable", cell, "", "", reason)));
        return csv.toString();
    }

    private String cellRow(String group, String role, int cell, String nearest, Object chance, String reason) {
        Target target = experiment.cells().get(cell);
        return Cells.row(
                group,
                role,
                target.label(),
                target.at().xUm(),
                target.at().yUm(),
                target.at().zUm(),
                nearest,
                chance,
                reason);
    }

    public ObjectNode summary() {
        List<Trial> trials = session.sequences().stream().flatMap(List::stream).toList();
        Map<Integer, Double> cellsMj = new HashMap<>();
        for (Trial trial : trials) {
            for (int n = 0; n < trial.condition().cells().size() && !trial.sham(); n++) {
                Step step = trial.plan().step();
                cellsMj.merge(
                        trial.condition().cells().get(n),
                        step.target(n).powerMw() * step.durationMs() * step.repeats() / 1000,
                        Double::sum);
            }
        }
        return Json.object()
                .put("cells", cellsMj.size())
                .put("unreachable", unreachable.size())
                .put("groups", groups.size())
                .put(
                        "neighbours_per_group",
                        Json.rounded(groups.values().stream()
                                .mapToInt(group -> neighbours.of(group).size())
                                .average()
                                .orElseThrow()))
                .put("trials", trials.size())
                .put("sham_trials", trials.stream().filter(Trial::sham).count())
                .put("sequences", session.sequences().size())
                .put("duration_s", Json.rounded(session.durationMs() / 1000))
                .put("tissue_mj", Json.rounded(session.tissueMj()))
                .put("most_on_one_cell_mj", Json.rounded(Collections.max(cellsMj.values())))
                .put("peak_average_mw", Json.rounded(session.peakAverageMw()));
    }
}

package org.holostim.controller.internal.spikes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.internal.refusal.Offenders;
import org.holostim.controller.internal.timing.Changeover;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.Planner;
import org.holostim.controller.plan.PulseTrain;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Refusal;
import org.holostim.controller.protocol.Step;
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.Rig;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A {@code spikes} command as a sequence.
 *
 * @param report what was moved, for the reply
 */
public record SpikePlan(Command.Sequence sequence, ObjectNode report) {
    private static final int MAX_HOLOGRAMS = 10_000;

    /** Throws a {@link Refusal} that lists spikes which cannot be met. */
    public static SpikePlan of(Command.Spikes asked, Rig rig, Planner planner, Pose pose) {
        return new Search(asked, rig, planner, pose).run();
    }

    private static final class Search {
        private final Command.Spikes asked;
        private final Planner planner;
        private final Pose pose;
        private final double perMs;
        private final long tolerance;
        private final long pulse;
        private final long changing;
        private final List<Onsets.Spike> spikes = new ArrayList<>();

        Search(Command.Spikes asked, Rig rig, Planner planner, Pose pose) {
            this.asked = asked;
            this.planner = planner;
            this.pose = pose;
            perMs = rig.laser().sampleRateHz() / 1000;
            tolerance = (long) (asked.toleranceMs() * perMs + 1e-6);
            pulse = PulseTrain.of(asked.cells(), rig.laser().sampleRateHz()).litSamples() + 1;
            changing = pulse
                    + new Changeover(rig)
                            .settleSamples(
                                    rig.timing().preloadedFrames() > 0
                                            ? Changeover.Feed.STORED
                                            : Changeover.Feed.LOADED);
            for (int cell : asked.cells().lit()) {
                List<Double> times = asked.spikesMs().get(cell);
                IntStream.range(0, times.size())
                        .forEach(i -> spikes.add(new Onsets.Spike(cell, i, Math.round(times.get(i) * perMs))));
            }
        }

        /** What the galvos need is known only from the groups, so the period grows until it is enough for its own groups. */
        SpikePlan run() {
            long period = changing;
            while (true) {
                Onsets.Outcome outcome = Onsets.of(spikes, tolerance, period, MAX_HOLOGRAMS);
                if (outcome.unmet().isPresent()) {
                    Refusal unmet = unmet(period);
                    return withoutChanges().orElseThrow(() -> unmet);
                }
                SpikePlan plan = plan(outcome.groups());
                long needed = planner.longestPeriodSamples(plan.sequence().steps(), pose);
                if (needed <= period) {
                    return plan;
                }
                period = needed;
            }
        }

        /** A burst on the same cells needs no new frame, and so may be faster than the SLM. */
        private Optional<SpikePlan> withoutChanges() {
            Onsets.Outcome outcome = Onsets.of(spikes, tolerance, pulse, MAX_HOLOGRAMS);
            try {
                return Optional.of(outcome)
                        .filter(found -> found.unmet().isEmpty())
                        .map(found -> plan(found.groups()))
                        .filter(plan -> !planner.draft(plan.sequence(), pose).isEmpty());
            } catch (Refusal tooSoon) {
                return Optional.empty();
            }
        }

        private SpikePlan plan(List<Onsets.Group> groups) {
            if (groups.size() > MAX_HOLOGRAMS) {
                throw new Refusal(Reason.inField(
                        Code.TOO_LARGE,
                        "targets",
                        "have spikes for more than the limit of " + MAX_HOLOGRAMS + " holograms"));
            }
            List<double[]> movedMs = asked.spikesMs().stream()
                    .map(times -> new double[times.size()])
                    .toList();
            List<Step> steps = new ArrayList<>();
            for (Onsets.Group group : groups) {
                steps.add(step(group, steps.size()));
                group.spikes()
                        .forEach(spike ->
                                movedMs.get(spike.cell())[spike.index()] = (group.onset() - spike.time()) / perMs);
            }
            ObjectNode report = Json.object()
                    .put("holograms", steps.size())
                    .put(
                            "moved_spikes",
                            movedMs.stream()
                                    .flatMapToDouble(Arrays::stream)
                                    .filter(ms -> ms != 0)
                                    .count())
                    .put(
                            "worst_moved_ms",
                            movedMs.stream()
                                    .flatMapToDouble(Arrays::stream)
                                    .map(Math::abs)
                                    .max()
                                    .orElse(0));
            report.set("moved_ms", Json.MAPPER.valueToTree(movedMs));
            return new SpikePlan(
                    new Command.Sequence(
                            steps,
                            OptionalDouble.empty(),
                            new Command.Pacing(
                                    asked.maxLateMs(),
                                    Command.OnMissedTrigger.CONTINUE,
                                    0,
                                    Map.of(),
                                    OptionalDouble.empty())),
                    report);
        }

        /** A cell with no label is known by its number, since its place in a hologram says nothing. */
        private Step step(Onsets.Group group, int number) {
            Step cells = asked.cells();
            List<Target> targets = group.spikes().stream()
                    .map(Onsets.Spike::cell)
                    .sorted()
                    .map(cell -> new Target(
                            cells.target(cell).at(), cells.target(cell).powerMw(), label(cell)))
                    .toList();
            return new Step(
                    "holograms[" + number + "].",
                    new Foci(targets, cells.foci().recipe(), cells.foci().budgetMs()),
                    cells.durationMs(),
                    1,
                    cells.durationMs(),
                    OptionalDouble.of(group.onset() / perMs),
                    cells.engine());
        }

        private String label(int cell) {
            String given = asked.cells().target(cell).label();
            return given.isEmpty() ? Integer.toString(cell) : given;
        }

        /** Lists spikes without which the rest could be met. */
        private Refusal unmet(long period) {
            List<Onsets.Spike> left = new ArrayList<>(spikes);
            ArrayNode list = Json.MAPPER.createArrayNode();
            List<String> words = new ArrayList<>();
            Optional<Onsets.Spike> next =
                    Onsets.of(left, tolerance, period, MAX_HOLOGRAMS).unmet();
            Onsets.Spike first = next.orElseThrow();
            for (;
                    next.isPresent() && list.size() < Offenders.MAX_LISTED;
                    next = Onsets.of(left, tolerance, period, MAX_HOLOGRAMS).unmet()) {
                Onsets.Spike spike = next.get();
                double atMs = asked.spikesMs().get(spike.cell()).get(spike.index());
                list.addObject()
                        .put("target", spike.cell())
                        .put("label", label(spike.cell()))
                        .put("spike", spike.index())
                        .put("spike_ms", atMs);
                words.add(Json.quoted(label(spike.cell())) + " at " + Json.plain(atMs));
                left.remove(spike);
            }
            Reason reason = Reason.inField(
                    Code.OUT_OF_RANGE,
                    "targets[%d].spikes_ms[%d]".formatted(first.cell(), first.index()),
                    "cannot be met within tolerance_ms = %s, because the pulse, the SLM and the galvos need %s ms from one hologram to the next. These spikes have no room: %s%s"
                            .formatted(
                                    Json.plain(asked.toleranceMs()),
                                    Json.plain(period / perMs),
                                    String.join(", ", words),
                                    next.isPresent() ? ", and more" : ""));
            reason.details().put("more_unmet_spikes", next.isPresent()).set("unmet_spikes", list);
            return new Refusal(reason);
        }
    }
}

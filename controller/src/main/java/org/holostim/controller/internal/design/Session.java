package org.holostim.controller.internal.design;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.internal.timing.TriggerPace;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.PulseTrain;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Refusal;
import org.holostim.controller.protocol.Request;
import org.holostim.controller.protocol.Step;
import org.holostim.controller.safety.Dose;
import org.holostim.controller.safety.Gate;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.rig.Rig;
import tools.jackson.databind.node.ObjectNode;

/** Cuts the trials into commands that each keep the rig's limits, and follows the running dose through all of them. */
final class Session {
    /** The rig's own holograms may need a little more light than these, since it starts each from the one before. */
    private static final double MARGIN = 1.03;

    // These stay under the protocol's limits on one command.
    private static final int MOST_STEPS = 2000;
    private static final int MOST_TARGETS_OR_PULSES = 50_000;
    private static final int MOST_BYTES = Request.MAX_BYTES / 2;

    /** A scan's one focus gets no less than this share of the light that enters the tissue. */
    private static final double SCAN_EFFICIENCY = 0.5;

    private static final double LEASE_MS = 5000;

    private final Experiment experiment;
    private final Rig rig;
    private final DryRun dryRun;
    private final Dose dose;
    private final List<ObjectNode> script = new ArrayList<>();
    private final List<List<Trial>> sequences = new ArrayList<>();
    private long nowNanos;
    private double tissueMj;

    /** This much passes between the last command and the next one's first trigger. */
    private double idleMs;

    /** Throws a {@link Problem} if no cut can help, as when the trials come too fast for the average power. */
    Session(Experiment experiment, Rig rig, DryRun dryRun, List<Trial> trials) {
        this.experiment = experiment;
        this.rig = rig;
        this.dryRun = dryRun;
        dose = new Dose(rig.limits(), 0, List.of());
        script.add(Json.object().put("type", "arm").put("lease_ms", LEASE_MS));
        if (experiment.trials().zeroesFrames()) {
            script.add(Json.object().put("type", "zero_frames"));
        }
        for (int first = 0; first < trials.size(); first += sequences.getLast().size()) {
            sequences.add(trials.subList(first, end(trials, first)));
            try {
                add(sequences.getLast(), first + sequences.getLast().size() == trials.size());
            } catch (Refusal refusal) {
                throw new Problem(advice(refusal.reason(), first, trials), refusal);
            }
        }
        script.add(Json.object().put("type", "disarm"));
    }

    /** A scan cannot be a step, so with a readout each trial is a command. */
    private int end(List<Trial> trials, int first) {
        int room = rig.timing().preloadedFrames() > 0 ? rig.timing().preloadedFrames() : Integer.MAX_VALUE;
        Set<String> frames = new HashSet<>();
        double energyMj = 0;
        long most = 0;
        long bytes = 0;
        double ms = 0;
        for (int end = first; end < trials.size(); end++) {
            Trial trial = trials.get(end);
            Step step = trial.plan().step();
            frames.add(trial.condition().label());
            energyMj += MARGIN * trial.onTargetsMj(experiment.trials().longestMs());
            most += Math.max(step.flashes(), step.foci().size());
            bytes += Json.text(trial.condition().step()).getBytes(UTF_8).length;
            ms += trial.intervalMs();
            if (end > first
                    && (experiment.readout().isPresent()
                            || end - first == MOST_STEPS
                            || frames.size() > room
                            || energyMj > rig.limits().commandEnergyMj()
                            || most > MOST_TARGETS_OR_PULSES
                            || bytes > MOST_BYTES
                            || ms > (double) Duration.ofDays(1).toMillis())) {
                return end;
            }
        }
        return trials.size();
    }

    private void add(List<Trial> trials, boolean last) {
        Optional<ObjectNode> trigger = experiment.trials().trigger();
        ObjectNode sequence = Json.object().put("type", "sequence").setAll(trigger.orElseGet(Json::object));
        double atMs = 0;
        for (Trial trial : trials) {
            if (trial.spanMs() > trial.intervalMs()) {
                throw new Problem("trials.interval_ms must be longer than a trial's pulses, which last "
                        + Json.plain(trial.spanMs()) + " ms");
            }
            ObjectNode step = Json.object();
            if (trigger.isEmpty()) {
                step.put("at_ms", atMs);
            }
            if (trial.sham()) {
                step.put("sham", true);
            }
            sequence.withArrayProperty("steps")
                    .add(step.setAll(trial.condition().step()));
            atMs += trial.intervalMs();
        }
        scan(trials.getFirst());
        play(trials, Json.object().put("id", "design").setAll(sequence));
        script.add(sequence);
        scan(trials.getFirst());
        double restMs = trials.getLast().intervalMs()
                - trials.getLast().spanMs()
                - experiment.readout().map(readout -> 2 * readout.durationMs()).orElse(0.0);
        // With triggers the rig must listen at once, and so its gate allows for a trigger that comes at once.
        if (trigger.isEmpty() && !last && restMs > 0) {
            script.add(Json.object().put("wait_ms", Json.rounded(restMs)));
            nowNanos += Nanos.ofMillis(restMs);
        } else if (trigger.isPresent()) {
            idleMs = Math.max(0, restMs);
        }
    }

    private void play(List<Trial> trials, ObjectNode sequence) {
        Command.Light command = DryRun.parsed(sequence);
        dryRun.requireTimes(command);
        var _ = new Gate(rig, dose.trial())
                .judge(
                        IntStream.range(0, trials.size())
                                .mapToObj(n -> trials.get(n)
                                        .plan()
                                        .asked(command.steps().get(n)))
                                .toList(),
                        nowNanos,
                        TriggerPace.of(command));
        pass(idleMs, trials.getFirst());
        for (int n = 0; n < trials.size(); n++) {
            Trial trial = trials.get(n);
            PulseTrain train = trial.plan().train();
            for (int flash = 0; flash < train.flashes(); flash++) {
                light(
                        nowNanos + train.onsetNanos(flash),
                        train.flashNanos(),
                        train.weight(flash) * trial.plan().tissueMw());
            }
            pass(n < trials.size() - 1 ? trial.intervalMs() : trial.spanMs(), trial);
        }
    }

    /** The shutter is open while a trigger is awaited. */
    private void pass(double ms, Trial trial) {
        light(
                nowNanos,
                Nanos.ofMillis(ms),
                experiment.trials().trigger().isPresent()
                        ? trial.plan().light().leak().tissueMw()
                        : 0);
        nowNanos += Nanos.ofMillis(ms);
    }

    private void light(long fromNanos, long nanos, double mw) {
        if (mw > 0) {
            dose.add(fromNanos, fromNanos + nanos, MARGIN * mw);
            tissueMj += mw * nanos / 1e9;
        }
        if (peakAverageMw() > rig.limits().averagePowerMw()) {
            throw new Refusal(new Reason(
                    Code.LIMIT,
                    "the light in the tissue, averaged over %s s, would pass average_power_mw, which is %s"
                            .formatted(
                                    Json.plain(rig.limits().averageWindowS()),
                                    Json.plain(rig.limits().averagePowerMw()))));
        }
    }

    private void scan(Trial trial) {
        experiment.readout().ifPresent(readout -> {
            List<Target> cells = trial.condition().cells().stream()
                    .map(cell -> experiment.cells().get(cell).withPowerMw(readout.powerMw()))
                    .toList();
            ObjectNode scan = Json.object()
                    .put("type", "scan")
                    .put("duration_ms", readout.durationMs())
                    .put("baseline_ms", Math.min(readout.durationMs(), 10_000))
                    .set("targets", Commands.targets(cells));
            dryRun.requireScan(Json.object().put("id", "design").setAll(scan));
            script.add(scan);
            light(nowNanos, Nanos.ofMillis(readout.durationMs()), readout.powerMw() / SCAN_EFFICIENCY);
            nowNanos += Nanos.ofMillis(readout.durationMs());
        });
    }

    private String advice(Reason reason, int first, List<Trial> trials) {
        String message = "from trial " + (first + 1) + " on, the rig would refuse the session: "
                + reason.message().replaceFirst("; retry in \\d+ ms", "");
        double spareMw = rig.limits().averagePowerMw() - rig.limits().imagingPowerMw();
        double mostMj = trials.stream()
                .mapToDouble(trial ->
                        MARGIN * trial.plan().tissueMw() * trial.plan().train().weightedSeconds())
                .max()
                .orElseThrow();
        // The window may hold one trial more than its length over the interval, and a trigger may bring a second early.
        double fitting = Math.floor(spareMw * rig.limits().averageWindowS() / mostMj) - 2;
        return message.contains("average_power_mw")
                        && fitting > 0
                        && experiment.readout().isEmpty()
                        && rig.laser().powerMw(0) == 0
                ? message + "; a trials.interval_ms of "
                        + Json.plain(Math.ceil(1020 * rig.limits().averageWindowS() / fitting)) + " would do"
                : message;
    }

    List<ObjectNode> script() {
        return script;
    }

    List<List<Trial>> sequences() {
        return sequences;
    }

    /** Leaves out the time in which each command's holograms are solved. */
    double durationMs() {
        return Nanos.toMillis(nowNanos);
    }

    double tissueMj() {
        return tissueMj;
    }

    /** Includes the imaging beam and the margin. */
    double peakAverageMw() {
        return rig.limits().imagingPowerMw() + dose.peakMj() / rig.limits().averageWindowS();
    }
}

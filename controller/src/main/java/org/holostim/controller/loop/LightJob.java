package org.holostim.controller.loop;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.holostim.controller.internal.spikes.SpikePlan;
import org.holostim.controller.internal.timing.TriggerPace;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.Solution;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Engine;
import org.holostim.controller.protocol.Poses;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Refusal;
import org.holostim.controller.protocol.Replies;
import org.holostim.controller.safety.Gate;
import org.holostim.controller.scan.Cycle;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.rig.Pose;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** A stimulus, a sequence or a scan: it solves every step, has the gate judge them as a whole, and only then plays them. */
final class LightJob implements Job {
    private static final long PROGRESS_NANOS = 250_000_000;

    private final Ticket ticket;
    private final Command.Light command;
    private final Aim aim;
    private final Parts parts;
    private final Preparation preparation;
    private Preparation.Stop stop;
    private @Nullable Planning<Preparation.Stop> planning;
    private boolean hasSolutions;
    private List<Gate.Cleared> cleared = List.of();
    private List<String> warnings = List.of();
    private final ObjectNode spikesReport;
    private final Totals totals = new Totals();
    private @Nullable Playout playout;
    private int reported;
    private long nextProgressNanos;

    /** For a planning thread. Throws a {@link Refusal} for what can be seen to be impossible before any solving. */
    LightJob(Ticket ticket, Command.Light asked, Tracking.Sighting sighting, Gate gate, Parts parts) {
        Pose pose = sighting.pose();
        aim = new Aim(sighting, asked, parts);
        this.ticket = ticket;
        Optional<SpikePlan> spikes = asked instanceof Command.Spikes cells
                ? Optional.of(SpikePlan.of(cells, parts.setup().rig(), parts.planner(), pose))
                : Optional.empty();
        command = spikes.<Command.Light>map(SpikePlan::sequence).orElse(asked);
        spikesReport = spikes.map(SpikePlan::report).orElseGet(Json::object);
        this.parts = parts;
        preparation = new Preparation(command, pose, parts.planner());
        stop = preparation.draft(gate);
    }

    @Override
    public Ticket ticket() {
        return ticket;
    }

    /** Whether the gate has passed it, after which it can fail but no longer be refused. */
    boolean isLoaded() {
        return !cleared.isEmpty();
    }

    boolean hasSolutions() {
        return hasSolutions;
    }

    boolean isLoadedSequence() {
        return isLoaded() && command instanceof Command.Sequence;
    }

    boolean isShutterOpen() {
        return playout != null && playout.isShutterOpen();
    }

    /** Whether it plays as a journal recorded it, which also has the halt that ended it. */
    boolean isRecorded() {
        return playout instanceof RecordedSequence;
    }

    @Override
    public Optional<ObjectNode> advance() {
        if (!isLoaded() && !load()) {
            return Optional.empty();
        }
        boolean played = requireNonNull(playout).advance();
        if (totals.ended() > reported) {
            reported = totals.ended();
            progress("delivering", reported);
        }
        return played ? Optional.of(withTotals(Replies.done(ticket.id()))) : Optional.empty();
    }

    private boolean load() {
        if (planning != null) {
            if (!planning.hasEnded()) {
                return false;
            }
            stop = planning.result();
            planning = null;
            if (stop instanceof Preparation.NeedsSolve needs && needs.planned() > 0) {
                progress("solving", needs.planned());
            }
        }
        switch (stop) {
            case Preparation.NeedsRoute needs -> {
                if (parts.routes().has(needs.request())) {
                    Optional<Cycle> cycle = parts.routes().cycle();
                    plan(() -> preparation.routed(cycle));
                }
            }
            case Preparation.NeedsSolve needs ->
                parts.stage()
                        .solve(needs.foci(), needs.previous())
                        .ifPresent(solution -> planOn(Optional.of(solution)));
            case Preparation.Ready _ -> planOn(Optional.empty());
            case Preparation.Passed passed -> accept(passed);
        }
        return isLoaded();
    }

    private void planOn(Optional<Solution> solved) {
        hasSolutions |= solved.isPresent();
        Gate gate = parts.gateFor(ticket);
        long nowNanos = parts.recorder().turnNanos();
        plan(() -> preparation.advance(solved, gate, nowNanos));
    }

    private void plan(Supplier<Preparation.Stop> piece) {
        planning = parts.planners().begin(ticket, Planning.Lane.ACTIVE, piece);
    }

    private void accept(Preparation.Passed passed) {
        progress("solving", passed.steps().size());
        Admission.requireFresh(ticket.request(), parts.recorder().wallTime());
        boolean settles = passed.steps()
                .getFirst()
                .plan()
                .solution()
                .filter(first -> !parts.stage().shows(first))
                .isPresent();
        aim.requireFreshFor(parts.recorder().turnNanos()
                + Nanos.ofMillis(parts.setup().rig().laser().shutterOpenMs()
                        + (settles ? parts.planner().settleMs() : 0)));
        playout = playout(new Cast(ticket, passed.steps(), aim, totals, parts), passed.leadSamples());
        cleared = passed.steps();
        warnings = passed.warnings();
    }

    private Playout playout(Cast cast, long leadSamples) {
        TriggerPace triggers = TriggerPace.of(command);
        if (!(command instanceof Command.Sequence) || parts.hindsight().isStepByStep()) {
            return new StepByStep(cast, triggers.timeoutMs());
        }
        return parts.hindsight()
                .sequences()
                .apply(ticket.id())
                .<Playout>map(played -> new RecordedSequence(cast, triggers, played))
                .orElseGet(() -> triggers.isTriggered()
                        ? new TriggeredSequence(cast, triggers, leadSamples)
                        : new TimedSequence(cast, triggers.pacing().maxLateMs()));
    }

    private void progress(String phase, int done) {
        long now = parts.recorder().turnNanos();
        int all = command.steps().size();
        if (command instanceof Command.Sequence && (done == all || now >= nextProgressNanos)) {
            nextProgressNanos = now + PROGRESS_NANOS;
            parts.recorder()
                    .event(
                            "progress",
                            Json.object()
                                    .put("id", ticket.id())
                                    .put("phase", phase)
                                    .put("done", done)
                                    .put("steps", all));
        }
    }

    private ObjectNode withTotals(ObjectNode reply) {
        if (command instanceof Command.Sequence) {
            reply.put("steps_delivered", totals.delivered()).setAll(spikesReport);
            IntStream.range(0, cleared.size())
                    .filter(step -> cleared.get(step).plan().drive().facts().has("galvo_offset"))
                    .forEach(step -> reply.withArrayProperty("offset_steps").add(step));
        } else if (isLoaded()) {
            StepPlan plan = cleared.getFirst().plan();
            plan.solution()
                    .filter(_ -> plan.step().engine() instanceof Engine.Slm)
                    .ifPresent(solution -> reply.setAll(parts.figures(solution)));
            reply.setAll(plan.drive()
                    .facts()
                    .deepCopy()
                    .remove(List.of("carrier", "galvo_path", "lit_fraction", "first_lit_sample")));
            reply.put("laser_mw", Json.rounded(plan.laserMw()));
        }
        warnings.forEach(warning -> reply.withArrayProperty("warnings").add(warning));
        if (!aim.pose().isAtRest()) {
            reply.set("transform", Poses.json(aim.pose()));
        }
        if (playout != null) {
            playout.describe(reply);
        }
        return totals.describe(reply);
    }

    @Override
    public long wakeNanos() {
        return playout == null ? Nanos.NEVER : playout.wakeNanos();
    }

    @Override
    public ObjectNode abandon(Reason reason) {
        if (planning != null) {
            planning.cancel();
        }
        if (playout != null) {
            playout.abandon();
        }
        return withTotals(Replies.failed(ticket.id(), reason)).put("next_step", totals.nextStep());
    }
}

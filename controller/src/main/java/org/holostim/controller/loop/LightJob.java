package org.holostim.controller.loop;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.Schedule;
import org.holostim.controller.plan.Solution;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Engine;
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
    private static final long DRAIN_POLL_NANOS = 2_000_000;

    private final Ticket ticket;
    private final Command.Light command;
    private final Pose pose;
    private final Parts parts;
    private final Preparation preparation;
    private Preparation.Stop stop;
    private @Nullable Planning<Preparation.Stop> planning;
    private boolean hasSolutions;
    private List<Gate.Cleared> cleared = List.of();
    private List<String> warnings = List.of();
    private @Nullable Supplier<Gate.Cleared> next;
    private Schedule schedule = new Schedule(0);
    private @Nullable Delivery delivery;
    private @Nullable Acquisition acquisition;
    private long leadSamples;
    private long drainByNanos = Nanos.NEVER;
    private int delivered;
    private long litNanos;
    private double energyMj;
    private double leakMj;
    private double waitedMj;
    private long lastLightNanos;
    private long nextProgressNanos;

    /** For a planning thread. Throws a {@link Refusal} for what can be seen to be impossible before any solving. */
    LightJob(Ticket ticket, Command.Light command, Pose pose, Gate gate, Parts parts) {
        this.pose = pose;
        this.ticket = ticket;
        this.command = command;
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
        return delivery != null && delivery.isShutterOpen();
    }

    @Override
    public Optional<ObjectNode> advance() {
        if (!isLoaded() && !load()) {
            return Optional.empty();
        }
        boolean played = play();
        return acquire(played) && played ? Optional.of(withTotals(Replies.done(ticket.id()))) : Optional.empty();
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
        cleared = passed.steps();
        warnings = passed.warnings();
        schedule = new Schedule(parts.recorder().turnNanos());
        StepPlan first = cleared.getFirst().plan();
        acquisition = first.drive()
                .readout()
                .map(readout -> new Acquisition(ticket, first, readout, parts))
                .orElse(null);
    }

    private Delivery nextDelivery() {
        Gate.Cleared step = next == null ? cleared.get(delivered) : next.get();
        next = delivered + 1 < cleared.size()
                        && cleared.get(delivered + 1).plan().drive().flight().isPresent()
                ? parts.planners().ahead(cleared.get(delivered + 1)::laidOut)
                : null;
        var start = new Delivery.Start(
                schedule,
                step.leastGapNanos() == 0 ? 0 : lastLightNanos + step.leastGapNanos(),
                command instanceof Command.Sequence sequence ? sequence.triggerTimeoutMs() : OptionalDouble.empty(),
                step.spareMj() - waitedMj);
        return new Delivery(ticket.id(), delivered, step, pose, start, parts);
    }

    private boolean play() {
        while (delivered < cleared.size()) {
            if (delivery == null) {
                delivery = nextDelivery();
            }
            boolean ended = delivery.advance();
            leadSamples = delivery.leadSamples();
            if (!ended) {
                if (delivery.isShown() && delivered + 1 < cleared.size()) {
                    cleared.get(delivered + 1).plan().solution().ifPresent(parts.stage()::drawAhead);
                }
                return false;
            }
            account(delivery);
            delivered++;
            progress("delivering", delivered);
        }
        return true;
    }

    /** Returns whether no samples are still to come. The last may lag the light. */
    private boolean acquire(boolean played) {
        if (acquisition == null || !(played || requireNonNull(delivery).hasBegun())) {
            return true;
        }
        if (acquisition.collect(leadSamples)) {
            return true;
        }
        long now = parts.recorder().turnNanos();
        if (played) {
            drainByNanos = Math.min(
                    drainByNanos,
                    now + Nanos.ofMillis(parts.setup().rig().supervision().deviceTimeoutMs()));
        }
        if (now >= drainByNanos) {
            throw new Trip(Code.DEVICE, "the last of the scan's samples did not come in time");
        }
        return false;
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

    private void account(Delivery ended) {
        litNanos += ended.tally().litNanos();
        energyMj += ended.tally().energyMj() + ended.tally().leakMj();
        leakMj += ended.tally().leakMj();
        waitedMj += ended.waitedMj();
        lastLightNanos = ended.lastLightNanos();
        delivery = null;
    }

    private ObjectNode withTotals(ObjectNode reply) {
        if (command instanceof Command.Sequence) {
            reply.put("steps_delivered", delivered);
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
        if (acquisition != null) {
            acquisition.close(reply);
        }
        if (leakMj > 0) {
            reply.put("leak_mj", Json.rounded(leakMj));
        }
        return reply.put("lit_ms", Nanos.toMillis(litNanos)).put("energy_mj", Json.rounded(energyMj));
    }

    @Override
    public long wakeNanos() {
        if (delivery != null) {
            return delivery.wakeNanos();
        }
        return drainByNanos == Nanos.NEVER ? Nanos.NEVER : parts.recorder().turnNanos() + DRAIN_POLL_NANOS;
    }

    @Override
    public ObjectNode abandon(Reason reason) {
        if (planning != null) {
            planning.cancel();
        }
        if (delivery != null) {
            delivery.abandon();
            account(delivery);
        }
        return withTotals(Replies.failed(ticket.id(), reason));
    }
}

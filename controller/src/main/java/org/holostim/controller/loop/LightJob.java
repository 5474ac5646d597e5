package org.holostim.controller.loop;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.Draft;
import org.holostim.controller.plan.ScanRequest;
import org.holostim.controller.plan.Schedule;
import org.holostim.controller.plan.Solution;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Engine;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Refusal;
import org.holostim.controller.protocol.Replies;
import org.holostim.controller.safety.Gate;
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
    private final List<StepPlan> plans = new ArrayList<>();
    private final Map<Foci, Solution> solutions = new HashMap<>();
    private final @Nullable ScanRequest request;
    private List<Draft> drafts;
    private @Nullable Foci aim;
    private List<Gate.Cleared> cleared = List.of();
    private Schedule schedule = new Schedule(0);
    private @Nullable Delivery delivery;
    private @Nullable Acquisition acquisition;
    private long leadSamples;
    private long drainByNanos = Nanos.NEVER;
    private int delivered;
    private long litNanos;
    private double energyMj;
    private long nextProgressNanos;

    /** Throws a {@link Refusal} for what can be seen to be impossible before any solving. */
    LightJob(Ticket ticket, Command.Light command, Pose pose, Parts parts) {
        this.pose = pose;
        this.ticket = ticket;
        this.command = command;
        this.parts = parts;
        request = command instanceof Command.Scan scan ? parts.planner().request(scan, pose) : null;
        drafts = request == null ? parts.planner().draft(command, pose) : List.of();
    }

    @Override
    public Ticket ticket() {
        return ticket;
    }

    @Override
    public int targetCount() {
        return command.steps().stream().mapToInt(step -> step.foci().size()).sum();
    }

    /** Whether the gate has passed it, after which it can fail but no longer be refused. */
    boolean isLoaded() {
        return !cleared.isEmpty();
    }

    boolean hasSolutions() {
        return !solutions.isEmpty();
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
        if (drafts.isEmpty() && command instanceof Command.Scan scan) {
            if (!parts.routes().has(requireNonNull(request))) {
                return false;
            }
            drafts = List.of(parts.planner().draft(scan, pose, parts.routes().cycle()));
        }
        while (plans.size() < drafts.size()) {
            Draft draft = drafts.get(plans.size());
            aim = aim == null ? draft.aim().orElse(null) : aim;
            if (aim != null && !solve(aim)) {
                return false;
            }
            plans.add(draft.plan(Optional.ofNullable(aim).map(solutions::get))
                    .asked(command.steps().get(plans.size())));
            aim = null;
            progress("solving", plans.size());
        }
        Admission.requireFresh(ticket.request(), parts.recorder().wallTime());
        cleared = parts.gate().judge(plans, parts.recorder().turnNanos());
        schedule = new Schedule(parts.recorder().turnNanos());
        acquisition = plans.getFirst()
                .drive()
                .readout()
                .map(readout -> new Acquisition(ticket, plans.getFirst(), readout, parts))
                .orElse(null);
        return true;
    }

    private boolean solve(Foci foci) {
        if (!solutions.containsKey(foci)) {
            parts.stage()
                    .solve(
                            foci,
                            plans.isEmpty() ? null : plans.getLast().solution().orElse(null))
                    .ifPresent(solved -> solutions.put(foci, solved));
        }
        return solutions.containsKey(foci);
    }

    private boolean play() {
        while (delivered < cleared.size()) {
            if (delivery == null) {
                OptionalDouble triggerTimeoutMs = command instanceof Command.Sequence sequence
                        ? sequence.triggerTimeoutMs()
                        : OptionalDouble.empty();
                delivery = new Delivery(
                        ticket.id(), delivered, cleared.get(delivered), pose, schedule, triggerTimeoutMs, parts);
            }
            boolean ended = delivery.advance();
            leadSamples = delivery.leadSamples();
            if (!ended) {
                if (delivery.isShown() && delivered + 1 < plans.size()) {
                    plans.get(delivered + 1).solution().ifPresent(parts.stage()::drawAhead);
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
        energyMj += ended.tally().energyMj();
        delivery = null;
    }

    private ObjectNode withTotals(ObjectNode reply) {
        if (command instanceof Command.Sequence) {
            reply.put("steps_delivered", delivered);
            IntStream.range(0, plans.size())
                    .filter(step -> plans.get(step).drive().facts().has("galvo_offset"))
                    .forEach(step -> reply.withArrayProperty("offset_steps").add(step));
        } else if (isLoaded()) {
            StepPlan plan = plans.getFirst();
            plan.solution()
                    .filter(_ -> plan.step().engine() instanceof Engine.Slm)
                    .ifPresent(solution -> reply.setAll(parts.figures(solution)));
            reply.setAll(plan.drive()
                    .facts()
                    .deepCopy()
                    .remove(List.of("carrier", "galvo_path", "lit_fraction", "first_lit_sample")));
            reply.put("laser_mw", Json.rounded(plan.laserMw()));
        }
        if (acquisition != null) {
            acquisition.close(reply);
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
        if (delivery != null) {
            delivery.abandon();
            account(delivery);
        }
        return withTotals(Replies.failed(ticket.id(), reason));
    }
}

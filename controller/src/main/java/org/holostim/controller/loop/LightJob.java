package org.holostim.controller.loop;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.Schedule;
import org.holostim.controller.plan.Solution;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Replies;
import org.holostim.controller.protocol.Step;
import org.holostim.controller.safety.Gate;
import org.holostim.drivers.clock.Nanos;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** A stimulus or a sequence: it solves every step, has the gate judge them as a whole, and only then plays them. */
final class LightJob implements Job {
    private static final long PROGRESS_NANOS = 250_000_000;

    private final Ticket ticket;
    private final Command.Light command;
    private final Parts parts;
    private final List<StepPlan> plans = new ArrayList<>();
    private final Map<Foci, Solution> solutions = new HashMap<>();
    private @Nullable Foci aim;
    private List<Gate.Cleared> cleared = List.of();
    private Schedule schedule = new Schedule(0);
    private @Nullable Delivery delivery;
    private int delivered;
    private long litNanos;
    private double energyMj;
    private long nextProgressNanos;

    LightJob(Ticket ticket, Command.Light command, Parts parts) {
        this.ticket = ticket;
        this.command = command;
        this.parts = parts;
    }

    @Override
    public Ticket ticket() {
        return ticket;
    }

    @Override
    public int targetCount() {
        return command.steps().stream()
                .mapToInt(step -> step.foci().targets().size())
                .sum();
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
        while (delivered < cleared.size()) {
            if (delivery == null) {
                OptionalDouble triggerTimeoutMs = command instanceof Command.Sequence sequence
                        ? sequence.triggerTimeoutMs()
                        : OptionalDouble.empty();
                delivery =
                        new Delivery(ticket.id(), delivered, cleared.get(delivered), schedule, triggerTimeoutMs, parts);
            }
            if (!delivery.advance()) {
                if (delivery.isShown() && delivered + 1 < plans.size()) {
                    parts.stage().drawAhead(plans.get(delivered + 1).solution());
                }
                return Optional.empty();
            }
            account(delivery);
            delivered++;
            progress("delivering", delivered);
        }
        return Optional.of(withTotals(Replies.done(ticket.id())));
    }

    private boolean load() {
        List<Step> steps = command.steps();
        while (plans.size() < steps.size()) {
            Step step = steps.get(plans.size());
            Solution solution = solutions.get(step.foci());
            if (solution == null) {
                aim = aim == null ? parts.planner().aim(step) : aim;
                Optional<Solution> solved = parts.stage()
                        .solve(aim, plans.isEmpty() ? null : plans.getLast().solution());
                if (solved.isEmpty()) {
                    return false;
                }
                solution = solved.get();
                solutions.put(step.foci(), solution);
                aim = null;
            }
            plans.add(parts.planner().plan(step, solution));
            progress("solving", plans.size());
        }
        Admission.requireFresh(ticket.request(), parts.recorder().wallTime());
        cleared = parts.gate().judge(plans, parts.recorder().turnNanos());
        schedule = new Schedule(parts.recorder().turnNanos());
        return true;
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
        litNanos += ended.litNanos();
        energyMj += plans.get(delivered).targetsMw() * ended.litNanos() / 1e9;
        delivery = null;
    }

    private ObjectNode withTotals(ObjectNode reply) {
        if (command instanceof Command.Sequence) {
            reply.put("steps_delivered", delivered);
        } else if (isLoaded()) {
            reply.setAll(parts.figures(plans.getFirst().solution()));
            reply.put("laser_mw", Json.rounded(plans.getFirst().laserMw()));
        }
        return reply.put("lit_ms", Nanos.toMillis(litNanos)).put("energy_mj", Json.rounded(energyMj));
    }

    @Override
    public long wakeNanos() {
        return delivery == null ? Nanos.NEVER : delivery.wakeNanos();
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

package org.holostim.controller.loop;

import static java.util.Objects.requireNonNull;

import java.util.OptionalDouble;
import org.holostim.controller.plan.Schedule;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.safety.Gate;
import org.holostim.drivers.clock.Nanos;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** Plays each step as a {@link Delivery} of its own: a stimulus, a scan, or a sequence from a journal of format 1 or 2. */
final class StepByStep implements Playout {
    private static final long DRAIN_POLL_NANOS = 2_000_000;

    private final Cast cast;
    private final Parts parts;
    private final OptionalDouble triggerTimeoutMs;
    private final Schedule schedule;
    private final @Nullable Acquisition acquisition;
    private @Nullable Delivery delivery;
    private long leadSamples;
    private long drainByNanos = Nanos.NEVER;
    private double waitedMj;
    private long lastLightNanos;

    StepByStep(Cast cast, OptionalDouble triggerTimeoutMs) {
        this.cast = cast;
        this.triggerTimeoutMs = triggerTimeoutMs;
        parts = cast.parts();
        schedule = new Schedule(parts.recorder().turnNanos());
        StepPlan first = cast.plan(0);
        acquisition = first.drive()
                .readout()
                .map(readout -> new Acquisition(cast.ticket(), first, readout, parts))
                .orElse(null);
    }

    @Override
    public boolean advance() {
        boolean played = play();
        return acquire(played) && played;
    }

    private boolean play() {
        for (int step = cast.totals().ended(); step < cast.size(); step++) {
            if (delivery == null) {
                delivery = deliver(step);
            }
            boolean ended = delivery.advance();
            leadSamples = delivery.leadSamples();
            if (!ended) {
                if (delivery.isShown() && step + 1 < cast.size()) {
                    cast.plan(step + 1).solution().ifPresent(parts.stage()::drawAhead);
                }
                return false;
            }
            account(delivery, true);
        }
        return true;
    }

    private Delivery deliver(int index) {
        Gate.Cleared step = cast.step(index);
        var start = new Delivery.Start(
                schedule,
                step.leastGapNanos() == 0 ? 0 : lastLightNanos + step.leastGapNanos(),
                triggerTimeoutMs,
                step.spareMj() - waitedMj);
        return new Delivery(cast.id(), index, step, cast.aim(), start, parts);
    }

    private void account(Delivery ended, boolean complete) {
        cast.totals().add(ended.tally(), complete);
        waitedMj += ended.waitedMj();
        lastLightNanos = ended.lastLightNanos();
        delivery = null;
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

    @Override
    public long wakeNanos() {
        if (delivery != null) {
            return delivery.wakeNanos();
        }
        return drainByNanos == Nanos.NEVER ? Nanos.NEVER : parts.recorder().turnNanos() + DRAIN_POLL_NANOS;
    }

    @Override
    public boolean isShutterOpen() {
        return delivery != null && delivery.isShutterOpen();
    }

    @Override
    public void abandon() {
        if (delivery != null) {
            delivery.abandon();
            account(delivery, false);
        }
    }

    @Override
    public void describe(ObjectNode reply) {
        if (acquisition != null) {
            acquisition.close(reply);
        }
    }
}

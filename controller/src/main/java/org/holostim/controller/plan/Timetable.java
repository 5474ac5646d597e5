package org.holostim.controller.plan;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.holostim.controller.internal.timing.Changeover;
import org.holostim.controller.internal.timing.FrameOrder;
import org.holostim.controller.internal.timing.TriggerPace;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Refusal;
import org.holostim.controller.protocol.Step;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.Timing;

/** Refuses a sequence whose times the rig cannot keep, and says which device needs the time. */
final class Timetable {
    /** Samples that a device needs, and what for. */
    private record Need(long samples, String purpose) {
        Need orMore(Need other) {
            return other.samples > samples ? other : this;
        }
    }

    private final Rig rig;
    private final Changeover changeover;
    private final List<Draft> drafts;
    private final FrameOrder order;
    private final Changeover.Feed feed;

    Timetable(Rig rig, List<Draft> drafts) {
        this.rig = rig;
        this.drafts = drafts;
        changeover = new Changeover(rig);
        order = new FrameOrder(drafts.stream().map(Draft::aim).toList());
        feed = order.feed(rig.timing());
    }

    void requireKept(TriggerPace triggers) {
        if (rig.timing().equals(Timing.STEP_BY_STEP) && !triggers.isTriggered()) {
            requireStepByStep();
        } else if (triggers.isTriggered()) {
            triggers.pacing().delaysMs().entrySet().stream()
                    .sorted(Map.Entry.comparingByKey())
                    .forEach(delay -> requireDelay(drafts.get(delay.getKey()), delay.getValue()));
        } else {
            requireRoom();
            requireOnsets();
        }
    }

    private void requireDelay(Draft draft, double delayMs) {
        if (changeover.samples(delayMs) < draft.leadSamples()) {
            throw Planner.outOfRange(
                    draft.step().path() + "delay_ms",
                    "is %s, but %s; leave it out, or give at least %s"
                            .formatted(Json.plain(delayMs), moving(draft), roundedUp(draft.leadSamples())));
        }
    }

    private void requireRoom() {
        int capacity = rig.timing().preloadedFrames();
        if (capacity > 0 && order.distinctFrames() > Math.max(1, capacity)) {
            throw Planner.outOfRange(
                    "steps",
                    "need %d different frames, and the SLM holds %d (slm.preloaded_frames); split the sequence"
                            .formatted(order.distinctFrames(), capacity));
        }
    }

    private void requireOnsets() {
        long onset = 0;
        long changed = 0;
        for (int n = 0; n < drafts.size(); n++) {
            Step step = drafts.get(n).step();
            Need need = n == 0 ? new Need(0, "") : need(n, onset, changed);
            onset = step.atMs().isPresent()
                    ? Math.round(step.atMs().getAsDouble() * rig.laser().sampleRateHz() / 1000)
                    : need.samples();
            if (onset < need.samples()) {
                throw tooSoon(step, roundedUp(need.samples()), need.purpose());
            }
            changed = n == 0 || changesFrame(n) ? onset : changed;
        }
    }

    /** The most that any step needs from the onset of the one before. */
    long longestPeriodSamples() {
        return IntStream.range(1, drafts.size())
                .mapToLong(n -> need(n, 0, 0).samples())
                .max()
                .orElse(0);
    }

    private boolean changesFrame(int step) {
        return order.changeOf(step) > Math.max(0, order.changeOf(step - 1));
    }

    /** The soonest onset of a step, given the onset before it and that of the last new frame. */
    private Need need(int step, long onset, long changed) {
        Draft from = drafts.get(step - 1);
        Draft to = drafts.get(step);
        long tail = from.marginSamples() - from.leadSamples();
        long end = onset + from.train().spanSamples() + tail + 1;
        var need = new Need(
                end
                        + to.leadSamples()
                        + (changesFrame(step) && feed != Changeover.Feed.SHOWN ? changeover.edgeSamples() : 0),
                tail + to.leadSamples() > 0 ? moving(to.leadSamples() > 0 ? to : from) : "the step before must end");
        if (changesFrame(step)) {
            String writing = feed == Changeover.Feed.STORED
                    ? ""
                    : rig.timing().preloadedFrames() > 0 ? ", which it cannot hold in this order," : "";
            long write = feed == Changeover.Feed.STORED
                    ? 0
                    : changeover.samples(rig.timing().writeMs());
            long settle = changeover.settleSamples(feed) + (feed == Changeover.Feed.SHOWN ? write : 0);
            long period = changeover.samples(changeover.refreshMs()) + write;
            need = need.orMore(new Need(
                            end + settle,
                            "the SLM needs " + roundedUp(settle) + " ms to change its frame" + writing + " and settle"
                                    + (tail > 0 ? ", once the galvos are back" : "")))
                    .orMore(new Need(
                            changed + period, "the SLM takes a new frame only every " + roundedUp(period) + " ms"));
        }
        boolean cycles =
                changeover.blade(!(from instanceof AodDraft), !(to instanceof AodDraft), 0) == Changeover.Blade.CYCLES;
        return cycles || to.step().atMs().isEmpty()
                ? need.orMore(new Need(
                        end + changeover.samples(rig.laser().shutterOpenMs()),
                        "the shutter must close there, and needs "
                                + Json.plain(rig.laser().shutterOpenMs()) + " ms to open"))
                : need;
    }

    private static String moving(Draft draft) {
        return draft instanceof AodDraft ? "the AODs need time to start" : "the galvos need time to move";
    }

    /** The computer shows each frame and opens the shutter for each step, as in the journals of formats 1 and 2. */
    private void requireStepByStep() {
        double endMs = 0;
        for (int n = 0; n < drafts.size(); n++) {
            Draft to = drafts.get(n);
            double earliestMs = n == 0 ? 0 : endMs + stepByStepMs(drafts.get(n - 1), to);
            double atMs = to.step().atMs().orElse(earliestMs);
            if (atMs < earliestMs - 1e-9) {
                throw tooSoon(
                        to.step(),
                        Json.plain(Math.ceil(100 * earliestMs) / 100),
                        "the SLM, the shutter and the galvos must be set anew");
            }
            endMs = atMs + Nanos.toMillis(to.train().spanNanos());
        }
    }

    private double stepByStepMs(Draft from, Draft to) {
        boolean keepsFrame = to instanceof AodDraft
                || (to.getClass() == from.getClass()
                        && from.step().foci().equals(to.step().foci()));
        return Nanos.toMillis(to.train().nanos(from.marginSamples() + to.marginSamples()))
                + Math.max(
                        rig.laser().shutterOpenMs(),
                        keepsFrame ? 0 : changeover.refreshMs() + rig.slm().settleMs());
    }

    private static Refusal tooSoon(Step step, String soonestMs, String purpose) {
        return Planner.outOfRange(
                step.path() + "at_ms",
                "is %s, but the rig cannot be ready before %s, because %s"
                        .formatted(Json.plain(step.atMs().orElseThrow()), soonestMs, purpose));
    }

    private String roundedUp(long samples) {
        return Json.plain(Math.ceil(1e5 * samples / rig.laser().sampleRateHz() - 1e-6) / 100);
    }
}

package org.holostim.controller.loop;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.holostim.controller.internal.light.Leak;
import org.holostim.controller.internal.shutter.ShutterTimes;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.journal.Records;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.Schedule;
import org.holostim.controller.plan.Score;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.safety.Gate;
import org.holostim.controller.safety.LightSwitch;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.Rig;
import tools.jackson.databind.node.ObjectNode;

/** Takes one cleared step through the devices: frame, journal, shutter, waveform. The modulator's clock times the light. */
final class Delivery {

    private static final long POLL_NANOS = 1_000_000;
    private static final int FEEDS_PER_WATCHDOG = 5;

    private enum Phase {
        DRAWING,
        WAITING,
        SECURING,
        SETTLING,
        OPENING,
        PLAYING
    }

    /**
     * When a step may begin.
     *
     * @param earliestNanos what the gate's verdict needs, whatever the schedule says
     * @param spareMj how much more may leak onto the targets while a trigger is awaited
     */
    record Start(Schedule schedule, long earliestNanos, OptionalDouble triggerTimeoutMs, double spareMj) {}

    private final String id;
    private final int index;
    private final Gate.Cleared cleared;
    private final StepPlan plan;
    private final Aim aim;
    private final Schedule schedule;
    private final long askedNanos;
    private final long dueNanos;
    private final double spareMj;
    private final Leak leak;
    private final OptionalDouble triggerTimeoutMs;
    private final Parts parts;
    private final Recorder recorder;
    private final LightSwitch light;
    private final Tally tally;
    private final ShutterGaps gaps;
    private final FrameStamps stamps;
    private Phase phase = Phase.DRAWING;
    private ObjectNode planned = Json.object();
    private long readyNanos;
    private long playedNanos;
    private long leadSamples;
    private long leadNanos;
    private long tailNanos;
    private long giveUpNanos;
    private long fedNanos;
    private long waitedNanos;
    private long guardNanos = Nanos.NEVER;
    private long onsetNanos = Nanos.NEVER;

    Delivery(String id, int index, Gate.Cleared cleared, Aim aim, Start start, Parts parts) {
        this.id = id;
        this.index = index;
        this.cleared = cleared;
        this.aim = aim;
        schedule = start.schedule();
        triggerTimeoutMs = start.triggerTimeoutMs();
        spareMj = start.spareMj();
        this.parts = parts;
        plan = cleared.plan();
        leak = plan.light().leak();
        askedNanos = schedule.dueNanos(plan.step());
        dueNanos = Math.max(askedNanos, start.earliestNanos());
        recorder = parts.recorder();
        light = parts.lightSwitch();
        tally = new Tally(plan, parts.dose());
        gaps = new ShutterGaps(plan, tally, parts);
        stamps = new FrameStamps(parts);
    }

    boolean isShown() {
        return phase != Phase.DRAWING;
    }

    /** Also in the gaps of a train, for which it closes. */
    boolean isShutterOpen() {
        return phase == Phase.OPENING || phase == Phase.PLAYING;
    }

    Tally tally() {
        return tally;
    }

    /** Whether the devices have started this step's waveform. */
    boolean hasBegun() {
        return onsetNanos != Nanos.NEVER;
    }

    long leadSamples() {
        return leadSamples;
    }

    /** What leaked onto the targets while the trigger was awaited. */
    double waitedMj() {
        return leak.targetsMw() * waitedNanos / 1e9;
    }

    long lastLightNanos() {
        return hasBegun() ? onsetNanos + tally.spanNanos() : 0;
    }

    /** Returns true once the step has been delivered and recorded. */
    boolean advance() {
        long now = recorder.turnNanos();
        if (phase == Phase.DRAWING && plan.solution().map(parts.stage()::show).orElse(true)) {
            phase = Phase.WAITING;
        }
        if (phase == Phase.WAITING && now >= dueNanos - ShutterTimes.PRE_ROLL_NANOS && !recorder.isSecuring()) {

            planned = Records.plan(id, index, plan, aim.pose(), recorder.wallTime())
                    .put("longest_wait_ms", Math.ceil(longestWaitMs(parts, triggerTimeoutMs)));
            recorder.record(Kind.PLAN, planned);
            recorder.secure();
            // Any work that is left for the boards goes on while the disk flushes.
            parts.setup()
                    .devices()
                    .modulator()
                    .prepare(triggerTimeoutMs.isPresent() ? Modulator.Start.ON_TRIGGER : Modulator.Start.NOW);
            phase = Phase.SECURING;
        }
        if (phase == Phase.SECURING
                && !recorder.isSecuring()
                && recorder.failure().isEmpty()) {
            phase = Phase.SETTLING;
        }
        if (phase == Phase.SETTLING && now >= openingNanos()) {
            open();
        }
        // A timed step waits in its waveform's dark lead-in. A trigger must start the light at once, so is armed late.
        if (phase == Phase.OPENING && (triggerTimeoutMs.isEmpty() || now >= readyNanos)) {
            play();
        }
        return isShutterOpen() && watch(now);
    }

    /** How long a step may still wait for its light, once it is next. */
    static double longestWaitMs(Parts parts, OptionalDouble triggerTimeoutMs) {
        Rig rig = parts.setup().rig();
        return Nanos.toMillis(ShutterTimes.PRE_ROLL_NANOS)
                + parts.planner().settleMs()
                + rig.laser().shutterOpenMs()
                + rig.supervision().deviceTimeoutMs()
                + triggerTimeoutMs.orElse(0);
    }

    /** A leak must not pass the hologram before this one, which may be one that was only prepared, and never judged. */
    private long openingNanos() {
        return leak.tissueMw() > 0
                        && plan.solution().isPresent()
                        && !parts.hindsight().isFirstRelease()
                ? parts.stage().settledNanos() - Nanos.ofMillis(rig().laser().shutterOpenMs())
                : 0;
    }

    private void open() {
        phase = Phase.OPENING;
        fedNanos = parts.clock().nowNanos();
        tally.opened(fedNanos);
        light.openShutter();
        fedNanos = parts.clock().nowNanos();
        readyNanos = Math.max(
                fedNanos + Nanos.ofMillis(rig().laser().shutterOpenMs()),
                Math.max(dueNanos, plan.solution().isPresent() ? parts.stage().settledNanos() : 0));
    }

    private void play() {
        long now = parts.clock().nowNanos();
        guardNanos = aim.guard(Math.max(now, readyNanos));
        leadNanos = plan.train().nanos(plan.train().samplesCovering(Math.max(0, readyNanos - now)));
        playedNanos = now;
        phase = Phase.PLAYING;
        Optional<Waveform.Mirrors> homing =
                parts.planner().homing(parts.setup().devices().galvos());
        Score score = triggerTimeoutMs.isPresent()
                ? light.play(cleared, 0, homing, Modulator.Start.ON_TRIGGER)
                : light.playFrom(cleared, now, readyNanos, homing);
        leadSamples = score.leadSamples();
        leadNanos = plan.train().nanos(leadSamples);
        tailNanos = score.waveform().durationNanos() - leadNanos - plan.train().spanNanos();
        giveUpNanos =
                now + Nanos.ofMillis(triggerTimeoutMs.orElse(rig().supervision().deviceTimeoutMs()));
        // Only now, so that it delays no light.
        ObjectNode event = Json.object().setAll(planned);
        plan.solution().map(Records::solved).ifPresent(event::setAll);
        recorder.event("plan", event);
    }

    private boolean watch(long now) {
        boolean active = phase == Phase.OPENING || observe();
        boolean open = gaps.isClosed() || light.feedWatchdog();
        // Asked after the devices, because a hold is noted before it cuts them. Its halt is on its way here.
        if (light.yieldsToHold(now)) {
            return false;
        }
        if (!open) {
            throw Trip.watchdogExpired();
        }
        fedNanos = parts.clock().nowNanos();

        if (hasBegun()) {
            gaps.advance(onsetNanos);
        }
        tally.countUpTo(onsetNanos, now);
        tally.leakUpTo(now);
        if (hasBegun()) {
            aim.requireWasFresh(tally.lastOnsetNanos(onsetNanos));
            guardNanos = aim.guard(tally.nextOnsetNanos(onsetNanos));
        }
        if (active) {
            requireInTime(now);
            return false;
        }
        if (onsetNanos == Nanos.NEVER || fedNanos < endNanos() - POLL_NANOS) {
            throw new Trip(Code.DEVICE, "the modulator stopped before its waveform had ended");
        }
        light.dark().ifPresent(failure -> {
            throw new Trip(Code.DEVICE, failure);
        });
        tally.countUpTo(onsetNanos, endNanos());
        tally.closed(parts.clock().nowNanos());
        schedule.began(plan.step(), onsetNanos);
        report("complete");
        return true;
    }

    /** Reads the modulator, and the frame clock once the light is on. Returns whether the waveform is still active. */
    private boolean observe() {
        Modulator.Playback playback = light.playback();
        // A start from before this step is that of the last one, when a hold kept this one from playing.
        if (onsetNanos == Nanos.NEVER && playback.startNanos().orElse(-1) >= playedNanos) {
            onsetNanos = playback.startNanos().orElseThrow() + leadNanos;
            giveUpNanos = endNanos() + Nanos.ofMillis(rig().supervision().deviceTimeoutMs());
            if (triggerTimeoutMs.isPresent()) {
                waitedNanos = playback.startNanos().orElseThrow() - playedNanos;
                recorder.record(
                        Kind.READING,
                        Json.object().put("trigger_ns", playback.startNanos().orElseThrow()));
            }
        }
        stamps.observe(onsetNanos);
        return playback.active();
    }

    /** When the leak of a wait for the trigger will have used up the command's energy. */
    private long spentNanos() {
        return phase == Phase.PLAYING && triggerTimeoutMs.isPresent() && !hasBegun() && leak.targetsMw() > 0
                ? playedNanos
                        + Nanos.ofMillis(
                                Math.min(triggerTimeoutMs.getAsDouble() + 1, 1000 * spareMj / leak.targetsMw()))
                : Nanos.NEVER;
    }

    private void requireInTime(long now) {
        if (now >= spentNanos() && spentNanos() < giveUpNanos) {
            throw Trip.leakSpentEnergy(index, rig().limits());
        }
        if (phase == Phase.PLAYING && now >= giveUpNanos) {
            throw onsetNanos == Nanos.NEVER && triggerTimeoutMs.isPresent()
                    ? new Trip(
                            Code.TRIGGER_TIMEOUT,
                            "no trigger came for step " + index + " within "
                                    + Json.plain(triggerTimeoutMs.getAsDouble()) + " ms")
                    : new Trip(Code.DEVICE, "the modulator did not finish its waveform in time");
        }
    }

    /** With the dark samples after the light, in which the mirrors go home. */
    private long endNanos() {
        return onsetNanos + plan.train().spanNanos() + tailNanos;
    }

    long wakeNanos() {
        long now = recorder.turnNanos();
        long feedNanos =
                Math.min(now + light.watchdogNanos() / FEEDS_PER_WATCHDOG, guardNanos > now ? guardNanos : Nanos.NEVER);
        return switch (phase) {
            case DRAWING, SECURING -> Nanos.NEVER;
            case WAITING -> recorder.isSecuring() ? Nanos.NEVER : dueNanos - ShutterTimes.PRE_ROLL_NANOS;
            case SETTLING -> openingNanos();
            case OPENING -> Math.min(feedNanos, readyNanos);
            case PLAYING -> {
                long next = onsetNanos == Nanos.NEVER ? now : stamps.awaitsOnset() ? onsetNanos : endNanos();
                yield Math.min(
                        Math.min(feedNanos, hasBegun() ? gaps.wakeNanos(onsetNanos) : spentNanos()),
                        next > now ? next : now + POLL_NANOS);
            }
        };
    }

    /** Records what was delivered before the light was cut. */
    void abandon() {
        long watchdogEndNanos = fedNanos + light.watchdogNanos();
        long closedNanos = Math.min(Math.min(parts.clock().nowNanos(), light.darkSinceNanos()), watchdogEndNanos);
        long openUntilNanos = light.isShutterStuck() ? watchdogEndNanos : closedNanos;
        if (phase == Phase.PLAYING) {
            long playedUntilNanos = Nanos.NEVER;
            try {
                observe();
                playedUntilNanos = playedUntilNanos();
            } catch (RuntimeException e) {
                // A modulator that cannot say whether it began is taken to have begun at once.
                onsetNanos = Math.min(onsetNanos, playedNanos + leadNanos);
            }
            long cutNanos = light.isModulatorStuck() ? openUntilNanos : Math.min(closedNanos, playedUntilNanos);
            tally.countUpTo(onsetNanos, Math.min(cutNanos, gaps.litUntilNanos(onsetNanos)));
        }
        tally.staysOpenFor(openUntilNanos - closedNanos);
        tally.closed(closedNanos);
        if (phase != Phase.DRAWING && phase != Phase.WAITING) {
            report(tally.litNanos() > 0 ? "cut" : "dark");
        }
    }

    /** The end of the last sample that the board has played, if it counts them. */
    private long playedUntilNanos() {
        OptionalLong played = parts.setup().devices().modulator().playedSamples();
        return hasBegun() && played.isPresent()
                ? onsetNanos + plan.train().nanos(played.getAsLong() - leadSamples)
                : Nanos.NEVER;
    }

    private void report(String outcome) {
        ObjectNode timing = Json.object();
        if (tally.litNanos() > 0 && index > 0 && plan.step().atMs().isPresent()) {
            timing.put("late_ms", Nanos.toMillis(onsetNanos - askedNanos));
        }
        StimulusRecord.write(id, index, outcome, onsetNanos, tally, stamps, timing, recorder);
    }

    private Rig rig() {
        return parts.setup().rig();
    }
}

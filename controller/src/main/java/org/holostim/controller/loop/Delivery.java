package org.holostim.controller.loop;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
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
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.Rig;
import tools.jackson.databind.node.ObjectNode;

/** Takes one cleared step through the devices: frame, journal, shutter, waveform. The modulator's clock times the light. */
final class Delivery {
    /** How long before a timed onset the step is recorded and handed to the devices. */
    private static final long PRE_ROLL_NANOS = 50_000_000;

    private static final long POLL_NANOS = 1_000_000;
    private static final int FEEDS_PER_WATCHDOG = 5;

    private enum Phase {
        DRAWING,
        WAITING,
        SECURING,
        OPENING,
        PLAYING
    }

    private final String id;
    private final int index;
    private final Gate.Cleared cleared;
    private final StepPlan plan;
    private final Pose pose;
    private final Schedule schedule;
    private final long dueNanos;
    private final OptionalDouble triggerTimeoutMs;
    private final Parts parts;
    private final Recorder recorder;
    private final LightSwitch light;
    private final Tally tally;
    private Phase phase = Phase.DRAWING;
    private ObjectNode planned = Json.object();
    private long readyNanos;
    private long playedNanos;
    private long leadSamples;
    private long leadNanos;
    private long tailNanos;
    private long giveUpNanos;
    private long fedNanos;
    private long onsetNanos = Nanos.NEVER;
    private OptionalLong imagingFrame = OptionalLong.empty();

    Delivery(
            String id,
            int index,
            Gate.Cleared cleared,
            Pose pose,
            Schedule schedule,
            OptionalDouble triggerTimeoutMs,
            Parts parts) {
        this.id = id;
        this.index = index;
        this.cleared = cleared;
        this.pose = pose;
        this.schedule = schedule;
        this.triggerTimeoutMs = triggerTimeoutMs;
        this.parts = parts;
        plan = cleared.plan();
        dueNanos = schedule.dueNanos(plan.step());
        recorder = parts.recorder();
        light = parts.lightSwitch();
        tally = new Tally(plan, parts.dose());
    }

    boolean isShown() {
        return phase != Phase.DRAWING;
    }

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

    /** Returns true once the step has been delivered and recorded. */
    boolean advance() {
        long now = recorder.turnNanos();
        if (phase == Phase.DRAWING && plan.solution().map(parts.stage()::show).orElse(true)) {
            phase = Phase.WAITING;
        }
        if (phase == Phase.WAITING && now >= dueNanos - PRE_ROLL_NANOS && !recorder.isSecuring()) {
            double longestWaitMs = Nanos.toMillis(PRE_ROLL_NANOS)
                    + parts.planner().settleMs()
                    + rig().laser().shutterOpenMs()
                    + rig().supervision().deviceTimeoutMs()
                    + triggerTimeoutMs.orElse(0);
            planned = Records.plan(id, index, plan, pose, recorder.wallTime())
                    .put("longest_wait_ms", Math.ceil(longestWaitMs));
            recorder.record(Kind.PLAN, planned);
            recorder.secure();
            phase = Phase.SECURING;
        }
        if (phase == Phase.SECURING
                && !recorder.isSecuring()
                && recorder.failure().isEmpty()) {
            open();
        }
        // A timed step waits in its waveform's dark lead-in. A trigger must start the light at once, so is armed late.
        if (phase == Phase.OPENING && (triggerTimeoutMs.isEmpty() || now >= readyNanos)) {
            play();
        }
        return isShutterOpen() && watch(now);
    }

    private void open() {
        phase = Phase.OPENING;
        light.openShutter();
        fedNanos = parts.clock().nowNanos();
        readyNanos = Math.max(
                fedNanos + Nanos.ofMillis(rig().laser().shutterOpenMs()),
                Math.max(dueNanos, plan.solution().isPresent() ? parts.stage().settledNanos() : 0));
    }

    private void play() {
        long now = parts.clock().nowNanos();
        long waitSamples = plan.train().samplesCovering(Math.max(0, readyNanos - now));
        leadNanos = plan.train().nanos(waitSamples);
        playedNanos = now;
        phase = Phase.PLAYING;
        Score score = light.play(
                cleared,
                waitSamples,
                parts.planner().homing(parts.setup().devices().galvos()),
                triggerTimeoutMs.isPresent() ? Modulator.Start.ON_TRIGGER : Modulator.Start.NOW);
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
        boolean open = light.feedWatchdog();
        // Asked after the devices, because a hold is noted before it cuts them. Its halt is on its way here.
        if (light.isHeld()) {
            return false;
        }
        if (!open) {
            throw new Trip(
                    Code.WATCHDOG,
                    "the shutter closed by itself, because the controller did not feed its watchdog in time");
        }
        fedNanos = parts.clock().nowNanos();
        tally.countUpTo(onsetNanos, now);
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
                recorder.record(
                        Kind.READING,
                        Json.object().put("trigger_ns", playback.startNanos().orElseThrow()));
            }
        }
        if (awaitsFrameNumber() && parts.clock().nowNanos() >= onsetNanos) {
            imagingFrame =
                    OptionalLong.of(parts.setup().devices().frameCounter().currentFrame());
        }
        return playback.active();
    }

    private boolean awaitsFrameNumber() {
        return rig().lines().frameClock() && imagingFrame.isEmpty();
    }

    private void requireInTime(long now) {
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
        long feedNanos = now + light.watchdogNanos() / FEEDS_PER_WATCHDOG;
        return switch (phase) {
            case DRAWING, SECURING -> Nanos.NEVER;
            case WAITING -> recorder.isSecuring() ? Nanos.NEVER : dueNanos - PRE_ROLL_NANOS;
            case OPENING -> Math.min(feedNanos, readyNanos);
            case PLAYING -> {
                long next = onsetNanos == Nanos.NEVER ? now : awaitsFrameNumber() ? onsetNanos : endNanos();
                yield Math.min(feedNanos, next > now ? next : now + POLL_NANOS);
            }
        };
    }

    /** Records what was delivered before the light was cut. */
    void abandon() {
        if (phase == Phase.PLAYING) {
            try {
                observe();
            } catch (RuntimeException e) {
                // A modulator that cannot say whether it began is taken to have begun at once.
                onsetNanos = Math.min(onsetNanos, playedNanos + leadNanos);
            }
            tally.countUpTo(onsetNanos, Math.min(parts.clock().nowNanos(), fedNanos + light.watchdogNanos()));
        }
        if (phase != Phase.DRAWING && phase != Phase.WAITING) {
            report(tally.litNanos() > 0 ? "cut" : "dark");
        }
    }

    private void report(String outcome) {
        ObjectNode stimulus = Json.object().put("id", id).put("step", index).put("outcome", outcome);
        if (tally.litNanos() > 0) {
            stimulus.put("onset_ns", onsetNanos)
                    .put("onset_time", recorder.wallTimeAt(onsetNanos).toString());
            imagingFrame.ifPresent(frame -> stimulus.put("imaging_frame", frame));
            if (index > 0 && plan.step().atMs().isPresent()) {
                stimulus.put("late_ms", Nanos.toMillis(onsetNanos - dueNanos));
            }
        }
        stimulus.put("pulses", tally.pulses())
                .put("lit_ms", Nanos.toMillis(tally.litNanos()))
                .put("span_ms", Nanos.toMillis(tally.spanNanos()));
        stimulus.put("engine", plan.step().engine().spelling());
        Optional.ofNullable(plan.drive().facts().get("galvo_offset"))
                .ifPresent(offset -> stimulus.set("galvo_offset", offset));
        plan.step().labels().forEach(stimulus.putArray("labels")::add);
        recorder.record(Kind.STIMULUS, stimulus);
        if (tally.litNanos() > 0) {
            recorder.event("stimulus", stimulus);
        }
    }

    private Rig rig() {
        return parts.setup().rig();
    }
}

package org.holostim.controller.loop;

import static java.util.Objects.requireNonNull;

import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.journal.Records;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.Solution;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Foci;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.device.Slm;
import org.jspecify.annotations.Nullable;

/**
 * The SLM, and the one frame buffer that the solver draws in. Its requests are polled: each starts whatever work is
 * still missing, and says whether the result is there yet.
 */
final class Stage {
    private final Slm slm;
    private final SolverSlot slot;
    private final Recorder recorder;
    private final RigClock clock;
    private final PhaseFrame frame;
    private final long settleNanos;

    private @Nullable Solution drawn;
    private @Nullable Solution shown;
    private long settledNanos;
    private @Nullable Consumer<Solution> drawnAside;

    Stage(Setup setup, SolverSlot slot, Recorder recorder, RigClock clock, double settleMs) {
        slm = setup.devices().slm();
        this.slot = slot;
        this.recorder = recorder;
        this.clock = clock;
        frame = PhaseFrame.blank(setup.rig().slm());
        settleNanos = Nanos.ofMillis(settleMs);
    }

    /** @param previous where to start from; the hologram on the SLM if null */
    Optional<Solution> solve(Foci foci, @Nullable Solution previous) {
        for (Solution known : new Solution[] {shown, drawn}) {
            if (known != null && known.foci().equals(foci)) {
                return Optional.of(known);
            }
        }
        Solution start = previous == null ? shown : previous;
        begin(new SolveTask(foci, null, start == null ? null : start.hologram(), frame, new AtomicBoolean(), false));
        return Optional.empty();
    }

    /** Whether {@link #frame} holds this solution. */
    boolean draw(Solution solution) {
        if (!solution.equals(drawn)) {
            begin(new SolveTask(solution.foci(), solution, null, frame, new AtomicBoolean(), false));
        }
        return solution.equals(drawn);
    }

    /** Gets a frame ready while another one is lit. */
    void drawAhead(Solution next) {
        if (!next.equals(shown)) {
            draw(next);
        }
    }

    /** Whether the SLM has this solution. The light must be off. */
    boolean show(Solution solution) {
        if (!solution.equals(shown) && draw(solution)) {
            shown = null;
            slm.show(frame);
            settledNanos = clock.nowNanos() + settleNanos;
            shown = solution;
            recorder.record(Kind.SHOWN, Json.object().put("frame_crc", solution.checksum()));
        }
        return solution.equals(shown);
    }

    boolean shows(Solution solution) {
        return solution.equals(shown);
    }

    /** A sequence takes over the SLM, so what it shows is unknown here until {@link #takeBack}. */
    void lend() {
        shown = null;
        drawn = null;
    }

    void takeBack(Solution solution, long itsSettledNanos) {
        shown = solution;
        settledNanos = itsSettledNanos;
    }

    /** Draws in a sequence's own frame, on a solver that must be free. A replay draws when it needs to, so this has no record. */
    void drawAside(Solution solution, PhaseFrame into, Runnable done) {
        beginAside(new SolveTask(solution.foci(), solution, null, into, new AtomicBoolean(), true), _ -> done.run());
    }

    /** Does the same for a new solve, whose drive goes into its step's plan. It does nothing while the solver is busy. */
    void solveAside(Foci foci, @Nullable Solution previous, PhaseFrame into, Consumer<Solution> done) {
        beginAside(
                new SolveTask(
                        foci, null, previous == null ? null : previous.hologram(), into, new AtomicBoolean(), true),
                done);
    }

    private void beginAside(SolveTask task, Consumer<Solution> done) {
        if (slot.begin(task)) {
            drawnAside = done;
        }
    }

    PhaseFrame frame() {
        return frame;
    }

    long settledNanos() {
        return settledNanos;
    }

    private void begin(SolveTask next) {
        if (slot.begin(next)) {
            drawn = null;
        }
    }

    void solved(Solution solution) {

        var done = (SolveTask) slot.finish();
        Solution known = done.known();
        if (!done.aside()) {
            recorder.record(
                    Kind.SOLVED,
                    known == null ? Records.solved(solution) : Json.object().put("frame_crc", solution.checksum()));
        }
        if (known != null && !known.equals(solution)) {
            throw new Trip(Code.SOLVER, "a frame came out differently when it was drawn again");
        }
        if (done.aside()) {
            if (!done.cancelled().get()) {
                requireNonNull(drawnAside).accept(solution);
            }
            drawnAside = null;
        } else {
            drawn = done.cancelled().get() ? null : solution;
        }
    }

    /** Another back end would draw the known solutions differently, so they go. Returns whether a job awaited this solve. */
    boolean lostDevice(String message) {
        // In a replay, a sequence has no task to fail.
        boolean awaited = slot.isBusy() && !slot.finish().cancelled().get();
        recorder.record(Kind.SOLVED, Json.object().put("failure", message).put("recovered", true));
        shown = null;
        return awaited;
    }

    /** Forgets a solution that was never shown, so that a refused command leaves no trace in later ones. */
    void discardUnshown() {
        slot.cancel();
        drawn = Objects.equals(drawn, shown) ? drawn : null;
    }
}

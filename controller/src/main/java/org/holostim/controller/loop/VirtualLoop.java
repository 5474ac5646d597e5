package org.holostim.controller.loop;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.internal.replay.Hindsight;
import org.holostim.controller.journal.Records;
import org.holostim.controller.protocol.Foci;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.VirtualClock;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Runs the controller on virtual time and on the caller's thread, for the twin, tests and benchmarks. */
public final class VirtualLoop {
    /** Who finishes the controller's solves and disk flushes. */
    public enum Pacing {
        /** The loop does, at once and in no time. */
        INSTANT,
        /** The caller does, when it chooses: a journal's replay does so at the recorded times. */
        MANUAL
    }

    private final Setup setup;
    private final VirtualClock clock;
    private final Pacing pacing;
    private final Controller controller;
    private final boolean pacesPlanning;
    private final Deque<Planning<?>> planning = new ArrayDeque<>();
    private @Nullable Task solving;
    private boolean securing;
    private ToLongFunction<Foci> drawNanos = _ -> 0;
    private long drawnNanos;

    /** Planning takes no time, whatever the pacing. */
    public VirtualLoop(Setup setup, VirtualClock clock, Pacing pacing) {
        this(setup, clock, pacing, Hindsight.NONE);
    }

    /** For the twin, which plays a recorded session again. */
    public VirtualLoop(Setup setup, VirtualClock clock, Pacing pacing, Hindsight hindsight) {
        pacesPlanning = hindsight.pacesPlanning();
        this.setup = setup;
        this.clock = clock;
        this.pacing = pacing;
        controller = new Controller(
                setup,
                clock,
                new Workers() {
                    @Override
                    public void solve(Task task) {
                        solving = task;
                        drawnNanos = task instanceof SolveTask solve && solve.aside()
                                ? clock.nowNanos() + drawNanos.applyAsLong(solve.foci())
                                : 0;
                    }

                    @Override
                    public void secure() {
                        securing = true;
                    }

                    @Override
                    public void plan(Planning<?> piece) {
                        planning.add(piece);
                    }

                    @Override
                    public void ahead(Runnable work) {}
                },
                hindsight);
        controller.start();
    }

    /** With instant pacing, the frames that a sequence draws while it plays take this long each. */
    public void paceDrawing(ToLongFunction<Foci> nanos) {
        drawNanos = nanos;
    }

    public void handle(Input input) {
        controller.handle(input);
        finishInstantWork();
    }

    /** Lets time pass, with a turn of the controller wherever it wants one, and one at the end. */
    public void runUntil(long nanos) {
        do {
            turn(nanos);
        } while (clock.nowNanos() < nanos);
    }

    /** Moves to the controller's next deadline, or to {@code latestNanos} if that is sooner, and gives it a turn. */
    public void turn(long latestNanos) {
        long solvedNanos = pacing == Pacing.INSTANT && solving != null ? drawnNanos : Nanos.NEVER;
        clock.advanceTo(Math.min(Math.min(controller.wakeNanos(), solvedNanos), latestNanos));
        controller.advance();
        finishInstantWork();
    }

    /** Does nothing unless a solve is waiting. */
    public void finishSolve(Budget budget) {
        endSolve(task -> task.run(setup.solver(), budget));
    }

    /** Ends a waiting solve as a journal's record says that it ended. */
    public void finishSolve(JsonNode solved) {
        endSolve(task -> task instanceof SolveTask solve
                ? solve.again(setup.solver(), solved)
                : task.run(setup.solver(), Records.budget(solved)));
    }

    public boolean isSolving() {
        return solving != null;
    }

    public void failSolve(String message) {
        failSolve(new Input.SolveFailed(message));
    }

    public void failSolve(Input.SolveFailed failure) {
        // A recorded sequence draws its own frames, so it has no task that could have failed.
        if (solving == null && failure.recovered()) {
            handle(failure);
            return;
        }
        endSolve(_ -> failure);
    }

    private void endSolve(Function<Task, Input> outcome) {
        Task task = solving;
        solving = null;
        if (task != null) {
            controller.handle(outcome.apply(task));
            finishUnpacedPlanning();
        }
    }

    /** Does nothing unless a flush is waiting. */
    public void finishSecuring() {
        if (securing) {
            securing = false;
            setup.journal().sync();
            controller.handle(new Input.Secured());
            finishUnpacedPlanning();
        }
    }

    /** Ends the piece of planning that waits for a command, by its number, if one does. */
    public void finishPlanning(long command) {
        planning.stream().filter(piece -> piece.command == command).findFirst().ifPresent(this::finish);
        finishUnpacedPlanning();
    }

    /** A cancelled piece has no record, so no caller will pace it. */
    private void finishUnpacedPlanning() {
        while (!planning.isEmpty()) {
            Planning<?> next = planning.stream()
                    .filter(piece -> !pacesPlanning || piece.isCancelled() || piece.command == Planning.ASIDE)
                    .findFirst()
                    .orElse(null);
            if (next == null) {
                return;
            }
            finish(next);
        }
    }

    private void finish(Planning<?> piece) {
        planning.remove(piece);
        piece.run();
        controller.planned(piece);
    }

    private boolean isSolveDue() {
        return solving != null && clock.nowNanos() >= drawnNanos;
    }

    private void finishInstantWork() {
        finishUnpacedPlanning();
        while (pacing == Pacing.INSTANT && (isSolveDue() || securing)) {
            if (isSolveDue()) {
                finishSolve(Budget.UNLIMITED);
            }
            finishSecuring();
        }
    }
}

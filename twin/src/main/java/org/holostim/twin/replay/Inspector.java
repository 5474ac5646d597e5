package org.holostim.twin.replay;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.function.DoubleConsumer;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.internal.replay.Hindsight;
import org.holostim.controller.journal.Inheritance;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.journal.MemoryJournal;
import org.holostim.controller.journal.Records;
import org.holostim.controller.json.Json;
import org.holostim.controller.loop.Input;
import org.holostim.controller.loop.VirtualLoop;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Poses;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.startup.Backend;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.drivers.rig.Rig;
import org.holostim.twin.check.Findings;
import org.holostim.twin.check.StimulusCheck;
import org.holostim.twin.internal.timing.Punctuality;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Replays one stimulus by itself, so that any of a long journal's can be seen at once. One thread at a time. */
public final class Inspector implements AutoCloseable {
    private static final long PIECE_NANOS = 50_000_000;
    private static final double DAY_MS = 86_400_000;

    /**
     * What came of it.
     *
     * @param sameHologram false if the journal has no drive for it, and solving it again gave another frame
     */
    public record Inspection(StimulusCheck check, boolean sameHologram) {}

    private @Nullable Rig solverRig;
    private @Nullable Solver solver;

    /** Tells {@code progress} the share that is done, and gives up if that throws. */
    public Inspection inspect(Episode episode, DoubleConsumer progress) {
        var run = new Run(episode);
        try (var bench = new Bench(
                episode.belief(),
                episode.world(),
                solver(episode.belief().rig()),
                run.clock,
                Inheritance.none(),
                VirtualLoop.Pacing.MANUAL,
                // The first release's plans say nothing of a leak.
                new Hindsight(!episode.plan().has("leak_mw"), false, _ -> true),
                run,
                run)) {
            run.play(bench, progress);
        }
        return run.result();
    }

    private Solver solver(Rig rig) {
        if (solver == null || !rig.equals(solverRig)) {
            close();
            solver = Backend.CPU.solver(rig);
            solverRig = rig;
        }
        return solver;
    }

    @Override
    public void close() {
        if (solver != null) {
            solver.close();
            solver = null;
        }
    }

    private static final class Run implements Findings, MemoryJournal.Listener {
        final VirtualClock clock = new VirtualClock(Instant.EPOCH);
        private final Episode episode;
        private final String id;
        private @Nullable StimulusCheck check;
        private @Nullable JsonNode reply;
        private String trouble = "no light came";
        private String frame = "";

        Run(Episode episode) {
            this.episode = episode;
            id = episode.plan().path("id").asString();
            clock.advanceTo(episode.onsetNanos());
        }

        void play(Bench bench, DoubleConsumer progress) {
            send(bench, Commands.arm(UUID.randomUUID().toString(), DAY_MS));
            send(
                    bench,
                    Commands.of(UUID.randomUUID().toString(), "transform")
                            .setAll(Poses.json(Records.pose(episode.plan()))));
            send(bench, episode.command());
            while (bench.loop.isSolving()) {
                progress.accept(0);
                bench.loop.finishSolve(episode.plan());
            }
            // A slow crystal is as far along as it was then.
            Rig rig = episode.belief().rig();
            long waitNanos = Math.min(
                    episode.settlingNanos() - Nanos.ofMillis(rig.laser().shutterOpenMs()),
                    Nanos.ofMillis(Math.min(
                            1000 / rig.slm().refreshHz()
                                    + episode.world().truth().settleMs(),
                            rig.supervision().deviceTimeoutMs() / 2)));
            bench.loop.runUntil(clock.nowNanos() + waitNanos);
            bench.loop.finishSecuring();
            follow(bench, progress);
        }

        /** The light is measured piece by piece, so that a long stimulus can be given up. */
        private void follow(Bench bench, DoubleConsumer progress) {
            long began = clock.nowNanos();
            long spanNanos =
                    episode.cutAfterNanos().orElse(Records.train(episode.plan()).spanNanos());
            long pieceNanos = Math.max(PIECE_NANOS, spanNanos / 1000);
            while (reply == null) {
                long cutNanos = episode.cutAfterNanos().isPresent()
                                && bench.witness.onsetNanos().isPresent()
                        ? bench.witness.onsetNanos().getAsLong() + spanNanos
                        : Nanos.NEVER;
                if (clock.nowNanos() >= cutNanos) {
                    bench.loop.handle(new Input.Halt(new Reason(Code.STOPPED, "it was cut then")));
                } else {
                    boolean awaitsOnset = episode.cutAfterNanos().isPresent() && cutNanos == Nanos.NEVER;
                    bench.loop.turn(Math.min(
                            cutNanos,
                            clock.nowNanos() + (awaitsOnset ? Math.clamp(spanNanos, 10_000, pieceNanos) : pieceNanos)));
                    bench.simulated.report();
                    progress.accept(Math.min(1, (clock.nowNanos() - began) / (double) Math.max(1, spanNanos)));
                }
            }
        }

        private static void send(Bench bench, ObjectNode command) {
            bench.loop.handle(Input.Message.of(Json.text(command)));
        }

        Inspection result() {
            if (check == null) {
                throw new Problem("the twin could not replay this stimulus: "
                        + requireNonNull(reply).at("/error/message").asString(trouble));
            }
            return new Inspection(
                    check.as(episode.plan().path("step").asInt(), Nanos.toMillis(episode.onsetNanos()))
                            .failing(episode.outcome()
                                    .map(outcome -> Punctuality.faults(
                                            outcome,
                                            outcome.path("late_ms").asDouble(0),
                                            episode.world().rig().timing().lateMs()))
                                    .orElse(List.of())),
                    episode.plan().has("drive")
                            || frame.equals(episode.plan().path("frame_crc").asString("")));
        }

        @Override
        public void record(Kind kind, long nanos, ObjectNode body) {
            if (kind == Kind.REPLY && body.at("/reply/id").asString("").equals(id)) {
                reply = body.get("reply");
            } else if (kind == Kind.PLAN) {
                frame = body.path("frame_crc").asString("");
            }
        }

        @Override
        public void stimulus(StimulusCheck found) {
            check = found;
        }

        @Override
        public void failure(String what) {
            trouble = what;
        }
    }
}

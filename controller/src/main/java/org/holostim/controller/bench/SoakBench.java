package org.holostim.controller.bench;

import java.io.IOException;
import java.io.PrintWriter;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.JournalFolder;
import org.holostim.controller.journal.JournalWriter;
import org.holostim.controller.loop.Input;
import org.holostim.controller.loop.Setup;
import org.holostim.controller.loop.VirtualLoop;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Replies;
import org.holostim.controller.protocol.Topics;
import org.holostim.controller.startup.Simulation;
import org.holostim.controller.startup.TemporaryFolder;
import org.holostim.controller.text.Table;
import org.holostim.drivers.clock.VirtualClock;
import org.holostim.drivers.device.Devices;
import tools.jackson.databind.node.ObjectNode;

/** Twelve hours and 100,000 stimuli on virtual time, through the real solver and a real journal on disk. */
public final class SoakBench {
    private static final int HOURS = 12;
    private static final int STIMULI = 100_000;
    private static final int REPORTS = 6;
    private static final int TARGETS = 5;

    private final RigFile rig;
    private final Solver solver;

    /** How many replies each stimulus got. */
    private final int[] replies = new int[STIMULI];

    private int refused;
    private long flashes;

    public SoakBench(RigFile rig, Solver solver) {
        this.rig = rig;
        this.solver = solver;
    }

    public void print(PrintWriter out, Consumer<String> progress) {
        var table = new Table("Simulated hours", "Stimuli", "Live heap MB", "Threads", "Open files");
        var clock = new VirtualClock(Instant.now());
        try (var folder = TemporaryFolder.create();
                var journal = JournalFolder.lock(folder.path())) {
            JournalFolder.Session session =
                    journal.begin(rig.rig().limits(), rig.settings(), clock, JournalWriter.FILE_BYTES);
            try (JournalWriter writer = session.writer()) {
                Devices devices = Simulation.devices(rig, clock, () -> flashes++);
                var loop = new VirtualLoop(
                        new Setup(rig.rig(), devices, solver, writer, session.inheritance(), this::count, session.id()),
                        clock,
                        VirtualLoop.Pacing.INSTANT);
                loop.handle(Input.Message.of(Commands.arm("arm", 5000).toString()));
                for (int i = 0; i < STIMULI; i++) {
                    loop.handle(Input.Message.of(Commands.stimulate(Integer.toString(i), pattern(i), 10)
                            .toString()));
                    loop.runUntil(TimeUnit.HOURS.toNanos(HOURS) / STIMULI * (i + 1));
                    if (i == 999 || (i + 1) * REPORTS % STIMULI < REPORTS) {
                        Footprint now = Footprint.now();
                        table.add(
                                "%.1f|%d|%d|%d|%d",
                                clock.nowNanos() / 3.6e12, i + 1, now.heapMb(), now.threads(), now.openFiles());
                        progress.accept((i + 1) + " of " + STIMULI + " stimuli");
                    }
                }
            }
        } catch (IOException e) {
            throw Problem.with("cannot close the benchmark's journal", e);
        }
        table.print(out, "Soak, with a new hologram of " + TARGETS + " targets for each stimulus");
        out.printf(
                Locale.ROOT,
                "Commands with exactly one reply: %d of %d. Not done: %d. Flashes seen by the simulated laser: %d.%n%n",
                Arrays.stream(replies).filter(count -> count == 1).count(),
                STIMULI,
                refused,
                flashes);
    }

    /** Moved off the axis, clear of the zero-order block. */
    private static List<Target> pattern(int seed) {
        return Patterns.cloud(TARGETS, seed).stream()
                .map(target -> new Target(
                        100 + target.at().xUm() / 3,
                        target.at().yUm(),
                        target.at().zUm() / 3,
                        target.powerMw()))
                .toList();
    }

    private void count(Topics.Out topic, ObjectNode message) {
        if (topic == Topics.Out.REPLY && !message.get("id").asString().equals("arm")) {
            replies[Integer.parseInt(message.get("id").asString())]++;
            refused += Replies.isDone(message) ? 0 : 1;
        }
    }
}

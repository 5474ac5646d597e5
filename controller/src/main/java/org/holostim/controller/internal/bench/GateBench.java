package org.holostim.controller.internal.bench;

import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.Hologram;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Recipe;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.internal.light.Crowding;
import org.holostim.controller.internal.light.Extent;
import org.holostim.controller.internal.light.Footprint;
import org.holostim.controller.internal.light.Region;
import org.holostim.controller.plan.BlockShadow;
import org.holostim.controller.plan.Draft;
import org.holostim.controller.plan.Planner;
import org.holostim.controller.plan.Solution;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.protocol.Step;
import org.holostim.controller.safety.Dose;
import org.holostim.controller.safety.Gate;
import org.holostim.controller.text.Table;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.Rig;

/** Times the search for the fullest soma, and the whole gate, against the number of targets. */
public final class GateBench {
    private static final int ROUNDS = 200;
    private static final int FEW = 1000;
    private static final int MANY = 10_000;

    private final Rig rig;
    private final Solver solver;

    public GateBench(Rig rig, Solver solver) {
        this.rig = rig;
        this.solver = solver;
    }

    public void print(PrintWriter out) {
        var table = new Table("Median milliseconds", "1000 targets", "10,000", "Ratio");
        double totalMw = rig.limits().totalPowerMw();
        double cellMw = rig.limits().cellPowerMw();
        row(table, "somata: a cloud at the total limit", count -> somata(cloud(count, totalMw / count, 1)));
        row(
                table,
                "somata: a cloud, each target a 30th of a soma's limit",
                count -> somata(cloud(count, cellMw / 30, 1)));
        row(table, "somata: one plane at the total limit", count -> somata(cloud(count, totalMw / count, 0)));
        row(
                table,
                "somata: one plane, a target every 12 µm at 0.24 of the limit",
                count -> somata(IntStream.range(0, count)
                        .mapToObj(n -> new Target(12 * (n % 100), 12 * Math.floorDiv(n, 100), 0, 0.24 * cellMw))
                        .toList()));
        row(table, "the whole gate, on a solved cloud", this::gate);
        table.print(out, "The gate, with the two sizes measured by turns");
    }

    private static void row(Table table, String name, IntFunction<Runnable> work) {
        List<Runnable> sizes = List.of(work.apply(FEW), work.apply(MANY));
        List<Readings> times = List.of(new Readings(), new Readings());
        for (int round = -ROUNDS; round < 2 * ROUNDS; round++) {
            long start = System.nanoTime();
            sizes.get(round & 1).run();
            if (round >= 0) {
                times.get(round & 1).add(Nanos.toMillis(System.nanoTime() - start));
            }
        }
        double fewMs = times.getFirst().median();
        double manyMs = times.getLast().median();
        table.add("%s|%.3f|%.3f|%.1f", name, fewMs, manyMs, manyMs / fewMs);
    }

    private static List<Target> cloud(int count, double mw, double depthShare) {
        return Patterns.cloud(count, count).stream()
                .map(target -> new Target(
                        target.at().xUm(),
                        target.at().yUm(),
                        depthShare * target.at().zUm(),
                        mw))
                .toList();
    }

    private Runnable somata(List<Target> targets) {
        List<Region> regions = targets.stream()
                .map(target -> Region.of(
                        0,
                        target,
                        target.powerMw(),
                        new Footprint(target.at(), Optional.empty(), Extent.POINT, UnaryOperator.identity())))
                .toList();
        return () -> {
            if (!Crowding.above(rig.limits().cellPowerMw(), rig.limits().cellDiameterUm(), regions)
                    .isEmpty()) {
                throw new Problem("the benchmark's pattern is over this rig's cell_power_mw");
            }
        };
    }

    /** The cloud is cleared of what the planner would refuse, which leaves nearly all of it. */
    private Runnable gate(int count) {
        var shadow = new BlockShadow(rig);
        List<Target> targets =
                Patterns.resolved(rig, cloud(count, 0.5 * rig.limits().totalPowerMw() / count, 1)).stream()
                        .filter(target -> shadow.transmission(target.at()) > 0.8 && !shadow.hides(target.at()))
                        .toList();
        var step = new Step("", new Foci(targets, Recipe.DEFAULT, 600_000), 1, 1, 1, OptionalDouble.empty());
        Draft draft = new Planner(rig).draft(step);
        Foci aim = draft.aim().orElseThrow();
        PhaseFrame frame = PhaseFrame.blank(rig.slm());
        Hologram hologram = solver.solve(aim.targets(), aim.recipe(), Budget.UNLIMITED, null, frame);
        List<StepPlan> plans = List.of(draft.plan(Optional.of(new Solution(aim, hologram, frame.checksum()))));
        var gate = new Gate(rig, new Dose(rig.limits(), 0, List.of()));
        return () -> {
            gate.screen(List.of(step), Pose.AT_REST);
            var _ = gate.judge(plans, 0);
        };
    }
}

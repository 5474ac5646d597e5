package org.holostim.controller.bench;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.holostim.controller.hologram.Algorithm;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Recipe;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.text.Table;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Rig;

/** Compares the published algorithms in the two ways that their papers do. */
public final class PapersBench {
    private static final int SEEDS = 5;
    private static final int ITERATIONS_2019 = 50;
    private static final double BUDGET_MS = 10;

    private final Solver solver;
    private final PhaseFrame frame;

    public PapersBench(Rig rig, Solver solver) {
        this.solver = solver;
        frame = PhaseFrame.blank(rig.slm());
    }

    public void print(PrintWriter out) {
        var equalIterations = new Table("Algorithm", "Grid: e", "u", "ms", "Random: e", "u", "ms");
        List<Recipe> recipes = recipes(
                ITERATIONS_2019,
                List.of(Algorithm.CS_GS, Algorithm.CS_WGS_2019, Algorithm.CS_WGS_2021),
                List.of(8, 32, 128));
        for (Recipe recipe : recipes) {
            Trials grid = run(_ -> Patterns.grid(10), recipe, Budget.UNLIMITED);
            Trials cloud = run(seed -> Patterns.cloud(100, seed), recipe, Budget.UNLIMITED);
            equalIterations.add(
                    "%s|%.3f|%.3f|%.1f|%.3f|%.3f|%.1f",
                    name(recipe),
                    grid.efficiency.mean(),
                    grid.uniformity.mean(),
                    grid.millis.median(),
                    cloud.efficiency.mean(),
                    cloud.uniformity.mean(),
                    cloud.millis.median());
        }
        equalIterations.print(
                out,
                "100 targets at " + ITERATIONS_2019
                        + " iterations, as in Pozzi et al. 2019, Figs. 2 and 3 (e: efficiency, u: uniformity)");

        var equalTime = new Table(
                "Algorithm", "10 x 10: e", "u", "v", "6 x 6: e", "u", "v", "100 random: e", "u", "v", "Slowest ms");
        for (Recipe recipe : recipes(0, List.of(Algorithm.CS_WGS_2021), List.of(2, 8, 32, 128, 256))) {
            Budget budget = Budget.ofMillis(BUDGET_MS, () -> false);
            List<Trials> scenes = List.of(
                    run(seed -> Patterns.rotated(Patterns.grid(10), seed), recipe, budget),
                    run(seed -> Patterns.rotated(Patterns.grid(6), seed), recipe, budget),
                    run(seed -> Patterns.cloud(100, seed), recipe, budget));
            String figures = scenes.stream()
                    .map(scene -> String.format(
                            Locale.ROOT,
                            "%.3f|%.3f|%.0e",
                            scene.efficiency.mean(),
                            scene.uniformity.mean(),
                            scene.variance.mean()))
                    .collect(Collectors.joining("|"));
            equalTime.add(
                    "%s|%s|%.1f",
                    name(recipe),
                    figures,
                    scenes.stream()
                            .mapToDouble(scene -> scene.millis.percentile(100))
                            .max()
                            .orElseThrow());
        }
        equalTime.print(
                out,
                "The best within " + Json.plain(BUDGET_MS)
                        + " ms, as in Pozzi and Mapelli 2021, Fig. 3, which allows 64 ms (v: variance)");
    }

    /** @param iterations 0 for as many as there is time for */
    private static List<Recipe> recipes(int iterations, List<Algorithm> compressed, List<Integer> compressions) {
        int count = iterations == 0 ? 10_000 : iterations;
        List<Recipe> recipes = new ArrayList<>(List.of(
                Recipe.of(Algorithm.RS, null, null, 0),
                Recipe.of(Algorithm.GS, count, null, 0),
                Recipe.of(Algorithm.WGS, count, null, 0)));
        compressed.forEach(algorithm ->
                compressions.forEach(compression -> recipes.add(Recipe.of(algorithm, count, compression, 0))));
        recipes.add(Recipe.DEFAULT);
        return recipes;
    }

    private static String name(Recipe recipe) {
        return recipe.algorithm().spelling()
                + (recipe.compression() > 1
                        ? " at 1/" + recipe.compression()
                        : recipe.equals(Recipe.DEFAULT) ? " (default)" : "");
    }

    private Trials run(IntFunction<List<Target>> pattern, Recipe recipe, Budget budget) {
        var trials = new Trials();
        for (int seed = 0; seed < SEEDS; seed++) {
            trials.add(solver.solve(
                    pattern.apply(seed),
                    new Recipe(recipe.algorithm(), recipe.iterations(), recipe.compression(), seed),
                    budget,
                    null,
                    frame));
        }
        return trials;
    }
}

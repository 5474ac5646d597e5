package org.holostim.controller.hologram;

import org.holostim.controller.hologram.kernel.Sample;

/**
 * The papers' algorithms. Where their equations disagree with their text, this follows the text: each field is divided
 * by its wanted amplitude before the weights are updated, and one sign convention holds throughout.
 */
final class Published {
    private Published() {}

    static void solve(Search search, Recipe recipe) {
        Algorithm algorithm = recipe.algorithm();
        boolean weighted = algorithm == Algorithm.WGS || algorithm == Algorithm.CS_WGS_2021;
        // Both CS-WGS end on a full, weighted iteration, so under a budget its time is set aside from the start.
        int closing =
                (algorithm == Algorithm.CS_WGS_2019 || algorithm == Algorithm.CS_WGS_2021) && recipe.iterations() > 1
                        ? 1
                        : 0;

        if (closing == 1 && !search.affordsPass(1)) {
            search.draw();
            return;
        }
        for (int iteration = 1;
                iteration < recipe.iterations() - closing && search.affordsPass(recipe.compression(), closing);
                iteration++) {
            var sample = new Sample(recipe.compression(), algorithm == Algorithm.CS_WGS_2021 ? iteration : 0);
            if (recipe.compression() > 1) {
                search.sample(sample, 0, Pass.Use.ESTIMATE);
            } else {
                search.measure();
            }
            search.update(Update.Reweight.of(weighted ? 1 : 0, 1, 0));
        }
        if (closing == 1) {
            search.measure();
            search.update(Update.Reweight.of(1, 1, 0));
        }
        search.draw();
    }
}

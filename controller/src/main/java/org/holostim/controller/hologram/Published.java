package org.holostim.controller.hologram;

import org.holostim.controller.hologram.kernel.Phasors;
import org.holostim.controller.hologram.kernel.Sample;

/**
 * The papers' algorithms. Where their equations disagree with their text, this follows the text: each field is divided
 * by its wanted amplitude before the weights are updated, and one sign convention holds throughout.
 */
final class Published {
    private Published() {}

    static void solve(Search search, Recipe recipe) {
        Algorithm algorithm = recipe.algorithm();
        Phasors drive = search.aim.randomDrive(recipe.seed());
        for (int iteration = 1; iteration < recipe.iterations(); iteration++) {
            boolean last = iteration == recipe.iterations() - 1;
            boolean compressed = switch (algorithm) {
                        case CS_GS -> true;
                        case CS_WGS_2019, CS_WGS_2021 -> !last;
                        case RS, GS, WGS, CS_WGS -> false;
                    }
                    && recipe.compression() > 1;
            boolean weighted = algorithm == Algorithm.WGS
                    || algorithm == Algorithm.CS_WGS_2021
                    || (algorithm == Algorithm.CS_WGS_2019 && last);
            if (!search.affordsPass(compressed ? recipe.compression() : 1)) {
                break;
            }
            var sample = new Sample(recipe.compression(), algorithm == Algorithm.CS_WGS_2021 ? iteration : 0);
            Phasors fields = compressed ? search.estimate(drive, sample, 0) : search.measure(drive);
            drive = Updates.reweighted(search.aim, drive, fields, weighted ? 1 : 0, Updates.phaseLeads(drive, fields));
        }
        search.draw(drive);
    }
}

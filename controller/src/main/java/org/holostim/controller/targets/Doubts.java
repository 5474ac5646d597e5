package org.holostim.controller.targets;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import org.holostim.controller.json.Json;
import org.holostim.drivers.rig.GalvoSpec;
import org.holostim.drivers.rig.SamplePoint;

/** What looks wrong in targets that were read rightly. */
final class Doubts {
    /** The reference rig's, for a rig that has no galvos and so states none. */
    private static final double USUAL_SOMA_UM = 15;

    /** No field is this small in µm, and most are in mm. */
    private static final double MILLIMETRE_FIELD = 2;

    private static final int MAX_NAMED_PAIRS = 5;

    private Doubts() {}

    static void tell(List<TargetsFile.Entry> entries, Optional<GalvoSpec> galvos, Consumer<String> notes) {
        List<TargetsFile.Entry> lit =
                entries.stream().filter(entry -> entry.target().isLit()).toList();
        if (looksLikeMillimetres(lit.stream().map(entry -> entry.target().at()).toList())) {
            notes.accept(
                    "has x and y that vary by less than " + Json.plain(MILLIMETRE_FIELD)
                            + " µm, so they look like millimetres; if they are, head the columns x_mm and y_mm, or check --um-per-px");
        }
        double somaUm = galvos.map(GalvoSpec::somaDiameterUm).orElse(USUAL_SOMA_UM);
        List<String> named = new ArrayList<>();
        long pairs = 0;
        for (int n = 0; n < lit.size(); n++) {
            for (int other = n + 1; other < lit.size(); other++) {
                double apartUm = lit.get(n)
                        .target()
                        .at()
                        .distanceUm(lit.get(other).target().at());
                if (apartUm < somaUm && ++pairs <= MAX_NAMED_PAIRS) {
                    named.add(lit.get(n).place() + " and " + lit.get(other).place() + " ("
                            + Json.plain(Math.rint(10 * apartUm) / 10) + " µm)");
                }
            }
        }
        if (pairs > 0) {
            notes.accept("has " + pairs + " pair(s) of targets within one soma of " + Json.plain(somaUm)
                    + " µm, so that one cell may get the power of both: " + String.join(", ", named)
                    + (pairs > MAX_NAMED_PAIRS ? ", …" : ""));
        }
    }

    /** A column of targets at one x and y is no sign, and nor is one target at the centre or a whole micrometre from it. */
    private static boolean looksLikeMillimetres(List<SamplePoint> places) {
        ToDoubleFunction<ToDoubleFunction<SamplePoint>> span = axis -> {
            DoubleSummaryStatistics all = places.stream().mapToDouble(axis).summaryStatistics();
            return all.getMax() - all.getMin();
        };
        double extent = Math.max(span.applyAsDouble(SamplePoint::xUm), span.applyAsDouble(SamplePoint::yUm));
        double reach = places.stream()
                .mapToDouble(at -> Math.max(Math.abs(at.xUm()), Math.abs(at.yUm())))
                .max()
                .orElse(0);
        return (extent > 0 && extent < MILLIMETRE_FIELD) || (reach > 0 && reach < 1);
    }
}

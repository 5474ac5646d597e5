package org.holostim.controller.bench;

import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.holostim.controller.internal.bench.Readings;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.scan.Cycle;
import org.holostim.controller.scan.Field;
import org.holostim.controller.scan.Method;
import org.holostim.controller.scan.Scanning;
import org.holostim.controller.scan.SpiralScan;
import org.holostim.controller.text.Table;
import org.holostim.drivers.rig.GalvoSpec;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.TissueSpec;

/** The scan planners' rates and times, and adaptive spiral scanning in its paper's own setting. */
public final class ScanBench {
    private static final int LAYOUTS = 5;

    private final GalvoSpec galvos;
    private final double sampleRateHz;

    public ScanBench(Rig rig) {
        galvos = rig.galvos().orElseThrow(() -> new Problem("this rig has no galvos"));
        sampleRateHz = rig.laser().sampleRateHz();
    }

    public void print(PrintWriter out) {
        var table = new Table("Cells", "Field um", "Method", "Rate Hz", "Useful fraction", "Peak V", "Planning s");
        for (int cells : new int[] {50, 1000}) {
            for (Method method : List.of(Method.RASTER, Method.SSA, Method.AUTO)) {
                row(table, cells, 750, LAYOUTS, method.spelling(), somata -> plan(somata, method));
            }
        }
        row(table, 10_000, (int) Math.min(2400, 2 * galvos.reachUm()), 1, "auto", somata -> plan(somata, Method.AUTO));
        table.print(out, "Scans within the rig's limits (median of " + LAYOUTS + " layouts, and one of 10000 cells)");

        table = new Table("Cells", "Field um", "Dwell needed", "Rate Hz", "Useful fraction", "Peak V", "Planning s");
        for (double dwellUs : new double[] {0.1, galvos.minDwellUs()}) {
            var unlimited = new GalvoSpec(
                    galvos.x(),
                    galvos.y(),
                    galvos.umPerVolt(),
                    1000,
                    Double.POSITIVE_INFINITY,
                    Double.POSITIVE_INFINITY,
                    0,
                    galvos.somaDiameterUm(),
                    dwellUs);
            for (int fieldUm : new int[] {500, 750, 1000}) {
                for (int cells : new int[] {50, fieldUm == 500 ? 500 : 1000}) {
                    row(
                            table,
                            cells,
                            fieldUm,
                            LAYOUTS,
                            Json.plain(dwellUs) + " us",
                            somata -> SpiralScan.asPublished(somata, unlimited, sampleRateHz));
                }
            }
        }
        table.print(out, "SSA at 10 kHz with no voltage limit (median of " + LAYOUTS + " layouts)");
    }

    private Optional<Cycle> plan(List<SamplePoint> somata, Method method) {
        return Scanning.plan(new Field(somata, galvos, sampleRateHz), method, () -> false);
    }

    private void row(
            Table table,
            int cells,
            int fieldUm,
            int layouts,
            String name,
            Function<List<SamplePoint>, Optional<Cycle>> planner) {
        List<Readings> figures = Stream.generate(Readings::new).limit(4).toList();
        for (int layout = 0; layout < layouts; layout++) {
            List<SamplePoint> somata = TissueSpec.scatter(cells, fieldUm, 0, galvos.somaDiameterUm(), layout);
            long start = System.nanoTime();
            Optional<Cycle> cycle = planner.apply(somata);
            figures.get(3).add((System.nanoTime() - start) / 1e9);
            figures.get(0).add(cycle.map(Cycle::rateHz).orElse(0.0));
            figures.get(1).add(cycle.map(Cycle::usefulFraction).orElse(0.0));
            figures.get(2).add(cycle.map(Cycle::peakVolts).orElse(0.0));
        }
        table.add(
                "%d|%d|%s|%.1f|%.3f|%.1f|%.2f",
                cells,
                fieldUm,
                name,
                figures.get(0).median(),
                figures.get(1).median(),
                figures.get(2).median(),
                figures.get(3).median());
    }
}

package org.holostim.twin.check;

import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.Records;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.rig.TissueSpec;
import org.holostim.sim.tissue.Tissue;
import tools.jackson.databind.JsonNode;

/** Sets the traces that the controller publishes beside the true calcium of the cells that lie there, in a few hundred steps. */
public final class TraceWatch {
    private static final int MAX_STEPS = 500;
    private static final long LEAST_STEP_NANOS = 2_000_000;

    /** For each scanned place, the tissue's cell there, or −1. */
    private final int[] cells;

    private final int[] targets;
    private final List<String> labels;
    private final long stepNanos;
    private final NavigableMap<Long, double[]> calcium = new TreeMap<>();
    private final NavigableMap<Long, double[]> sums = new TreeMap<>();
    private long onsetNanos;

    /** For a scan's plan. */
    public TraceWatch(JsonNode plan, TissueSpec tissue) {
        List<Target> all = Records.targets(plan);
        targets = IntStream.range(0, all.size()).filter(n -> all.get(n).isLit()).toArray();
        labels = Arrays.stream(targets)
                .mapToObj(
                        n -> all.get(n).label().isEmpty() ? "#" + n : all.get(n).label())
                .toList();
        cells = Arrays.stream(targets)
                .mapToObj(n -> all.get(n).at())
                .mapToInt(place -> IntStream.range(0, tissue.cells().size())
                        .filter(cell -> tissue.cells().get(cell).distanceUm(place) < tissue.somaDiameterUm() / 2)
                        .findFirst()
                        .orElse(-1))
                .toArray();
        stepNanos = Math.max(LEAST_STEP_NANOS, Records.train(plan).spanNanos() / MAX_STEPS);
    }

    void tick(long nanos, Tissue tissue) {
        if (calcium.isEmpty() || 2 * (nanos - calcium.lastKey()) >= stepNanos) {
            calcium.put(
                    nanos,
                    Arrays.stream(cells)
                            .mapToDouble(cell -> cell < 0 ? 0 : tissue.calcium(cell))
                            .toArray());
        }
    }

    public void published(JsonNode event) {
        JsonNode dff = event.path("dff");
        for (int i = 0; i < dff.path(0).size(); i++) {
            int point = i;
            add(
                    (event.path("first_point").asLong(0) + point + 0.5)
                            * event.path("point_ms").asDouble(0),
                    cell -> dff.path(cell).path(point).asDouble(0));
        }
    }

    public int cellCount() {
        return cells.length;
    }

    /** One point of every cell's trace. Each step's sums end in their count. */
    public void add(double ms, IntToDoubleFunction dff) {
        double[] sum = sums.computeIfAbsent(
                Math.clamp(Nanos.ofMillis(ms) / stepNanos, 0L, (long) MAX_STEPS), _ -> new double[cells.length + 1]);
        for (int cell = 0; cell < cells.length; cell++) {
            sum[cell] += dff.applyAsDouble(cell);
        }
        sum[cells.length]++;
    }

    void began(long nanos) {
        onsetNanos = nanos;
    }

    public Evidence.Traces soFar() {
        // A cycle may be longer than a step, and then stands for several.
        long steps = sums.isEmpty() ? 0 : sums.lastKey() + 1;
        List<double[]> recorded = LongStream.range(0, steps)
                .mapToObj(step -> sums.ceilingEntry(step).getValue())
                .toList();
        List<double[]> truth = calcium.isEmpty()
                ? List.of()
                : LongStream.range(0, steps)
                        .mapToObj(step -> Objects.requireNonNullElse(
                                        calcium.ceilingEntry(onsetNanos + step * stepNanos + stepNanos / 4),
                                        calcium.lastEntry())
                                .getValue())
                        .toList();
        return new Evidence.Traces(
                Nanos.toMillis(stepNanos),
                IntStream.range(0, cells.length)
                        .mapToObj(cell -> new Evidence.Trace(
                                targets[cell],
                                labels.get(cell),
                                recorded.stream()
                                        .map(sum -> sum[cell] / sum[cells.length])
                                        .toList(),
                                cells[cell] < 0
                                        ? List.of()
                                        : truth.stream()
                                                .map(values -> values[cell])
                                                .toList()))
                        .toList());
    }
}

package org.holostim.twin.chart;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.holostim.controller.aod.Triggering;
import org.holostim.controller.json.Json;
import org.holostim.drivers.rig.Curve;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.twin.chart.Plot.Style;
import org.holostim.twin.chart.Plot.Xy;
import org.holostim.twin.check.DepthResponse;
import org.holostim.twin.check.Evidence;
import org.holostim.twin.check.StimulusCheck;

/** The galvos' path, the traces and the AODs' drive, as charts. */
public final class Charts {
    private static final int MAX_MARKS = 1000;
    private static final int STOPS_AGAINST_TIME = 500;
    private static final int DEPTH_STEPS = 80;

    private Charts() {}

    private static Xy xy(SamplePoint at) {
        return new Xy(at.xUm(), at.yUm());
    }

    public static List<Plot> galvos(StimulusCheck stimulus, Evidence.Trail trail) {
        return List.of(fromAbove(stimulus, trail), againstTime(trail));
    }

    private static Plot fromAbove(StimulusCheck stimulus, Evidence.Trail trail) {
        boolean sweepsHologram = stimulus.engine().equals("slm");
        Plot plot = Plot.map(sweepsHologram ? "The galvos' sweep" : "The beam from above");
        if (sweepsHologram) {
            // Elsewhere the commands swing far wider than the beam, and would shrink it to a dot.
            plot.line(
                    Style.COMMANDED,
                    "commanded",
                    trail.stops().stream().map(stop -> xy(stop.commanded())).toList());
        } else {
            double radiusUm = stimulus.aimsAtCentres() ? 0 : trail.somaRadiusUm();
            stimulus.worstFirst().stream()
                    .limit(MAX_MARKS)
                    .forEach(target -> plot.dot(xy(target.asked().at()), radiusUm, target));
        }
        return plot.line(
                Style.TRUE,
                "true",
                trail.stops().stream().map(stop -> xy(stop.reached())).toList());
    }

    private static Plot againstTime(Evidence.Trail trail) {
        List<Evidence.Stop> stops = trail.worstUm().isPresent()
                ? trail.stops()
                : trail.stops()
                        .subList(0, Math.min(STOPS_AGAINST_TIME, trail.stops().size()));
        Function<Function<Evidence.Stop, SamplePoint>, List<Xy>> xOf = place -> stops.stream()
                .map(stop -> new Xy(stop.us() / 1000, place.apply(stop).xUm()))
                .toList();
        return new Plot("The x mirror", "Time (ms)", "x (µm)")
                .line(Style.COMMANDED, "commanded", xOf.apply(Evidence.Stop::commanded))
                .line(Style.TRUE, "true", xOf.apply(Evidence.Stop::reached));
    }

    /** Some of the cells, one above another. */
    public static Plot traces(String origin, Evidence.Traces traces, int first, int count) {
        List<Evidence.Trace> all = traces.cells().stream()
                .filter(cell -> !cell.recorded().isEmpty())
                .toList();
        int from = Math.clamp(first, 0, Math.max(0, all.size() - count));
        List<Evidence.Trace> shown = all.subList(from, Math.min(all.size(), from + count));
        var plot = new Plot(
                "%s traces %d to %d of %d".formatted(origin, from + 1, from + shown.size(), all.size()),
                "Time (s)",
                "ΔF/F, stacked");
        double base = 0;
        for (Evidence.Trace cell : shown.reversed()) {
            DoubleSummaryStatistics recorded =
                    cell.recorded().stream().mapToDouble(value -> value).summaryStatistics();
            double lift = base - recorded.getMin();
            plot.line(
                    Style.RECORDED,
                    "recorded",
                    series(cell.recorded(), traces.stepMs(), value -> value + lift),
                    cell.target());
            if (!cell.truth().isEmpty()) {
                // The recording's F₀ is its baseline's mean, and the truth's is the fluorescence with no calcium.
                double scale = (1 + recorded.getAverage())
                        / (1
                                + cell.truth().stream()
                                        .mapToDouble(value -> value)
                                        .average()
                                        .orElseThrow());
                plot.line(
                        Style.TRUE,
                        "true calcium",
                        series(cell.truth(), traces.stepMs(), value -> scale * (1 + value) - 1 + lift));
            }
            base += recorded.getMax() - recorded.getMin() + 0.15;
            plot.note(new Xy(0, base - 0.13), cell.label(), cell.target());
        }
        return plot;
    }

    private static List<Xy> series(List<Double> values, double stepMs, DoubleUnaryOperator height) {
        return IntStream.range(0, values.size())
                .mapToObj(i -> new Xy((i + 0.5) * stepMs / 1000, height.applyAsDouble(values.get(i))))
                .toList();
    }

    /** Empty with under two cells whose calcium is known. */
    public static Plot correlations(Evidence.Traces traces) {
        double[] sorted = traces.correlations();
        var plot = new Plot(
                "Each trace against its cell's true calcium, in steps of " + Json.plain(traces.stepMs()) + " ms",
                "Cells, worst first",
                "Correlation");
        return sorted.length < 2
                ? plot
                : plot.include(new Xy(1, 0))
                        .include(new Xy(1, 1))
                        .line(
                                Style.RECORDED,
                                "",
                                IntStream.range(0, sorted.length)
                                        .mapToObj(i -> new Xy(i + 1, sorted[i]))
                                        .toList());
    }

    public static List<Plot> aods(StimulusCheck stimulus, Evidence.Sound sound) {
        return List.of(chirps(sound), depth(stimulus, sound));
    }

    private static Plot chirps(Evidence.Sound sound) {
        IntFunction<List<Xy>> channel = n -> sound.tones().stream()
                .map(tones -> new Xy(tones.us(), tones.mhz().get(n)))
                .toList();
        return new Plot("The first dwells' chirps", "Time (µs)", "Frequency (MHz)")
                .line(Style.COMMANDED, "second y", channel.apply(3))
                .line(Style.RECORDED, "second x", channel.apply(2))
                .line(Style.TRUE, "first cells", channel.apply(0));
    }

    /** The laser makes up for this loss. Each target is a dot on the curve that it was lit by. */
    private static Plot depth(StimulusCheck stimulus, Evidence.Sound sound) {
        var plot = new Plot("Power against depth", "Depth (µm)", "Share passed").include(new Xy(0, 0));
        for (Triggering mode : List.of(Triggering.SINGLE, Triggering.MULTI)) {
            List<Xy> points = DepthResponse.of(sound.spec(), sound.truth(), mode, DEPTH_STEPS).stream()
                    .map(point -> new Xy(point.zUm(), point.passed()))
                    .toList();
            plot.line(mode == Triggering.MULTI ? Style.COMMANDED : Style.TRUE, mode.spelling() + " trigger", points);
            if (sound.multiTrigger() == (mode == Triggering.MULTI) && points.size() > 1) {
                var curve = new Curve(points.stream()
                        .map(point -> new Curve.Point(point.x(), point.y()))
                        .toList());
                stimulus.worstFirst().stream()
                        .limit(MAX_MARKS)
                        .forEach(target -> plot.dot(
                                new Xy(
                                        target.asked().at().zUm(),
                                        curve.at(target.asked().at().zUm())),
                                0,
                                target));
            }
        }
        return plot;
    }
}

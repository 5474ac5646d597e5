package org.holostim.twin.report;

import static java.util.Objects.requireNonNull;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.holostim.controller.aod.Triggering;
import org.holostim.controller.json.Json;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.twin.check.DepthResponse;
import org.holostim.twin.check.Evidence;
import org.holostim.twin.check.StimulusCheck;
import org.holostim.twin.report.Plot.Xy;

/** The galvos' path, the traces and the AODs' drive, as charts. */
final class Charts {
    private static final int MAX_MARKS = 1000;
    private static final int MAX_TRACES = 8;
    private static final int STOPS_AGAINST_TIME = 500;
    private static final int DEPTH_STEPS = 80;

    private Charts() {}

    static String html(StimulusCheck stimulus) {
        return stimulus.seen().evidence().stream()
                .map(evidence -> switch (evidence) {
                    case Evidence.Foci foci -> Views.html(stimulus, foci.light());
                    case Evidence.Likeness likeness -> Views.html(likeness);
                    case Evidence.Trail trail -> pair(fromAbove(stimulus, trail) + againstTime(trail));
                    case Evidence.Traces traces -> pair(traces(traces) + correlations(traces));
                    case Evidence.Sound sound -> pair(chirps(sound) + depth(sound));
                })
                .collect(Collectors.joining());
    }

    private static String pair(String figures) {
        return "<div class=\"plots\">" + figures + "</div>";
    }

    private static Xy xy(SamplePoint at) {
        return new Xy(at.xUm(), at.yUm());
    }

    private static String fromAbove(StimulusCheck stimulus, Evidence.Trail trail) {
        Plot plot = Plot.map();
        boolean sweepsHologram = stimulus.engine().equals("slm");
        if (sweepsHologram) {
            // Elsewhere the commands swing far wider than the beam, and would shrink it to a dot.
            plot.line(
                    "commanded",
                    "commanded",
                    trail.stops().stream().map(stop -> xy(stop.commanded())).toList());
        } else {
            double radiusUm = stimulus.aimsAtCentres() ? 0 : trail.somaRadiusUm();
            stimulus.worstFirst().stream()
                    .limit(MAX_MARKS)
                    .forEach(target -> plot.disc(
                            target.passed() ? "cell" : "cell bad",
                            xy(target.asked().at()),
                            radiusUm,
                            "#" + target.index() + " " + target.asked().label()));
        }
        plot.line(
                "true",
                "true",
                trail.stops().stream().map(stop -> xy(stop.reached())).toList());
        return plot.html(sweepsHologram ? "The galvos' sweep." : "The beam from above, with the targets.");
    }

    private static String againstTime(Evidence.Trail trail) {
        List<Evidence.Stop> stops = trail.worstUm().isPresent()
                ? trail.stops()
                : trail.stops()
                        .subList(0, Math.min(STOPS_AGAINST_TIME, trail.stops().size()));
        return new Plot("Time (ms)", "x (µm)")
                .line(
                        "commanded",
                        "commanded",
                        stops.stream()
                                .map(stop -> new Xy(
                                        stop.us() / 1000, stop.commanded().xUm()))
                                .toList())
                .line(
                        "true",
                        "true",
                        stops.stream()
                                .map(stop ->
                                        new Xy(stop.us() / 1000, stop.reached().xUm()))
                                .toList())
                .html("The x mirror.");
    }

    private static String traces(Evidence.Traces traces) {
        var plot = new Plot("Time (s)", "ΔF/F, one cell above another");
        List<Evidence.Trace> shown = traces.cells().stream()
                .filter(cell -> !cell.recorded().isEmpty())
                .limit(MAX_TRACES)
                .toList();
        double base = 0;
        for (Evidence.Trace cell : shown.reversed()) {
            DoubleSummaryStatistics recorded =
                    cell.recorded().stream().mapToDouble(value -> value).summaryStatistics();
            double lift = base - recorded.getMin();
            plot.line("recorded", "recorded", series(cell.recorded(), traces.stepMs(), value -> value + lift));
            if (!cell.truth().isEmpty()) {
                // The recording's F₀ is its baseline's mean, and the truth's is the fluorescence with no calcium.
                double scale = (1 + recorded.getAverage())
                        / (1
                                + cell.truth().stream()
                                        .mapToDouble(value -> value)
                                        .average()
                                        .orElseThrow());
                plot.line(
                        "true",
                        "true calcium",
                        series(cell.truth(), traces.stepMs(), value -> scale * (1 + value) - 1 + lift));
            }
            base += recorded.getMax() - recorded.getMin() + 0.15;
            plot.note(new Xy(0, base - 0.13), cell.label());
        }
        return plot.html("The first " + Html.count(shown.size(), "trace", "traces") + ".");
    }

    private static List<Xy> series(List<Double> values, double stepMs, DoubleUnaryOperator height) {
        return IntStream.range(0, values.size())
                .mapToObj(i -> new Xy((i + 0.5) * stepMs / 1000, height.applyAsDouble(values.get(i))))
                .toList();
    }

    private static String correlations(Evidence.Traces traces) {
        double[] sorted = traces.correlations();
        return sorted.length < 2
                ? ""
                : new Plot("Cells, worst first", "Correlation")
                        .include(new Xy(1, 0))
                        .include(new Xy(1, 1))
                        .line(
                                "recorded",
                                "",
                                IntStream.range(0, sorted.length)
                                        .mapToObj(i -> new Xy(i + 1, sorted[i]))
                                        .toList())
                        .html("Each trace against its cell's true calcium, in steps of " + Json.plain(traces.stepMs())
                                + " ms.");
    }

    private static String chirps(Evidence.Sound sound) {
        var plot = new Plot("Time (µs)", "Frequency (MHz)");
        Map<Integer, String> styles = Map.of(0, "true", 2, "recorded", 3, "commanded");
        for (int channel : new int[] {3, 2, 0}) {
            plot.line(
                    requireNonNull(styles.get(channel)),
                    channel == 0 ? "first cells" : channel == 2 ? "second x cell" : "second y cell",
                    sound.tones().stream()
                            .map(tones -> new Xy(tones.us(), tones.mhz().get(channel)))
                            .toList());
        }
        return plot.html("The first dwells, decoded from the pins.");
    }

    private static String depth(Evidence.Sound sound) {
        var plot = new Plot("Depth (µm)", "Light through the cells").include(new Xy(0, 0));
        for (Triggering mode : List.of(Triggering.SINGLE, Triggering.MULTI)) {
            plot.line(
                    mode == Triggering.MULTI ? "commanded" : "true",
                    mode.spelling() + " trigger",
                    DepthResponse.of(sound.spec(), sound.truth(), mode, DEPTH_STEPS).stream()
                            .map(point -> new Xy(point.zUm(), point.passed()))
                            .toList());
        }
        return plot.html("Power against depth, before the laser makes up for it.");
    }
}

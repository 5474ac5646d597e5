package org.holostim.twin.report;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.holostim.controller.json.Json;
import org.holostim.twin.chart.Charts;
import org.holostim.twin.chart.Numbers;
import org.holostim.twin.chart.Plot;
import org.holostim.twin.check.Evidence;
import org.holostim.twin.check.StimulusCheck;

/** Draws charts as inline SVG. */
final class Svg {
    private static final int MAX_TRACES = 8;

    private Svg() {}

    static String html(StimulusCheck stimulus) {
        return stimulus.seen().evidence().stream()
                .map(evidence -> switch (evidence) {
                    case Evidence.Pattern pattern -> pattern.ofFoci() ? Views.html(stimulus, pattern.light()) : "";
                    case Evidence.Likeness likeness -> Views.html(likeness);
                    case Evidence.Trail trail -> row(Charts.galvos(stimulus, trail));
                    case Evidence.Traces traces ->
                        row(List.of(Charts.traces("Simulated", traces, 0, MAX_TRACES), Charts.correlations(traces)));
                    case Evidence.Sound sound -> row(Charts.aods(stimulus, sound));
                })
                .collect(Collectors.joining());
    }

    private static String row(List<Plot> plots) {
        return plots.stream()
                .filter(plot -> !plot.isEmpty())
                .map(Svg::figure)
                .collect(Collectors.joining("", "<div class=\"plots\">", "</div>"));
    }

    private static String at(Plot.Scale scale, double value) {
        return Numbers.fixed(scale.at(value), 1);
    }

    private static String style(Plot.Style style) {
        return style.name().toLowerCase(Locale.ROOT);
    }

    private static String figure(Plot plot) {
        Plot.Axes axes = plot.axes(58, 12, 490, 346);
        Plot.Scale x = axes.x();
        Plot.Scale y = axes.y();
        var svg = new StringBuilder("<figure><svg class=\"plot\" viewBox=\"0 0 560 400\" role=\"img\" aria-label=\""
                + Html.text(plot.caption) + "\">");
        for (double tick : x.ticks(4)) {
            svg.append(
                    "<path class=\"grid\" d=\"M%s 12V358\"/><text x=\"%s\" y=\"374\" text-anchor=\"middle\">%s</text>"
                            .formatted(at(x, tick), at(x, tick), Json.plain(tick)));
        }
        for (double tick : y.ticks(4)) {
            svg.append(
                    "<path class=\"grid\" d=\"M58 %sH548\"/><text x=\"53\" y=\"%s\" dy=\"4\" text-anchor=\"end\">%s</text>"
                            .formatted(at(y, tick), at(y, tick), Json.plain(tick)));
        }
        svg.append(
                "<text x=\"303\" y=\"393\" text-anchor=\"middle\">%s</text><text transform=\"translate(13 185) rotate(-90)\" text-anchor=\"middle\">%s</text>"
                        .formatted(plot.xName, plot.yName));
        plot.dots.forEach(dot ->
                svg.append("<circle class=\"%s\" cx=\"%s\" cy=\"%s\" r=\"%s\"><title>#%d %s</title></circle>"
                        .formatted(
                                dot.target().passed() ? "cell" : "cell bad",
                                at(x, dot.centre().x()),
                                at(y, dot.centre().y()),
                                Numbers.fixed(Math.max(2.5, x.at(dot.radius()) - x.at(0)), 1),
                                dot.target().index(),
                                Html.text(dot.target().asked().label()))));
        plot.lines.forEach(line -> svg.append(line.points().stream()
                .map(point -> at(x, point.x()) + "," + at(y, point.y()))
                .collect(
                        Collectors.joining(" ", "<polyline class=\"" + style(line.style()) + "\" points=\"", "\"/>"))));
        plot.notes.forEach(note -> svg.append("<text class=\"note\" x=\"%s\" y=\"%s\">%s</text>"
                .formatted(at(x, note.at().x()), at(y, note.at().y()), Html.text(note.text()))));
        svg.append("</svg><figcaption>").append(Html.text(plot.caption)).append('.');
        plot.key.forEach((style, name) -> svg.append(" <span class=\"swatch ")
                .append(style(style))
                .append("\">")
                .append(name)
                .append("</span>"));
        return svg.append("</figcaption></figure>").toString();
    }
}

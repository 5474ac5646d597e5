package org.holostim.twin.report;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.holostim.controller.json.Json;

/** A chart as inline SVG. Marks are given in the data's units, and the axes are fitted to them at the end. */
final class Plot {
    /** A point of a line. */
    record Xy(double x, double y) {}

    private record Line(String style, List<Xy> points) {}

    private record Disc(String style, Xy centre, double radius, String title) {}

    private record Note(Xy at, String text) {}

    private static final double WIDTH = 560;
    private static final double HEIGHT = 400;
    private static final double LEFT = 58;
    private static final double BOTTOM = 42;
    private static final double EDGE = 12;

    private final String xName;
    private final String yName;
    private final List<Line> lines = new ArrayList<>();
    private final List<Disc> discs = new ArrayList<>();
    private final List<Note> notes = new ArrayList<>();
    private final Map<String, String> key = new LinkedHashMap<>();
    private final DoubleSummaryStatistics xs = new DoubleSummaryStatistics();
    private final DoubleSummaryStatistics ys = new DoubleSummaryStatistics();
    private boolean map;

    Plot(String xName, String yName) {
        this.xName = xName;
        this.yName = yName;
    }

    /** The sample from above: equal scales, with y downwards as in the pictures. */
    static Plot map() {
        var plot = new Plot("x (µm)", "y (µm)");
        plot.map = true;
        return plot;
    }

    /** @param style classes of the page's style sheet, which the key shows under {@code name} */
    Plot line(String style, String name, List<Xy> points) {
        points.forEach(this::include);
        lines.add(new Line(style, points));
        key.put(style, name);
        return this;
    }

    Plot disc(String style, Xy centre, double radius, String title) {
        include(new Xy(centre.x() - radius, centre.y() - radius));
        include(new Xy(centre.x() + radius, centre.y() + radius));
        discs.add(new Disc(style, centre, radius, title));
        return this;
    }

    Plot note(Xy at, String text) {
        notes.add(new Note(at, text));
        return include(at);
    }

    Plot include(Xy point) {
        xs.accept(point.x());
        ys.accept(point.y());
        return this;
    }

    /** One axis: the range of data that it shows, and where that lies on the page. */
    private record Scale(double from, double to, double start, double end) {
        static Scale around(DoubleSummaryStatistics values, double span, double start, double end) {
            double middle = (values.getMin() + values.getMax()) / 2;
            return new Scale(middle - span / 2, middle + span / 2, start, end);
        }

        String at(double value) {
            return Html.fixed(start + (value - from) / (to - from) * (end - start), 1);
        }

        DoubleStream ticks() {
            double step = Html.roundLength((to - from) / 4);
            return LongStream.rangeClosed((long) Math.ceil(from / step), (long) Math.floor(to / step))
                    .mapToDouble(i -> i * step);
        }
    }

    String html(String caption) {
        if (xs.getCount() == 0) {
            return "";
        }
        double width = WIDTH - LEFT - EDGE;
        double height = HEIGHT - BOTTOM - EDGE;
        double xSpan = 1.06 * Math.max(1e-3, xs.getMax() - xs.getMin());
        double ySpan = 1.06 * Math.max(1e-3, ys.getMax() - ys.getMin());
        double perUnit = Math.min(width / xSpan, height / ySpan);
        Scale x = Scale.around(xs, map ? width / perUnit : xSpan, LEFT, LEFT + width);
        Scale y = map
                ? Scale.around(ys, height / perUnit, EDGE, EDGE + height)
                : Scale.around(ys, ySpan, EDGE + height, EDGE);

        var svg = new StringBuilder("<figure><svg class=\"plot\" viewBox=\"0 0 560 400\" role=\"img\" aria-label=\""
                + Html.text(caption) + "\">");
        x.ticks()
                .forEach(tick -> svg.append(
                        "<path class=\"grid\" d=\"M%s 12V358\"/><text x=\"%s\" y=\"374\" text-anchor=\"middle\">%s</text>"
                                .formatted(x.at(tick), x.at(tick), Json.plain(tick))));
        y.ticks()
                .forEach(tick -> svg.append(
                        "<path class=\"grid\" d=\"M58 %sH548\"/><text x=\"53\" y=\"%s\" dy=\"4\" text-anchor=\"end\">%s</text>"
                                .formatted(y.at(tick), y.at(tick), Json.plain(tick))));
        svg.append(
                "<text x=\"303\" y=\"393\" text-anchor=\"middle\">%s</text><text transform=\"translate(13 185) rotate(-90)\" text-anchor=\"middle\">%s</text>"
                        .formatted(xName, yName));
        discs.forEach(disc -> svg.append("<circle class=\"%s\" cx=\"%s\" cy=\"%s\" r=\"%s\"><title>%s</title></circle>"
                .formatted(
                        disc.style(),
                        x.at(disc.centre().x()),
                        y.at(disc.centre().y()),
                        Html.fixed(Math.max(2.5, disc.radius() * perUnit), 1),
                        Html.text(disc.title()))));
        lines.forEach(line -> svg.append(line.points().stream()
                .map(point -> x.at(point.x()) + "," + y.at(point.y()))
                .collect(Collectors.joining(" ", "<polyline class=\"" + line.style() + "\" points=\"", "\"/>"))));
        notes.forEach(note -> svg.append("<text class=\"note\" x=\"%s\" y=\"%s\">%s</text>"
                .formatted(x.at(note.at().x()), y.at(note.at().y()), Html.text(note.text()))));
        svg.append("</svg><figcaption>").append(Html.text(caption));
        key.forEach((style, name) -> svg.append(" <span class=\"swatch ")
                .append(style)
                .append("\">")
                .append(name)
                .append("</span>"));
        return svg.append("</figcaption></figure>").toString();
    }
}

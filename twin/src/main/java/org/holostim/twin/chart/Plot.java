package org.holostim.twin.chart;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.holostim.twin.check.TargetCheck;

/** A chart, in its data's units. Whoever draws it fits the axes to the marks. */
public final class Plot {
    /** Of a mark that belongs to no target. */
    public static final int NO_TARGET = -1;

    /** A point of a line. */
    public record Xy(double x, double y) {}

    /** What a line stands for, which sets its colour. */
    public enum Style {
        COMMANDED,
        TRUE,
        RECORDED
    }

    /** Its {@code target} is an index into the stimulus's. */
    public record Series(Style style, List<Xy> points, int target) {}

    /** A target, with a radius of 0 for a dot. */
    public record Dot(Xy centre, double radius, TargetCheck target) {}

    /** Text that begins at a point. */
    public record Note(Xy at, String text, int target) {}

    /** One axis: the range of data that it shows, and where that lies on the page. */
    public record Scale(double from, double to, double start, double end) {
        public double at(double value) {
            return start + (value - from) / (to - from) * (end - start);
        }

        public double[] ticks(double count) {
            return Numbers.ticks(from, to, count);
        }
    }

    /** Both scales. */
    public record Axes(Scale x, Scale y) {}

    public final String caption;
    public final String xName;
    public final String yName;
    public final List<Series> lines = new ArrayList<>();
    public final List<Dot> dots = new ArrayList<>();
    public final List<Note> notes = new ArrayList<>();
    public final Map<Style, String> key = new LinkedHashMap<>();
    private final DoubleSummaryStatistics xs = new DoubleSummaryStatistics();
    private final DoubleSummaryStatistics ys = new DoubleSummaryStatistics();
    private boolean map;

    public Plot(String caption, String xName, String yName) {
        this.caption = caption;
        this.xName = xName;
        this.yName = yName;
    }

    /** The sample from above: equal scales, with y downwards as in the pictures. */
    static Plot map(String caption) {
        var plot = new Plot(caption, "x (µm)", "y (µm)");
        plot.map = true;
        return plot;
    }

    /** The key shows the style under this name, unless it is empty. */
    public Plot line(Style style, String name, List<Xy> points) {
        return line(style, name, points, NO_TARGET);
    }

    Plot line(Style style, String name, List<Xy> points, int target) {
        points.forEach(this::include);
        lines.add(new Series(style, points, target));
        if (!name.isEmpty()) {
            key.put(style, name);
        }
        return this;
    }

    Plot dot(Xy centre, double radius, TargetCheck target) {
        include(new Xy(centre.x() - radius, centre.y() - radius));
        dots.add(new Dot(centre, radius, target));
        return include(new Xy(centre.x() + radius, centre.y() + radius));
    }

    Plot note(Xy at, String text, int target) {
        notes.add(new Note(at, text, target));
        return include(at);
    }

    public Plot include(Xy point) {
        xs.accept(point.x());
        ys.accept(point.y());
        return this;
    }

    public boolean isEmpty() {
        return xs.getCount() == 0;
    }

    /** Fitted to a box on a page whose y runs downwards. */
    public Axes axes(double left, double top, double width, double height) {
        double xSpan = 1.06 * Math.max(1e-3, xs.getMax() - xs.getMin());
        double ySpan = 1.06 * Math.max(1e-3, ys.getMax() - ys.getMin());
        double perUnit = Math.min(width / xSpan, height / ySpan);
        return map
                ? new Axes(
                        around(xs, width / perUnit, left, left + width),
                        around(ys, height / perUnit, top, top + height))
                : new Axes(around(xs, xSpan, left, left + width), around(ys, ySpan, top + height, top));
    }

    private static Scale around(DoubleSummaryStatistics values, double span, double start, double end) {
        double middle = (values.getMin() + values.getMax()) / 2;
        return new Scale(middle - span / 2, middle + span / 2, start, end);
    }
}

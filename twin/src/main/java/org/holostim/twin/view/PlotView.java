package org.holostim.twin.view;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import javafx.scene.shape.StrokeLineJoin;
import javafx.scene.text.TextAlignment;
import org.holostim.controller.json.Json;
import org.holostim.twin.chart.Plot;
import org.holostim.twin.check.TargetCheck;

/** Draws charts side by side. */
class PlotView extends Surface {
    private static final double LEFT = 54;
    private static final double TOP = 38;
    private static final double BOTTOM = 34;

    final Model model;
    private final Function<Shown, List<Plot>> plots;
    private final String otherwise;

    /** Says {@code otherwise} for a stimulus that has no plots. */
    PlotView(Model model, Function<Shown, List<Plot>> plots, String otherwise) {
        this.model = model;
        this.plots = plots;
        this.otherwise = otherwise;
        repaintOn(model.shown, model.picked);
    }

    @Override
    void paint(double width, double height) {
        List<Plot> all = model.shown.get().map(plots).orElse(List.of()).stream()
                .filter(plot -> !plot.isEmpty())
                .toList();
        if (all.isEmpty()) {
            placeholder(otherwise);
        }
        for (int i = 0; i < all.size(); i++) {
            draw(all.get(i), i * width / all.size(), width / all.size(), height);
        }
    }

    final Plot.Axes draw(Plot plot, double left, double width, double height) {
        Plot.Axes axes = plot.axes(left + LEFT, TOP, width - LEFT - 12, height - TOP - BOTTOM);
        frame(plot, axes, left, width, height);
        int picked = model.picked.get().map(TargetCheck::index).orElse(Integer.MIN_VALUE);
        for (Plot.Series series : plot.lines) {
            pen.setStroke(series.target() == picked ? Palette.PICKED : Palette.of(series.style()));
            pen.setLineWidth(series.target() == picked ? 1.8 : 1.1);
            pen.setLineJoin(StrokeLineJoin.BEVEL);
            pen.strokePolyline(
                    series.points().stream()
                            .mapToDouble(point -> axes.x().at(point.x()))
                            .toArray(),
                    series.points().stream()
                            .mapToDouble(point -> axes.y().at(point.y()))
                            .toArray(),
                    series.points().size());
        }
        plot.dots.forEach(dot -> ring(
                axes.x().at(dot.centre().x()),
                axes.y().at(dot.centre().y()),
                radius(dot, axes),
                Palette.of(dot.target()),
                1.2));
        plot.dots.stream()
                .filter(dot -> dot.target().index() == picked)
                .forEach(dot -> picked(
                        dot.target(),
                        axes.x().at(dot.centre().x()),
                        axes.y().at(dot.centre().y()),
                        radius(dot, axes)));
        plot.notes.forEach(note -> tag(
                note.text(),
                axes.x().at(note.at().x()),
                axes.y().at(note.at().y()),
                note.target() == picked ? Palette.PICKED : Palette.MUTED));
        return axes;
    }

    private static double radius(Plot.Dot dot, Plot.Axes axes) {
        return Math.max(3, axes.x().at(dot.radius()) - axes.x().at(0));
    }

    private void frame(Plot plot, Plot.Axes axes, double left, double width, double height) {
        double bottom = height - BOTTOM;
        double across = width - LEFT - 12;
        box(left + LEFT, TOP, across, bottom - TOP, Palette.WELL);
        for (double tick : axes.x().ticks(across / 110)) {
            box(Math.rint(axes.x().at(tick)), TOP, 1, bottom - TOP, Palette.GRID);
            text(Json.plain(tick), axes.x().at(tick), bottom + 9, Palette.MUTED, TextAlignment.CENTER);
        }
        for (double tick : axes.y().ticks((bottom - TOP) / 60)) {
            box(left + LEFT, Math.rint(axes.y().at(tick)), across, 1, Palette.GRID);
            text(Json.plain(tick), left + LEFT - 5, axes.y().at(tick), Palette.MUTED, TextAlignment.RIGHT);
        }
        text(plot.caption, left + 12, 12, Palette.TEXT, TextAlignment.LEFT);
        text(plot.xName, left + LEFT + across / 2, height - 10, Palette.MUTED, TextAlignment.CENTER);
        double x = left + 12;
        for (Map.Entry<Plot.Style, String> entry : plot.key.entrySet()) {
            box(x, 27, 9, 2, Palette.of(entry.getKey()));
            text(entry.getValue(), x + 12, 27, Palette.MUTED, TextAlignment.LEFT);
            x += widthOf(entry.getValue()) + 20;
        }
        pen.save();
        pen.translate(left + 11, (TOP + bottom) / 2);
        pen.rotate(-90);
        text(plot.yName, 0, 0, Palette.MUTED, TextAlignment.CENTER);
        pen.restore();
    }
}

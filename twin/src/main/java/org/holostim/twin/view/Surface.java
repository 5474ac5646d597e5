package org.holostim.twin.view;

import java.util.Comparator;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import javafx.beans.value.ObservableValue;
import javafx.geometry.Point2D;
import javafx.geometry.VPos;
import javafx.scene.canvas.Canvas;
import javafx.scene.canvas.GraphicsContext;
import javafx.scene.image.PixelFormat;
import javafx.scene.image.WritableImage;
import javafx.scene.input.MouseEvent;
import javafx.scene.layout.Region;
import javafx.scene.paint.Color;
import javafx.scene.text.Text;
import javafx.scene.text.TextAlignment;
import org.holostim.twin.chart.Numbers;
import org.holostim.twin.check.Stray;
import org.holostim.twin.check.TargetCheck;

/** A canvas that fills its place, and is painted at most once a frame. */
abstract class Surface extends Region {
    /** How near a click must be to what it picks. */
    static final double PICK_PIXELS = 12;

    private final Canvas canvas = new Canvas();
    final GraphicsContext pen = canvas.getGraphicsContext2D();
    private boolean stale = true;

    Surface() {
        getChildren().add(canvas);
        canvas.setManaged(false);
        setMinSize(40, 40);
    }

    abstract void paint(double width, double height);

    final void repaint() {
        stale = true;
        setNeedsLayout(true);
    }

    final void repaintOn(ObservableValue<?>... causes) {
        for (ObservableValue<?> cause : causes) {
            cause.addListener((_, _, _) -> repaint());
        }
    }

    @Override
    protected final void layoutChildren() {
        if (stale || canvas.getWidth() != getWidth() || canvas.getHeight() != getHeight()) {
            stale = false;
            canvas.setWidth(getWidth());
            canvas.setHeight(getHeight());
            pen.setFill(Palette.PANEL);
            pen.fillRect(0, 0, getWidth(), getHeight());
            pen.save();
            pen.setFont(Palette.SMALL);
            pen.setTextBaseline(VPos.CENTER);
            if (getWidth() >= 40 && getHeight() >= 40) {
                paint(getWidth(), getHeight());
            }
            pen.restore();
        }
    }

    final void text(String text, double x, double y, Color colour, TextAlignment alignment) {
        pen.setFill(colour);
        pen.setTextAlign(alignment);
        pen.fillText(Words.line(text), x, y);
    }

    final double widthOf(String text) {
        var shape = new Text(Words.line(text));
        shape.setFont(Palette.SMALL);
        return shape.getLayoutBounds().getWidth();
    }

    /** Text on a dark ground, kept within the canvas. */
    final void tag(String text, double x, double y, Color colour) {
        double width = widthOf(text);
        double left = Math.max(4, Math.min(x, getWidth() - width - 6));
        pen.setFill(Palette.faint(Palette.WELL, 0.75));
        pen.fillRect(left - 3, y - 8, width + 6, 16);
        text(text, left, y, colour, TextAlignment.LEFT);
    }

    final void line(double x1, double y1, double x2, double y2, Color colour, double width) {
        pen.setStroke(colour);
        pen.setLineWidth(width);
        pen.strokeLine(x1, y1, x2, y2);
    }

    final void box(double x, double y, double width, double height, Color colour) {
        pen.setFill(colour);
        pen.fillRect(x, y, width, height);
    }

    final void ring(double x, double y, double radius, Color colour, double width) {
        pen.setStroke(colour);
        pen.setLineWidth(width);
        pen.strokeOval(x - radius, y - radius, 2 * radius, 2 * radius);
    }

    final void dot(double x, double y, double radius, Color colour) {
        pen.setFill(colour);
        pen.fillOval(x - radius, y - radius, 2 * radius, 2 * radius);
    }

    /** One that is too weak to matter is small and faint. */
    final void stray(Stray stray, Shown shown, Point2D at) {
        pen.setGlobalAlpha(shown.matters(stray) ? 1 : 0.6);
        stray(stray.kind(), at.getX(), at.getY(), shown.matters(stray) ? 5.5 : 3);
        pen.setGlobalAlpha(1);
    }

    /** A diamond for a ghost or a replica, and a cross for the zero order. */
    final void stray(Stray.Kind kind, double x, double y, double radius) {
        if (kind != Stray.Kind.ZERO_ORDER) {
            pen.setStroke(Palette.GHOST);
            pen.setLineWidth(1.3);
            pen.strokePolygon(
                    new double[] {x - radius, x, x + radius, x}, new double[] {y, y - radius, y, y + radius}, 4);
        } else {
            line(x - radius, y - radius, x + radius, y + radius, Palette.WARNING, 1.5);
            line(x - radius, y + radius, x + radius, y - radius, Palette.WARNING, 1.5);
        }
    }

    /** The one look that the picked target has in every view. */
    final void picked(TargetCheck target, double x, double y, double radius) {
        ring(x, y, radius + 4, Palette.PICKED, 2);
        tag(Words.name(target), x + radius + 11, y - radius - 8, Palette.PICKED);
    }

    /** At the bottom left. */
    final void scaleBar(double pixelsPerUm) {
        double um = Numbers.roundLength(getWidth() / 4 / pixelsPerUm);
        box(12, getHeight() - 12, um * pixelsPerUm, 3, Palette.TEXT);
        tag(Numbers.brief(um) + " µm", 12, getHeight() - 22, Palette.TEXT);
    }

    /** Of opaque pixels, row by row. */
    static WritableImage imageOf(int[] argb, int width, int height) {
        var image = new WritableImage(width, height);
        image.getPixelWriter().setPixels(0, 0, width, height, PixelFormat.getIntArgbPreInstance(), argb, 0, width);
        return image;
    }

    final void placeholder(String words) {
        text(words, getWidth() / 2, getHeight() / 2, Palette.MUTED, TextAlignment.CENTER);
    }

    /** The target whose mark is nearest to a click, if any is near. */
    static Optional<TargetCheck> under(
            MouseEvent click, Stream<TargetCheck> targets, Function<TargetCheck, Point2D> place) {
        ToDoubleFunction<TargetCheck> pixels = target -> place.apply(target).distance(click.getX(), click.getY());
        return targets.min(Comparator.comparingDouble(pixels))
                .filter(target -> pixels.applyAsDouble(target) < PICK_PIXELS);
    }
}

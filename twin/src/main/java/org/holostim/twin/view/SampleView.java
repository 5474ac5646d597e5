package org.holostim.twin.view;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import javafx.beans.property.DoubleProperty;
import javafx.beans.property.SimpleDoubleProperty;
import javafx.geometry.Point2D;
import javafx.scene.paint.Color;
import javafx.scene.text.TextAlignment;
import org.holostim.controller.internal.imaged.ImagedField;
import org.holostim.drivers.rig.KeepOut;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.twin.chart.Numbers;
import org.holostim.twin.check.Stray;
import org.holostim.twin.check.TargetCheck;

/** The sample in 3D. It is a parallel projection on a canvas, so it needs no 3D support, and its scale bar is true everywhere. */
final class SampleView extends Surface {
    private static final int MAX_STEMS = 40;

    /** Keep-out volumes within this distance of the light are taken into the view. */
    private static final double NEAR_UM = 120;

    private final Model model;
    final DoubleProperty yawDeg = new SimpleDoubleProperty();
    final DoubleProperty pitchDeg = new SimpleDoubleProperty();
    private Bounds3 bounds = Bounds3.around(List.of());
    private Optional<Underlay> underlay = Optional.empty();
    private double gridUm = 50;
    private double fittedWidthUm = 1;
    private double fittedHeightUm = 1;
    private double zoom = 1;
    private double pixelsPerUm = 1;
    private Point2D dragged = Point2D.ZERO;

    SampleView(Model model) {
        this.model = model;
        setId("sample");
        look(28, 24);
        repaintOn(model.shown, model.picked, model.depthUm, yawDeg, pitchDeg);
        model.shown.addListener((_, _, shown) -> shown.ifPresent(this::fit));
        setOnMousePressed(press -> dragged = new Point2D(press.getX(), press.getY()));
        setOnMouseDragged(drag -> {
            turn(0.5 * (dragged.getX() - drag.getX()), 0.5 * (drag.getY() - dragged.getY()));
            dragged = new Point2D(drag.getX(), drag.getY());
        });
        setOnMouseClicked(click -> model.shown
                .get()
                .filter(_ -> click.isStillSincePress())
                .flatMap(shown -> under(
                        click,
                        shown.check().targets().stream(),
                        target -> onPage(target.asked().at())))
                .ifPresent(target -> model.picked.set(Optional.of(target))));
        setOnScroll(scroll -> {
            zoom = Math.clamp(zoom * Math.pow(1.004, scroll.getDeltaY()), 0.5, 20);
            repaint();
        });
    }

    /** Lays an image on the deepest plane, and turns to look down on it. */
    void lay(ImagedField field) {
        underlay = Optional.of(new Underlay(field));
        look(0, 90);
    }

    /** A pitch of 90° looks down from the objective. */
    void look(double yaw, double pitch) {
        zoom = 1;
        yawDeg.set(yaw);
        pitchDeg.set(pitch);
        measure();
    }

    /** Not while it is turned by hand, when a changing scale would make it pulse. */
    private void measure() {
        List<SamplePoint> corners = bounds.corners().map(this::turned).toList();
        fittedWidthUm = 2 * corners.stream().mapToDouble(SamplePoint::xUm).max().orElseThrow();
        fittedHeightUm =
                2 * corners.stream().mapToDouble(SamplePoint::yUm).max().orElseThrow();
        repaint();
    }

    void turn(double yaw, double pitch) {
        yawDeg.set(Math.IEEEremainder(yawDeg.get() + yaw, 360));
        pitchDeg.set(Math.clamp(pitchDeg.get() + pitch, 0, 90));
    }

    private void fit(Shown shown) {
        Bounds3 light = Bounds3.of(shown.check());
        Bounds3 near = light.grown(NEAR_UM);
        List<SamplePoint> points = new ArrayList<>(List.of(light.low(), light.high()));
        shown.strays().stream()
                .filter(shown::matters)
                .map(Stray::at)
                .filter(at -> near.clamp(at).equals(at))
                .forEach(points::add);
        for (KeepOut volume : shown.rig().keepOuts()) {
            Bounds3 box = Bounds3.of(volume);
            SamplePoint nearest = box.clamp(light.centre());
            if (near.clamp(nearest).equals(nearest)) {
                points.addAll(List.of(near.clamp(box.low()), near.clamp(box.high())));
            }
        }
        Bounds3 all = Bounds3.around(points);
        gridUm = Numbers.roundLength(Math.max(all.widthUm(), all.heightUm()) / 4);
        bounds = all.rounded(gridUm);
        measure();
    }

    /** To the right, downwards, and towards the viewer, in µm from the middle of the view. */
    private SamplePoint turned(SamplePoint at) {
        SamplePoint middle = bounds.centre();
        SamplePoint p = at.plus(-middle.xUm(), -middle.yUm(), -middle.zUm()).turned(yawDeg.get(), 1);
        double sin = Math.sin(Math.toRadians(pitchDeg.get()));
        double cos = Math.cos(Math.toRadians(pitchDeg.get()));
        return new SamplePoint(p.xUm(), p.yUm() * sin + p.zUm() * cos, p.yUm() * cos - p.zUm() * sin);
    }

    Point2D onPage(SamplePoint at) {
        SamplePoint p = turned(at);
        return new Point2D(getWidth() / 2 - 8 + pixelsPerUm * p.xUm(), getHeight() / 2 - 10 + pixelsPerUm * p.yUm());
    }

    @Override
    void paint(double width, double height) {
        box(0, 0, width, height, Palette.WELL);
        Shown shown = model.shown.get().orElse(null);
        if (shown == null) {
            return;
        }
        pixelsPerUm = zoom * Math.min((width - 130) / fittedWidthUm, (height - 62) / fittedHeightUm);
        underlay.ifPresent(image -> image.paint(pen, bounds, this::onPage));
        frame();
        level(
                bounds,
                bounds.clamp(new SamplePoint(0, 0, model.depthUm.get())).zUm(),
                Palette.faint(Palette.ASKED, 0.07),
                Palette.faint(Palette.ASKED, 0.3));
        shown.rig().keepOuts().forEach(this::keepOut);
        shown.check().targets().stream()
                .sorted(Comparator.comparing((TargetCheck target) -> !target.passed())
                        .thenComparingDouble(
                                target -> turned(target.asked().at()).zUm()))
                .forEach(target -> target(target, shown));
        shown.strays().forEach(stray -> stray(stray, shown, onPage(stray.at())));
        model.picked.get().ifPresent(target -> {
            Point2D at = onPage(target.asked().at());
            edge(target.asked().at(), floor(target.asked().at()), Palette.faint(Palette.PICKED, 0.6));
            picked(target, at.getX(), at.getY(), 5);
        });
        scaleBar(pixelsPerUm);
        key(shown);
    }

    private SamplePoint floor(SamplePoint at) {
        return new SamplePoint(at.xUm(), at.yUm(), bounds.high().zUm());
    }

    private void edge(SamplePoint from, SamplePoint to, Color colour) {
        Point2D a = onPage(from);
        Point2D b = onPage(to);
        line(a.getX(), a.getY(), b.getX(), b.getY(), colour, 1);
    }

    /** A grid on the deepest plane, and an axis along each of the outermost edges. */
    private void frame() {
        SamplePoint low = floor(bounds.low());
        SamplePoint high = bounds.high();
        for (double um = 0; um <= high.xUm() - low.xUm() + 1e-6; um += gridUm) {
            edge(low.plus(um, 0, 0), low.plus(um, high.yUm() - low.yUm(), 0), Palette.GRID);
        }
        for (double um = 0; um <= high.yUm() - low.yUm() + 1e-6; um += gridUm) {
            edge(low.plus(0, um, 0), low.plus(high.xUm() - low.xUm(), um, 0), Palette.GRID);
        }
        wires(bounds, Palette.GRID);
        double front = Math.cos(Math.toRadians(yawDeg.get())) >= 0 ? 1 : 0;
        double side = Math.sin(Math.toRadians(yawDeg.get())) > 0 ? 1 : 0;
        axis("x", bounds.corner(0, front, 1), bounds.corner(1, front, 1), SamplePoint::xUm);
        axis("y", bounds.corner(side, 0, 1), bounds.corner(side, 1, 1), SamplePoint::yUm);
        axis("z", bounds.corner(1 - side, front, 0), bounds.corner(1 - side, front, 1), SamplePoint::zUm);
    }

    private void axis(String name, SamplePoint from, SamplePoint to, ToDoubleFunction<SamplePoint> um) {
        Point2D a = onPage(from);
        Point2D b = onPage(to);
        if (a.distance(b) < 30) {
            return;
        }
        edge(from, to, Palette.MUTED);
        Point2D out = new Point2D(a.getY() - b.getY(), b.getX() - a.getX()).normalize();
        out = out.dotProduct(a.midpoint(b).subtract(getWidth() / 2, getHeight() / 2)) < -1 ? out.multiply(-1) : out;
        double first = um.applyAsDouble(from);
        double span = um.applyAsDouble(to) - first;
        for (double tick : Numbers.ticks(first + 0.08 * span, first + 0.92 * span, a.distance(b) / 80)) {
            Point2D at = a.interpolate(b, (tick - first) / span);
            line(at.getX(), at.getY(), at.getX() + 3 * out.getX(), at.getY() + 3 * out.getY(), Palette.MUTED, 1);
            text(
                    Numbers.brief(tick),
                    at.getX() + 19 * out.getX(),
                    at.getY() + 12 * out.getY(),
                    Palette.MUTED,
                    TextAlignment.CENTER);
        }
        text(
                name,
                a.midpoint(b).getX() + 42 * out.getX(),
                a.midpoint(b).getY() + 27 * out.getY(),
                Palette.TEXT,
                TextAlignment.CENTER);
    }

    private void wires(Bounds3 box, Color colour) {
        for (int a = 0; a < 2; a++) {
            for (int b = 0; b < 2; b++) {
                edge(box.corner(0, a, b), box.corner(1, a, b), colour);
                edge(box.corner(a, 0, b), box.corner(a, 1, b), colour);
                edge(box.corner(a, b, 0), box.corner(a, b, 1), colour);
            }
        }
    }

    private void level(Bounds3 box, double zUm, Color fill, Color outline) {
        List<Point2D> corners = Stream.of(
                        box.corner(0, 0, 0), box.corner(1, 0, 0), box.corner(1, 1, 0), box.corner(0, 1, 0))
                .map(at -> onPage(new SamplePoint(at.xUm(), at.yUm(), zUm)))
                .toList();
        double[] x = corners.stream().mapToDouble(Point2D::getX).toArray();
        double[] y = corners.stream().mapToDouble(Point2D::getY).toArray();
        pen.setFill(fill);
        pen.fillPolygon(x, y, 4);
        pen.setStroke(outline);
        pen.setLineWidth(1);
        pen.strokePolygon(x, y, 4);
    }

    private void keepOut(KeepOut volume) {
        Bounds3 whole = Bounds3.of(volume);
        var part = new Bounds3(bounds.clamp(whole.low()), bounds.clamp(whole.high()));
        if (!whole.clamp(part.centre()).equals(part.centre())) {
            return;
        }
        Color fill = Palette.faint(Palette.FAIL, 0.13);
        Color outline = Palette.faint(Palette.FAIL, 0.55);
        Point2D top;
        if (volume instanceof KeepOut.Sphere sphere) {
            Point2D at = onPage(sphere.centre());
            dot(at.getX(), at.getY(), sphere.radiusUm() * pixelsPerUm, fill);
            ring(at.getX(), at.getY(), sphere.radiusUm() * pixelsPerUm, outline, 1);
            top = at.subtract(0, sphere.radiusUm() * pixelsPerUm);
        } else {
            level(part, part.low().zUm(), fill, outline);
            level(part, part.high().zUm(), fill, outline);
            wires(part, outline);
            // The middle of a long volume is often behind the targets.
            top = part.corners()
                    .map(this::onPage)
                    .min(Comparator.comparingDouble(Point2D::getY))
                    .orElseThrow();
        }
        text(volume.name(), top.getX(), top.getY() - 9, Palette.FAIL, TextAlignment.CENTER);
    }

    private void target(TargetCheck target, Shown shown) {
        int count = shown.check().targets().size();
        Point2D asked = onPage(target.asked().at());
        Point2D came = onPage(target.deliveredAt());
        double nearness = Math.clamp(
                0.5 + turned(target.asked().at()).zUm() / bounds.low().distanceUm(bounds.high()), 0, 1);
        double opacity = target.passed() ? 0.4 + 0.6 * nearness : 1;
        double radius = (count > 1000 ? 2 : count > 100 ? 3.2 : 4.6) * (0.75 + 0.5 * nearness);
        if (count <= MAX_STEMS) {
            edge(target.asked().at(), floor(target.asked().at()), Palette.faint(Palette.MUTED, 0.35));
        }
        if (target.asked().shape().isPresent()) {
            level(
                    Bounds3.around(target.asked().corners()),
                    target.asked().at().zUm(),
                    Palette.faint(Palette.DELIVERED, 0.15),
                    Palette.of(target));
        }
        if (!target.passed()) {
            edge(target.asked().at(), target.deliveredAt(), Palette.FAIL);
        }
        if (count <= 1000 || !target.passed()) {
            ring(
                    asked.getX(),
                    asked.getY(),
                    radius,
                    Palette.faint(Palette.of(target), opacity),
                    target.passed() ? 1.1 : 2);
        }
        if (target.asked().isLit()
                && target.deliveredMw() > 0.02 * target.asked().powerMw()) {
            dot(came.getX(), came.getY(), 0.52 * radius, Palette.faint(Palette.DELIVERED, opacity));
        }
    }

    private void key(Shown shown) {
        double x = getWidth() - 104;
        ring(x, 14, 4, Palette.ASKED, 1.2);
        dot(x, 29, 2.6, Palette.DELIVERED);
        stray(Stray.Kind.GHOST, x, 44, 4);
        stray(Stray.Kind.ZERO_ORDER, x, 59, 3);
        List<String> names = new ArrayList<>(List.of("asked", "delivered", "ghost, replica", "zero order"));
        if (!shown.rig().keepOuts().isEmpty()) {
            box(x - 4, 70, 8, 8, Palette.faint(Palette.FAIL, 0.5));
            names.add("keep-out");
        }
        for (int i = 0; i < names.size(); i++) {
            text(names.get(i), x + 11, 14 + 15 * i, Palette.MUTED, TextAlignment.LEFT);
        }
    }
}

package org.holostim.twin.view;

import java.util.Optional;
import javafx.geometry.Point2D;
import javafx.scene.image.WritableImage;
import javafx.scene.input.MouseEvent;
import javafx.scene.paint.Color;
import org.holostim.drivers.rig.KeepOut;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.sim.optics.Picture;
import org.holostim.twin.chart.ColourMap;
import org.holostim.twin.chart.Numbers;
import org.holostim.twin.chart.Slicer;
import org.holostim.twin.check.TargetCheck;
import org.jspecify.annotations.Nullable;

/** One slice of the signal, with the asked places on it. Drag to pan, scroll to zoom, and click to pick or to move the other slice. */
final class SliceView extends Surface {
    private final Model model;
    private final Slices slices;
    private final boolean upright;
    private Optional<Slicer.Slice> slice = Optional.empty();
    private @Nullable WritableImage image;
    private Point2D dragged = Point2D.ZERO;

    SliceView(Model model, Slices slices, boolean upright) {
        this.model = model;
        this.slices = slices;
        this.upright = upright;
        setId(upright ? "xz" : "xy");
        setPrefWidth(100);
        repaintOn(model.picked, model.depthUm, slices.centre, slices.umPerPixel, slices.sectionYUm);
        slices.logarithmic.addListener((_, _, _) -> set(slice));
        setOnMousePressed(press -> dragged = new Point2D(press.getX(), press.getY()));
        setOnMouseDragged(drag -> {
            slices.view(
                    inSample(
                            dragged.getX() - drag.getX() + getWidth() / 2,
                            dragged.getY() - drag.getY() + getHeight() / 2),
                    slices.umPerPixel.get());
            dragged = new Point2D(drag.getX(), drag.getY());
        });
        setOnScroll(scroll -> {
            double factor = Math.pow(1.006, -scroll.getDeltaY());
            slices.view(
                    inSample(
                            scroll.getX() + factor * (getWidth() / 2 - scroll.getX()),
                            scroll.getY() + factor * (getHeight() / 2 - scroll.getY())),
                    factor * slices.umPerPixel.get());
        });
        setOnMouseClicked(this::clicked);
    }

    private void clicked(MouseEvent click) {
        if (click.isStillSincePress()) {
            model.shown
                    .get()
                    .flatMap(shown -> under(
                            click,
                            shown.check().targets().stream(),
                            target -> onPage(target.asked().at())))
                    .ifPresentOrElse(
                            target -> model.picked.set(Optional.of(target)),
                            () -> (upright ? model.depthUm : slices.sectionYUm)
                                    .set(down(inSample(click.getX(), click.getY()))));
        }
    }

    private double down(SamplePoint at) {
        return upright ? at.zUm() : at.yUm();
    }

    /** How far a place is from this slice's plane. */
    private double awayUm(SamplePoint at) {
        return Math.abs(upright ? at.yUm() - slices.sectionYUm.get() : at.zUm() - model.depthUm.get());
    }

    private SamplePoint inSample(double x, double y) {
        double downUm = (y - getHeight() / 2) * slices.umPerPixel.get();
        return slices.centre
                .get()
                .plus((x - getWidth() / 2) * slices.umPerPixel.get(), upright ? 0 : downUm, upright ? downUm : 0);
    }

    private Point2D onPage(SamplePoint at) {
        return new Point2D(
                getWidth() / 2 + (at.xUm() - slices.centre.get().xUm()) / slices.umPerPixel.get(),
                getHeight() / 2 + (down(at) - down(slices.centre.get())) / slices.umPerPixel.get());
    }

    /** What it shows now, in no more than so many samples a side. */
    Slicer.Plane plane(int samples) {
        double pixels = Math.max(1, Math.max(getWidth(), getHeight()) / samples);
        SamplePoint middle = slices.centre.get();
        return new Slicer.Plane(
                new SamplePoint(
                        middle.xUm(),
                        upright ? slices.sectionYUm.get() : middle.yUm(),
                        upright ? middle.zUm() : model.depthUm.get()),
                upright,
                (int) (getWidth() / pixels) + 1,
                (int) (getHeight() / pixels) + 1,
                pixels * slices.umPerPixel.get());
    }

    Optional<Slicer.Slice> slice() {
        return slice;
    }

    void set(Optional<Slicer.Slice> next) {
        slice = next;
        image = next.map(some -> coloured(some.signal(), slices.logarithmic.get()))
                .orElse(null);
        repaint();
    }

    private static WritableImage coloured(Picture signal, boolean logarithmic) {
        int[] argb = new int[signal.width() * signal.height()];
        for (int i = 0; i < argb.length; i++) {
            double value = signal.at(i % signal.width(), i / signal.width());
            argb[i] = ColourMap.argb(logarithmic ? 1 + Math.log10(value) / Slices.DECADES : value);
        }
        return imageOf(argb, signal.width(), signal.height());
    }

    @Override
    void paint(double width, double height) {
        box(0, 0, width, height, ColourBar.colour(0));
        Shown shown = model.shown.get().orElse(null);
        if (shown == null) {
            return;
        }
        double perUm = 1 / slices.umPerPixel.get();
        slice.ifPresent(some -> {
            Point2D middle = onPage(some.plane().centre());
            double across = some.plane().columns() * some.plane().stepUm() * perUm;
            double along = some.plane().rows() * some.plane().stepUm() * perUm;
            pen.drawImage(image, middle.getX() - across / 2, middle.getY() - along / 2, across, along);
        });
        double other = onPage(new SamplePoint(0, slices.sectionYUm.get(), model.depthUm.get()))
                .getY();
        box(0, other, 12, 1, Palette.TEXT);
        box(width - 12, other, 12, 1, Palette.TEXT);
        shown.rig().keepOuts().forEach(volume -> keepOut(volume, perUm));
        marks(shown, perUm);
        tag(
                (upright
                                ? "xz at y = " + Numbers.fixed(slices.sectionYUm.get(), 1)
                                : "xy at z = " + Numbers.fixed(model.depthUm.get(), 1))
                        + " µm",
                8,
                12,
                Palette.TEXT);
        slice.ifPresent(some -> tag(some.method(), width, height - 12, Palette.MUTED));
        tag(upright ? "x →  z ↓" : "x →  y ↓", width, 12, Palette.MUTED);
        scaleBar(perUm);
    }

    /** Those that are well off the plane are faint, since their light is not in it. */
    private void marks(Shown shown, double perUm) {
        double nearUm = Math.max(3, (upright ? 5 : 18) / perUm);
        boolean crowded = shown.check().targets().size() > 400;
        for (TargetCheck target : shown.check().targets()) {
            Point2D at = onPage(target.asked().at());
            boolean near = awayUm(target.asked().at()) < nearUm;
            if (target.asked().pixels() == 0 && (near || !crowded)) {
                ring(
                        at.getX(),
                        at.getY(),
                        near ? Math.max(crowded ? 3 : 7, shown.radiusUm(target) * perUm) : 2.5,
                        Palette.faint(Palette.of(target), near ? 0.9 : 0.3),
                        1);
            }
        }
        shown.strays().stream()
                .filter(stray -> awayUm(stray.at()) < nearUm)
                .forEach(stray -> stray(stray, shown, onPage(stray.at())));
        model.picked
                .get()
                .filter(target -> target.asked().pixels() == 0)
                .ifPresent(target -> picked(
                        target,
                        onPage(target.asked().at()).getX(),
                        onPage(target.asked().at()).getY(),
                        Math.max(7, shown.radiusUm(target) * perUm)));
    }

    /** Where the plane cuts it. */
    private void keepOut(KeepOut volume, double perUm) {
        Color colour = Palette.faint(Palette.FAIL, 0.7);
        switch (volume) {
            case KeepOut.Sphere sphere
            when awayUm(sphere.centre()) < sphere.radiusUm() ->
                ring(
                        onPage(sphere.centre()).getX(),
                        onPage(sphere.centre()).getY(),
                        perUm * Math.sqrt(Math.pow(sphere.radiusUm(), 2) - Math.pow(awayUm(sphere.centre()), 2)),
                        colour,
                        1);
            case KeepOut.Box box
            when awayUm(Bounds3.of(box).clamp(new SamplePoint(0, slices.sectionYUm.get(), model.depthUm.get())))
                    == 0 -> {
                Point2D from = onPage(box.min());
                Point2D size = onPage(box.max()).subtract(from);
                pen.setStroke(colour);
                pen.setLineWidth(1);
                pen.strokeRect(from.getX(), from.getY(), size.getX(), size.getY());
            }
            default -> {}
        }
    }
}

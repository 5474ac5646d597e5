package org.holostim.twin.view;

import java.awt.image.BufferedImage;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import javafx.geometry.Point2D;
import javafx.scene.canvas.GraphicsContext;
import javafx.scene.image.Image;
import javafx.scene.paint.Color;
import org.holostim.controller.internal.imaged.ImagedField;
import org.holostim.drivers.rig.SamplePoint;

/** Draws the lab's own image and the outlines of its cells on a level plane of the sample. */
final class Underlay {
    private static final Color OUTLINE = Palette.faint(Palette.PASS, 0.75);
    private static final double MARK_UM = 2;

    private final ImagedField field;
    private final Optional<Image> image;

    Underlay(ImagedField field) {
        this.field = field;
        image = field.image().map(ImagedField.Image::greys).map(Underlay::converted);
    }

    private static Image converted(BufferedImage greys) {
        return Surface.imageOf(
                greys.getRGB(0, 0, greys.getWidth(), greys.getHeight(), null, 0, greys.getWidth()),
                greys.getWidth(),
                greys.getHeight());
    }

    /** The projection must be a parallel one, so that three points place the whole plane. */
    void paint(GraphicsContext pen, Bounds3 within, Function<SamplePoint, Point2D> onPage) {
        double zUm = within.high().zUm();
        Point2D origin = onPage.apply(new SamplePoint(0, 0, zUm));
        Point2D alongX = onPage.apply(new SamplePoint(1, 0, zUm)).subtract(origin);
        Point2D alongY = onPage.apply(new SamplePoint(0, 1, zUm)).subtract(origin);
        if (Math.abs(alongX.crossProduct(alongY).getZ()) < 1e-6) {
            return;
        }
        pen.save();
        pen.transform(alongX.getX(), alongX.getY(), alongY.getX(), alongY.getY(), origin.getX(), origin.getY());
        pen.beginPath();
        pen.rect(
                within.low().xUm(),
                within.low().yUm(),
                within.high().xUm() - within.low().xUm(),
                within.high().yUm() - within.low().yUm());
        pen.clip();
        field.image()
                .map(ImagedField.Image::placeUm)
                .ifPresent(place -> pen.drawImage(
                        image.orElseThrow(), place.getX(), place.getY(), place.getWidth(), place.getHeight()));
        pen.setStroke(OUTLINE);
        pen.setLineWidth(1 / Math.max(alongX.magnitude(), alongY.magnitude()));
        field.cells().forEach(cell -> outline(pen, cell));
        pen.restore();
    }

    /** A cell with no outline gets a small square, which claims no size for it. */
    private static void outline(GraphicsContext pen, ImagedField.Cell cell) {
        List<SamplePoint> corners = cell.outline();
        if (corners.isEmpty()) {
            pen.strokeRect(cell.centre().xUm() - MARK_UM / 2, cell.centre().yUm() - MARK_UM / 2, MARK_UM, MARK_UM);
        } else {
            pen.strokePolygon(
                    corners.stream().mapToDouble(SamplePoint::xUm).toArray(),
                    corners.stream().mapToDouble(SamplePoint::yUm).toArray(),
                    corners.size());
        }
    }
}

package org.holostim.controller.targets;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.Shape;
import java.awt.geom.AffineTransform;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Line2D;
import java.awt.geom.Path2D;
import java.awt.geom.Point2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.stack.Stack;
import org.holostim.drivers.rig.FieldMap;
import org.holostim.drivers.rig.KeepOut;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;

/** Draws targets from above, over their image, with the SLM's reach and the keep-out volumes. All of it is in the image's µm. */
final class Preview {
    static final int SIDE_PX = 1000;
    static final int MARGIN_PX = 60;
    static final Color USABLE = new Color(0x00E676);
    static final Color REFUSED = new Color(0xFF4081);
    static final Color REACH = new Color(0x40C4FF);
    static final Color KEEP_OUT = new Color(0xFFAB00);

    private static final Color PAPER = new Color(0x181818);
    private static final int MAX_LABELLED = 200;
    private static final int MAX_LABEL_LENGTH = 16;
    private static final double MARK_RADIUS_PX = 7;
    private static final int STEPS_A_SIDE = 16;

    /** A picture and where it lies. */
    record Backdrop(Stack picture, Rectangle2D outlineUm) {}

    private final BufferedImage image = new BufferedImage(SIDE_PX, SIDE_PX, BufferedImage.TYPE_INT_RGB);
    private final Graphics2D pen = image.createGraphics();
    private final AffineTransform toPixels = new AffineTransform();
    private final boolean hasFont;

    private Preview(Rectangle2D shownUm) {
        double scale = (SIDE_PX - 2.0 * MARGIN_PX) / Math.max(shownUm.getWidth(), shownUm.getHeight());
        toPixels.translate(SIDE_PX / 2.0, SIDE_PX / 2.0);
        toPixels.scale(scale, scale);
        toPixels.translate(-shownUm.getCenterX(), -shownUm.getCenterY());
        pen.setColor(PAPER);
        pen.fillRect(0, 0, SIDE_PX, SIDE_PX);
        pen.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
        pen.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
        pen.setStroke(new BasicStroke(3));
        hasFont = findFont();
    }

    /** A server may have no fonts at all, and Java then throws an Error. */
    private boolean findFont() {
        try {
            pen.setFont(new Font(Font.SANS_SERIF, Font.PLAIN, 13));
            return pen.getFontMetrics().getHeight() > 0;
        } catch (RuntimeException | LinkageError | InternalError _) {
            return false;
        }
    }

    static BufferedImage draw(List<Target> targets, Optional<Backdrop> backdrop, Rig rig, Consumer<String> notes) {
        Reach reach = Reach.of(rig.slm(), rig.optics());
        FieldMap map = rig.map(Steering.SLM);
        Shape reachUm = outline(reach, map);
        Rectangle2D shownUm = reachUm.getBounds2D();
        targets.forEach(target -> shownUm.add(target.at().xUm(), target.at().yUm()));
        backdrop.ifPresent(picture -> shownUm.add(picture.outlineUm()));

        var preview = new Preview(shownUm);
        if (!preview.hasFont) {
            notes.accept("is drawn with no text, since this computer has no fonts");
        }
        backdrop.ifPresent(preview::paint);
        preview.stroke(reachUm, REACH);
        // A vessel may run on through the scales and the key.
        preview.pen.setClip(MARGIN_PX - 10, MARGIN_PX - 10, SIDE_PX - 2 * MARGIN_PX + 20, SIDE_PX - 2 * MARGIN_PX + 20);
        rig.keepOuts().forEach(preview::paint);
        preview.pen.setClip(null);
        for (Target target : targets) {
            boolean usable = reach.holds(map.sent(target.at()))
                    && rig.keepOuts().stream().allMatch(volume -> volume.depthUm(target.at()) < 0);
            preview.mark(target, usable, targets.size() <= MAX_LABELLED);
        }
        preview.frame(shownUm);
        preview.pen.dispose();
        return preview.image;
    }

    /** The reach is a square in what the SLM is sent, which its calibration turns and bends. */
    private static Shape outline(Reach reach, FieldMap map) {
        var path = new Path2D.Double();
        for (int step = 0; step < 4 * STEPS_A_SIDE; step++) {
            double angle = Math.TAU * step / (4 * STEPS_A_SIDE);
            double radiusUm = reach.lateralUm() / Math.max(Math.abs(Math.cos(angle)), Math.abs(Math.sin(angle)));
            SamplePoint at = map.imaged(new SamplePoint(radiusUm * Math.cos(angle), radiusUm * Math.sin(angle), 0));
            if (step == 0) {
                path.moveTo(at.xUm(), at.yUm());
            } else {
                path.lineTo(at.xUm(), at.yUm());
            }
        }
        path.closePath();
        return path;
    }

    private void paint(Backdrop backdrop) {
        Rectangle2D place =
                toPixels.createTransformedShape(backdrop.outlineUm()).getBounds2D();
        BufferedImage greys =
                Projection.of(backdrop.picture(), (int) Math.max(1, Math.max(place.getWidth(), place.getHeight())));
        var stretch = AffineTransform.getTranslateInstance(place.getX(), place.getY());
        stretch.scale(place.getWidth() / greys.getWidth(), place.getHeight() / greys.getHeight());
        pen.drawImage(greys, stretch, null);
        stroke(backdrop.outlineUm(), Color.DARK_GRAY);
    }

    private void paint(KeepOut volume) {
        Shape shadowUm = switch (volume) {
            case KeepOut.Sphere ball ->
                new Ellipse2D.Double(
                        ball.centre().xUm() - ball.radiusUm(),
                        ball.centre().yUm() - ball.radiusUm(),
                        2 * ball.radiusUm(),
                        2 * ball.radiusUm());
            case KeepOut.Box box ->
                new Rectangle2D.Double(
                        box.min().xUm(),
                        box.min().yUm(),
                        box.max().xUm() - box.min().xUm(),
                        box.max().yUm() - box.min().yUm());
        };
        Shape shadow = toPixels.createTransformedShape(shadowUm);
        pen.setColor(new Color(KEEP_OUT.getRed(), KEEP_OUT.getGreen(), KEEP_OUT.getBlue(), 50));
        pen.fill(shadow);
        stroke(shadowUm, KEEP_OUT);
        write(
                shortened(volume.name()),
                Math.max(MARGIN_PX, shadow.getBounds2D().getX()) + 4,
                Math.max(MARGIN_PX, shadow.getBounds2D().getY()) + 16);
    }

    private void mark(Target target, boolean usable, boolean labelled) {
        Point2D at = toPixels.transform(
                new Point2D.Double(target.at().xUm(), target.at().yUm()), null);
        pen.setColor(usable ? USABLE : REFUSED);
        double left = at.getX() - MARK_RADIUS_PX;
        double top = at.getY() - MARK_RADIUS_PX;
        double across = 2 * MARK_RADIUS_PX;
        if (usable) {
            pen.draw(new Ellipse2D.Double(left, top, across, across));
        } else {
            pen.draw(new Line2D.Double(left, top, left + across, top + across));
            pen.draw(new Line2D.Double(left, top + across, left + across, top));
        }
        if (labelled) {
            write(shortened(target.label()), left + across + 2, top);
        }
    }

    private static String shortened(String text) {
        return text.length() <= MAX_LABEL_LENGTH ? text : "…" + text.substring(text.length() - MAX_LABEL_LENGTH);
    }

    /** The scales along the top and the left, and the key at the bottom. */
    private void frame(Rectangle2D shownUm) {
        double spanUm = Math.max(shownUm.getWidth(), shownUm.getHeight());
        double decade = Math.pow(10, Math.floor(Math.log10(spanUm / 4)));
        double stepUm = decade * (spanUm / decade > 20 ? 5 : spanUm / decade > 8 ? 2 : 1);
        pen.setColor(Color.LIGHT_GRAY);
        for (int n = -10; n <= 10; n++) {
            var um = new Point2D.Double(
                    stepUm * (Math.rint(shownUm.getCenterX() / stepUm) + n),
                    stepUm * (Math.rint(shownUm.getCenterY() / stepUm) + n));
            Point2D at = toPixels.transform(um, null);
            if (Math.abs(um.x - shownUm.getCenterX()) <= spanUm / 2) {
                pen.draw(new Line2D.Double(at.getX(), MARGIN_PX - 18, at.getX(), MARGIN_PX - 12));
                write(Json.plain(um.x), at.getX() - 12, MARGIN_PX - 23);
            }
            if (Math.abs(um.y - shownUm.getCenterY()) <= spanUm / 2) {
                pen.draw(new Line2D.Double(MARGIN_PX - 18, at.getY(), MARGIN_PX - 12, at.getY()));
                write(Json.plain(um.y), 4, at.getY() + 5);
            }
        }
        write("x in µm runs to the right, and y down. All depths are shown together.", MARGIN_PX, 18);
        List<Map.Entry<String, Color>> key = List.of(
                Map.entry("ring: a target", USABLE),
                Map.entry("cross: out of reach, or kept out", REFUSED),
                Map.entry("the SLM's reach", REACH),
                Map.entry("a keep-out volume", KEEP_OUT));
        for (int n = 0; n < key.size(); n++) {
            pen.setColor(key.get(n).getValue());
            write(key.get(n).getKey(), MARGIN_PX + n * (SIDE_PX - 2.0 * MARGIN_PX) / key.size(), SIDE_PX - 22);
        }
    }

    private void stroke(Shape shapeUm, Color colour) {
        pen.setColor(colour);
        pen.draw(toPixels.createTransformedShape(shapeUm));
    }

    private void write(String text, double x, double y) {
        if (hasFont) {
            pen.drawString(text, (float) x, (float) y);
        }
    }
}

package org.holostim.controller.protocol;

import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import org.holostim.controller.hologram.Algorithm;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.hologram.picture.Scene;
import org.holostim.controller.json.BadField;
import org.holostim.controller.json.Fields;
import org.holostim.controller.shape.Bitmap;
import org.holostim.controller.shape.Disc;
import org.holostim.controller.shape.Greys;
import org.holostim.controller.shape.Shape;
import org.holostim.drivers.rig.SamplePoint;

/** Reads the discs and pictures of a step. */
final class ShapeReader {
    /** Each keeps a whole frame until its command ends. */
    static final int MAX_STEPS = 100;

    private static final int MAX_DISCS = 1000;
    private static final int MAX_PNG_BYTES = 4 << 20;

    private ShapeReader() {}

    static Optional<Shape> disc(Fields target) {
        return target.has("diameter_um")
                ? Optional.of(new Disc(target.number("diameter_um", Disc.MIN_DIAMETER_UM, Disc.MAX_DIAMETER_UM)))
                : Optional.empty();
    }

    /** One target for each picture. */
    static List<Target> pictures(Fields owner) {
        if (owner.has("targets")) {
            throw new BadField(owner.pathOf("image"), "cannot be given together with targets");
        }
        List<Target> targets = new ArrayList<>();
        for (Fields image : CommandReader.list(owner, "image", Scene.MAX_PLANES)) {
            image.only("png", "um_per_px", "x_um", "y_um", "z_um", "power_mw", "label");
            ToDoubleFunction<String> place = name -> image.has(name) ? image.number(name) : 0;
            var at = new SamplePoint(
                    place.applyAsDouble("x_um"), place.applyAsDouble("y_um"), place.applyAsDouble("z_um"));
            targets.add(new Target(
                    at, image.number("power_mw", 0, 1e9), CommandReader.label(image), Optional.of(bitmap(image))));
            // Checked as it grows, because a few bytes of PNG make millions of pixels.
            CommandReader.requireAtMost(
                    owner.pathOf("image"),
                    "pixels in all, at least",
                    targets.stream().mapToLong(Target::pixels).sum(),
                    Greys.MAX_PIXELS);
        }
        return targets;
    }

    private static Bitmap bitmap(Fields image) {
        double umPerPx = image.number("um_per_px", 0.01, 100);
        String text = image.text("png");
        CommandReader.requireAtMost(image.pathOf("png"), "bytes", text.length() * 3L / 4, MAX_PNG_BYTES);
        byte[] png;
        try {
            // Encoders break lines, and browsers put a prefix in front.
            png = Base64.getDecoder()
                    .decode(text.replaceFirst("^data:image/png;base64,", "").replaceAll("\\s", ""));
        } catch (IllegalArgumentException e) {
            throw image.wrong("png", "the file's bytes in base64");
        }
        try {
            return new Bitmap(png, umPerPx);
        } catch (IllegalArgumentException e) {
            throw new BadField(image.pathOf("png"), String.valueOf(e.getMessage()));
        }
    }

    /** What the solver of shapes cannot do. */
    static void requireSolvable(Fields owner, Foci foci) {
        if (!foci.hasShapes()) {
            return;
        }
        String field = owner.pathOf(owner.has("image") ? "image" : "targets");
        if (foci.targets().stream()
                .anyMatch(target -> target.isLit() && target.shape().isEmpty())) {
            throw new BadField(field, "must all have a diameter_um, or none of them");
        }
        CommandReader.requireAtMost(field, "discs", foci.targets().size(), MAX_DISCS);
        CommandReader.requireAtMost(
                field, "different depths", Target.depthsUm(foci.targets()).size(), Scene.MAX_PLANES);
        if (!Set.of(Algorithm.CS_WGS, Algorithm.WGS, Algorithm.GS)
                .contains(foci.recipe().algorithm())) {
            throw new BadField("algorithm", "must be wgs or gs for discs and pictures, or left out");
        }
        if (owner.has("engine")
                ? !owner.text("engine").equals("slm")
                : owner.has("type") && owner.text("type").equals("scan")) {
            throw new BadField(field, "can be discs or pictures only with the engine slm");
        }
    }
}

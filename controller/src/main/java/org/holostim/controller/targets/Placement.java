package org.holostim.controller.targets;

import java.awt.geom.Rectangle2D;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.targets.ImageFacts.Pixel;
import org.holostim.drivers.rig.SamplePoint;

/** Turns a file's own units into the sample's. What it would have to guess, it asks for, with an IllegalArgumentException. */
final class Placement {
    private static final double DEFAULT_POWER_MW = 1;
    private static final Pixel MICROMETRE = new Pixel(1, 1);

    private final Regions regions;
    private final Import given;
    private final Consumer<String> notes;
    private final boolean centred;
    private final Pixel pixel;

    /** To the sample's micrometres, from the file's x and y. */
    private final Pixel scale;

    /** Half of the image's sides in the file's unit, or 0 to keep its own origin. */
    private final double halfWidth;

    private final double halfHeight;
    private final double zStepUm;

    Placement(Regions regions, Import given, Consumer<String> notes) {
        this.regions = regions;
        this.given = given;
        this.notes = notes;
        if (regions.lateral() == Regions.Unit.UM
                && (given.umPerPx().isPresent() || given.origin().isPresent())) {
            notes.accept("is in µm from the centre already, so --um-per-px and --origin are not used");
        }
        boolean inPixels = regions.lateral() == Regions.Unit.INDEX;
        centred = regions.lateral() != Regions.Unit.UM && given.isCentred();
        pixel = inPixels || centred ? PixelScale.choose(regions, given, notes) : MICROMETRE;
        scale = inPixels ? pixel : MICROMETRE;
        Import.Size size = centred ? size() : new Import.Size(0, 0);
        halfWidth = (inPixels ? 1 : pixel.widthUm()) * size.width() / 2;
        halfHeight = (inPixels ? 1 : pixel.heightUm()) * size.height() / 2;
        if (centred) {
            checkInside(size);
        }
        zStepUm = regions.axial() == Regions.Unit.INDEX ? zStepUm() : 1;
    }

    private Optional<Import.Size> knownSize() {
        return regions.image().size().or(given::statedSize);
    }

    private Import.Size size() {
        Optional<Import.Size> own = regions.image().size();
        if (own.isPresent() && given.imageSize().isPresent() && !own.equals(given.imageSize())) {
            throw new IllegalArgumentException("is of an image of " + own.get() + " pixels, and --image-size says "
                    + given.imageSize().get());
        }
        return knownSize()
                .orElseThrow(
                        () -> new IllegalArgumentException(
                                "does not say how large its image is, so its centre is not known; pass --image-size WxH, or --origin corner"));
    }

    /** The usual cause is a width and a height that were swapped. */
    private void checkInside(Import.Size size) {
        regions.all().stream()
                .filter(region -> region.x() > 2 * halfWidth || region.y() > 2 * halfHeight)
                .findFirst()
                .ifPresent(region -> {
                    String outside = "has %s at x %s and y %s, outside an image that is %d wide and %d high"
                            .formatted(
                                    region.place(),
                                    Json.plain(region.x()),
                                    Json.plain(region.y()),
                                    size.width(),
                                    size.height());
                    if (regions.lateral() == Regions.Unit.INDEX) {
                        throw new IllegalArgumentException(outside + "; check --image-size");
                    }
                    notes.accept(outside + " at " + pixel + "; check --image-size and --um-per-px");
                });
    }

    private double zStepUm() {
        if (given.zStepUm().isPresent()) {
            return given.zStepUm().getAsDouble();
        }
        if (regions.image().zStepUm().isPresent()) {
            double ownUm = regions.image().zStepUm().getAsDouble();
            notes.accept("is read with its own " + Json.plain(ownUm)
                    + " µm from one plane to the next; --z-step-um changes that");
            return ownUm;
        }
        if (regions.all().stream().mapToDouble(Regions.Region::z).distinct().count() > 1) {
            throw new IllegalArgumentException(
                    "has targets in several planes; pass --z-step-um, or 0 for it if the planes are moments in time");
        }
        if (regions.all().getFirst().z() != 0) {
            notes.accept(
                    "has all its targets in one plane, which is not the first; without --z-step-um, that is taken for z = "
                            + Json.plain(given.zUm().orElse(0)));
        }
        return 0;
    }

    Target target(Regions.Region region) {
        // An image's centre is half of its size from the first pixel's outer edge.
        double edge = centred && regions.lateral() == Regions.Unit.INDEX ? region.firstPixel() - 0.5 : 0;
        return new Target(
                new SamplePoint(
                        scale.widthUm() * (region.x() - edge - halfWidth) + 0.0,
                        scale.heightUm() * (region.y() - edge - halfHeight) + 0.0,
                        given.zUm().orElse(0) + zStepUm * region.z()),
                given.powerMw().orElse(region.powerMw().orElse(DEFAULT_POWER_MW)),
                region.label());
    }

    List<SamplePoint> outlineUm(Regions.Region region) {
        SamplePoint at = target(region).at();
        return region.outline().get().stream()
                .map(corner -> at.plus(scale.widthUm() * corner.getX(), scale.heightUm() * corner.getY(), 0))
                .toList();
    }

    /** Where a picture of the image lies among the targets, in µm. The file's own may have been resampled, but not another. */
    Rectangle2D outlineUm(Import.Size picture, boolean fromElsewhere) {
        Import.Size size = knownSize().orElse(picture);
        if (fromElsewhere && !size.equals(picture)) {
            throw new IllegalArgumentException(
                    "is of an image of " + size + " pixels, and the picture to draw over has " + picture);
        }
        Pixel known = regions.lateral() == Regions.Unit.INDEX || centred
                ? pixel
                : PixelScale.choose(regions.in(Regions.Unit.INDEX), given, notes);
        double widthUm = size.width() * known.widthUm();
        double heightUm = size.height() * known.heightUm();
        if (centred || regions.lateral() == Regions.Unit.UM) {
            return new Rectangle2D.Double(-widthUm / 2, -heightUm / 2, widthUm, heightUm);
        }
        double edge = regions.lateral() == Regions.Unit.INDEX
                ? regions.all().getFirst().firstPixel() - 0.5
                : 0;
        return new Rectangle2D.Double(edge * known.widthUm(), edge * known.heightUm(), widthUm, heightUm);
    }
}

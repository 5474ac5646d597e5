package org.holostim.controller.targets;

import java.util.function.Consumer;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.drivers.rig.Imaging;
import org.holostim.drivers.rig.SamplePoint;

/** Turns a file's own units into the sample's. What it would have to guess, it asks for, with an IllegalArgumentException. */
final class Placement {
    private static final double DEFAULT_POWER_MW = 1;

    private final Regions regions;
    private final Import given;
    private final Consumer<String> notes;

    /** To the sample's micrometres, from the file's x and y. */
    private final double scale;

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
        scale = regions.lateral() == Regions.Unit.INDEX ? umPerPx() : 1;
        boolean centred = regions.lateral() != Regions.Unit.UM
                && given.origin().orElse(Import.Origin.CENTRE) == Import.Origin.CENTRE;
        Import.Size size = centred ? size() : new Import.Size(0, 0);
        double perPixel = centred && regions.lateral() == Regions.Unit.IMAGE_UM ? umPerPx() : 1;
        halfWidth = perPixel * size.width() / 2;
        halfHeight = perPixel * size.height() / 2;
        zStepUm = regions.axial() == Regions.Unit.INDEX ? zStepUm() : 1;
    }

    private double umPerPx() {
        if (given.umPerPx().isPresent()) {
            return given.umPerPx().getAsDouble();
        }
        Imaging imaging = given.calibrated()
                .orElseThrow(() -> new IllegalArgumentException(
                        (regions.lateral() == Regions.Unit.INDEX ? "is in pixels" : "counts from its image's corner")
                                + "; pass --um-per-px, or a --rig whose calibration has it"));
        var size = new Import.Size(imaging.widthPx(), imaging.heightPx());
        regions.size().or(given::imageSize).filter(own -> !own.equals(size)).ifPresent(own -> {
            throw new IllegalArgumentException("is of an image of " + own
                    + " pixels, and the calibration's scale is for " + size + "; pass --um-per-px");
        });
        notes.accept("is read with the calibration's " + Json.plain(imaging.umPerPx()) + " µm a pixel");
        return imaging.umPerPx();
    }

    private Import.Size size() {
        if (regions.size().isPresent()
                && given.imageSize().isPresent()
                && !regions.size().equals(given.imageSize())) {
            throw new IllegalArgumentException(
                    "is of an image of " + regions.size().get() + " pixels, and --image-size says "
                            + given.imageSize().get());
        }
        Import.Size size = regions.size()
                .or(given::imageSize)
                .or(() -> given.calibrated()
                        .filter(imaging -> imaging.umPerPx() == given.umPerPx().orElse(imaging.umPerPx()))
                        .map(imaging -> new Import.Size(imaging.widthPx(), imaging.heightPx())))
                .orElseThrow(
                        () -> new IllegalArgumentException(
                                "does not say how large its image is, so its centre is not known; pass --image-size WxH, or --origin corner"));
        // The usual cause is a width and a height that were swapped.
        regions.all().stream()
                .filter(region -> regions.lateral() == Regions.Unit.INDEX
                        && (region.x() > size.width() || region.y() > size.height()))
                .findFirst()
                .ifPresent(region -> {
                    throw new IllegalArgumentException(
                            "has %s at x %s and y %s, outside an image that is %d wide and %d high; check --image-size"
                                    .formatted(
                                            region.place(),
                                            Json.plain(region.x()),
                                            Json.plain(region.y()),
                                            size.width(),
                                            size.height()));
                });
        return size;
    }

    private double zStepUm() {
        if (given.zStepUm().isEmpty()
                && regions.all().stream()
                                .mapToDouble(Regions.Region::z)
                                .distinct()
                                .count()
                        > 1) {
            throw new IllegalArgumentException(
                    "has targets in several planes; pass --z-step-um, or 0 for it if the planes are moments in time");
        }
        if (given.zStepUm().isEmpty() && regions.all().getFirst().z() != 0) {
            notes.accept(
                    "has all its targets in one plane, which is not the first; without --z-step-um, that is taken for z = "
                            + Json.plain(given.zUm().orElse(0)));
        }
        return given.zStepUm().orElse(0);
    }

    Target target(Regions.Region region) {
        // An image's centre is half of its size from the first pixel's outer edge.
        double edge = halfWidth == 0 || regions.lateral() != Regions.Unit.INDEX ? 0 : region.firstPixel() - 0.5;
        return new Target(
                new SamplePoint(
                        scale * (region.x() - edge - halfWidth) + 0.0,
                        scale * (region.y() - edge - halfHeight) + 0.0,
                        given.zUm().orElse(0) + zStepUm * region.z()),
                given.powerMw().orElse(region.powerMw().orElse(DEFAULT_POWER_MW)),
                region.label());
    }
}

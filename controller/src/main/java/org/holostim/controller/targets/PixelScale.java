package org.holostim.controller.targets;

import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import org.holostim.controller.json.Json;
import org.holostim.controller.targets.ImageFacts.Pixel;
import org.holostim.drivers.rig.Imaging;

/** Chooses the size of a pixel: from the flag, or --scale-from, or the file itself, or the calibration, in that order. */
final class PixelScale {
    private final Regions regions;
    private final Import given;
    private final Consumer<String> notes;

    private PixelScale(Regions regions, Import given, Consumer<String> notes) {
        this.regions = regions;
        this.given = given;
        this.notes = notes;
    }

    static Pixel choose(Regions regions, Import given, Consumer<String> notes) {
        var scale = new PixelScale(regions, given, notes);
        if (given.umPerPx().isPresent()) {
            return scale.fromFlag(given.umPerPx().getAsDouble());
        }
        // Writers put 1 where they were told no scale, so that yields to a calibration.
        return regions.image()
                .pixel()
                .filter(own -> given.hints().scaleFrom().isEmpty())
                .filter(own -> given.calibrated().isEmpty() || !own.equals(new Pixel(1, 1)))
                .map(scale::fromFile)
                .orElseGet(scale::fromCalibration);
    }

    private Pixel fromFlag(double widthUm) {
        Optional<Pixel> own = regions.image().pixel();
        Pixel pixel = given.hints().umPerPxY().isPresent()
                ? new Pixel(widthUm, given.hints().umPerPxY().getAsDouble())
                : stretched(widthUm);
        own.filter(stated -> !stated.isNear(pixel))
                .ifPresent(stated ->
                        notes.accept("states " + stated + ", and is read with " + pixel + " from --um-per-px"));
        if (pixel.isSquare() && given.hints().umPerPxY().isEmpty()) {
            given.calibrated()
                    .map(Pixel::of)
                    .filter(calibrated -> !calibrated.isSquare())
                    .ifPresent(calibrated -> notes.accept("is read with square pixels, although " + source() + " has "
                            + calibrated + "; pass --um-per-px XxY for others"));
        }
        return pixel;
    }

    /** One scale is the pixel's width, and the file may know its shape. */
    private Pixel stretched(double widthUm) {
        Optional<ImageFacts.Stretch> stretch = regions.image()
                .stretch()
                .or(() -> regions.image()
                        .pixel()
                        .filter(own -> !own.isSquare())
                        .map(own -> new ImageFacts.Stretch(own.heightOverWidth(), "has pixels that are not square")));
        var pixel = new Pixel(
                widthUm,
                widthUm * stretch.map(ImageFacts.Stretch::heightOverWidth).orElse(1.0));
        stretch.ifPresent(known -> notes.accept(known.reason() + ", so a pixel is taken to be " + Json.plain(widthUm)
                + " µm wide and " + Json.plain(pixel.heightUm()) + " high; pass --um-per-px XxY to set both"));
        return pixel;
    }

    private Pixel fromFile(Pixel own) {
        notes.accept("is read with its own " + own
                + given.calibrated()
                        .map(Pixel::of)
                        .filter(calibrated -> !calibrated.isNear(own))
                        .map(calibrated -> ", and not the calibration's " + calibrated)
                        .orElse("")
                + "; --um-per-px changes that");
        return own;
    }

    private Pixel fromCalibration() {
        Imaging imaging = given.calibrated()
                .orElseThrow(() -> new IllegalArgumentException(
                        (regions.lateral() == Regions.Unit.INDEX ? "is in pixels" : "counts from its image's corner")
                                + "; pass --um-per-px, or a --rig whose calibration has it"));
        Import.Size size = Import.Size.of(imaging);
        regions.image()
                .size()
                .or(given::imageSize)
                .filter(own -> !own.equals(size))
                .ifPresent(own -> {
                    throw new IllegalArgumentException("is of an image of " + own + " pixels, and " + source()
                            + "'s scale is for " + size + "; pass --um-per-px");
                });
        Pixel pixel = Pixel.of(imaging);
        notes.accept("is read with " + source() + "'s " + pixel);
        // A microscope's own file has measured both sides, while a calibration may have been given only one.
        return pixel.isSquare() && given.hints().scaleFrom().isEmpty() ? stretched(pixel.widthUm()) : pixel;
    }

    private String source() {
        return given.hints().scaleFrom().map(Path::toString).orElse("the calibration");
    }
}

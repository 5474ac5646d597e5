package org.holostim.controller.targets;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.holostim.controller.json.Json;
import org.holostim.controller.stack.ImageStack;
import org.holostim.controller.stack.Stack;
import org.holostim.drivers.rig.Imaging;

/**
 * What a targets file says of the image in which its cells were found.
 *
 * @param stretch the shape of a pixel, from a file that does not know its size
 * @param backdrop a picture of the whole image, which is read only for a preview
 */
record ImageFacts(
        Optional<Import.Size> size,
        Optional<Pixel> pixel,
        Optional<Stretch> stretch,
        OptionalDouble zStepUm,
        Supplier<Optional<Stack>> backdrop) {
    static final ImageFacts NONE = sized(Optional.empty());

    /** The size of one. */
    record Pixel(double widthUm, double heightUm) {
        static Pixel of(Imaging imaging) {
            return new Pixel(imaging.umPerPx(), imaging.umPerPxY());
        }

        static Optional<Pixel> of(ImageStack image) {
            return image.pixelWidthUm().stream()
                    .mapToObj(
                            widthUm -> new Pixel(widthUm, image.pixelHeightUm().orElse(widthUm)))
                    .findFirst();
        }

        double heightOverWidth() {
            return heightUm / widthUm;
        }

        boolean isSquare() {
            return Math.abs(heightOverWidth() - 1) < 1e-6;
        }

        /** Files round their scales, and a thousandth moves no target off its cell. */
        boolean isNear(Pixel other) {
            return Math.abs(widthUm / other.widthUm - 1) < 1e-3 && Math.abs(heightUm / other.heightUm - 1) < 1e-3;
        }

        @Override
        public String toString() {
            return Json.plain(widthUm) + (isSquare() ? "" : "x" + Json.plain(heightUm)) + " µm a pixel";
        }
    }

    /** The reason follows the file's name in a note. */
    record Stretch(double heightOverWidth, String reason) {}

    static ImageFacts sized(Optional<Import.Size> size) {
        return new ImageFacts(size, Optional.empty(), Optional.empty(), OptionalDouble.empty(), Optional::empty);
    }

    ImageFacts withScale(Optional<Pixel> ownPixel, OptionalDouble ownZStepUm) {
        return new ImageFacts(size, ownPixel, stretch, ownZStepUm, backdrop);
    }

    ImageFacts withStretch(Optional<Stretch> ownStretch) {
        return new ImageFacts(size, pixel, ownStretch, zStepUm, backdrop);
    }

    ImageFacts withBackdrop(Supplier<Optional<Stack>> picture) {
        return new ImageFacts(size, pixel, stretch, zStepUm, picture);
    }
}

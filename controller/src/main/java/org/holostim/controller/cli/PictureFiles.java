package org.holostim.controller.cli;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import org.holostim.controller.files.TextFile;
import org.holostim.controller.formats.internal.Hints;
import org.holostim.controller.hologram.picture.Scene;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.shape.Greys;
import org.holostim.controller.stack.ImageStack;

/** Reads the planes of {@code holostim image} from PNG, BMP and TIFF files, as intensities row by row. */
final class PictureFiles {
    /** This many pixels, over all planes, fit in the launcher's heap along with their fields and weights. */
    static final int MAX_PIXELS = 25_000_000;

    private static final int MIN_SIDE = 8;

    /** Single precision cannot weight a pixel that is any fainter against the brightest, so it counts as dark. */
    private static final float FAINTEST = 1e-6f;

    private final List<float[]> planes = new ArrayList<>();
    private int width;
    private int height;
    private OptionalDouble zStepUm = OptionalDouble.empty();

    /** Throws a {@link Problem} that names the file. {@code notes} hears of what is assumed. */
    PictureFiles(List<Path> files, Hints hints, Consumer<String> notes) {
        for (Path file : files) {
            try {
                read(TextFile.bytes(file, ImageStack.MAX_MEGABYTES), hints, note -> notes.accept(file + " " + note));
            } catch (IllegalArgumentException e) {
                throw new Problem(file + " " + e.getMessage(), e);
            }
        }
        float brightest = 0;
        for (float[] plane : planes) {
            for (float value : plane) {
                brightest = Math.max(brightest, value);
            }
        }
        if (brightest == 0) {
            throw new Problem(files.getFirst() + (files.size() > 1 ? ", like the others," : "")
                    + " is black all over, so it asks for no light");
        }
        for (float[] plane : planes) {
            for (int i = 0; i < plane.length; i++) {
                plane[i] = plane[i] / brightest < FAINTEST ? 0 : plane[i];
            }
        }
    }

    private void read(byte[] file, Hints hints, Consumer<String> notes) {
        String start = new String(file, 0, Math.min(file.length, 8), StandardCharsets.ISO_8859_1);
        boolean png = start.startsWith("\u0089PNG");
        if (png || Greys.isBmp(file)) {
            if (hints.channel().orElse(1) > 1 || hints.frame().orElse(1) > 1) {
                throw new IllegalArgumentException("has one picture; --channel and --frame are for a TIFF");
            }
            Greys picture = Greys.decodePlane(file);
            makeRoom(picture.width(), picture.height(), 1);
            planes.add(picture.intensities());
        } else if (ImageStack.isImage(start)) {
            readTiff(ImageStack.open(file, hints, notes), notes);
        } else {
            throw new IllegalArgumentException(file.length == 0 ? "is empty" : "is not a PNG, TIFF or BMP picture");
        }
    }

    private void readTiff(ImageStack stack, Consumer<String> notes) {
        makeRoom(stack.width(), stack.height(), stack.planes());
        zStepUm = planes.isEmpty() && stack.planes() > 1 ? stack.zStepUm() : zStepUm;
        float[][] read = new float[stack.planes()][width * height];
        int[] negative = {0};
        stack.forEachRowAsLight((plane, row, values) -> {
            for (int column = 0; column < width; column++) {
                if (!Float.isFinite((float) values[column])) {
                    throw new IllegalArgumentException("has %s at x %d, y %d in plane %d, where it needs a brightness"
                            .formatted(values[column], column, row, plane + 1));
                }
                negative[0] += values[column] < 0 ? 1 : 0;
                read[plane][row * width + column] = (float) Math.max(0, values[column]);
            }
        });
        if (negative[0] > 0) {
            notes.accept("has " + negative[0] + " negative pixel(s), which count as dark");
        }
        planes.addAll(List.of(read));
    }

    private void makeRoom(int newWidth, int newHeight, int more) {
        Greys.requireSize(newWidth, newHeight);
        if (Math.min(newWidth, newHeight) < MIN_SIDE) {
            throw new IllegalArgumentException("must be at least " + MIN_SIDE + " pixels each way");
        }
        if (!planes.isEmpty() && (newWidth != width || newHeight != height)) {
            throw new IllegalArgumentException("has %d x %d pixels, and the planes before it have %d x %d"
                    .formatted(newWidth, newHeight, width, height));
        }
        width = newWidth;
        height = newHeight;
        int count = planes.size() + more;
        if (count > Scene.MAX_PLANES || (long) count * width * height > MAX_PIXELS) {
            throw new IllegalArgumentException(
                    "makes %d planes of %d x %d pixels, and the limits are %d planes and %d pixels in all"
                            .formatted(count, width, height, Scene.MAX_PLANES, MAX_PIXELS));
        }
    }

    int width() {
        return width;
    }

    int height() {
        return height;
    }

    /** These are not copies. */
    List<float[]> planes() {
        return planes;
    }

    /** Returns the distance between planes that a TIFF states, if the stack begins with one. */
    OptionalDouble zStepUm() {
        return zStepUm;
    }
}

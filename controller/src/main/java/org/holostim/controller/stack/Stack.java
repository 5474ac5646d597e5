package org.holostim.controller.stack;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.holostim.controller.numpy.NdArray;

/** Planes of equal size, of one value a pixel. Reading throws an IllegalArgumentException whose message follows the file's name. */
public interface Stack {
    /** In one plane, which is decoded whole. */
    int MAX_PLANE_PIXELS = 36_000_000;

    long MAX_PIXELS = 300_000_000;

    /** Receives a row, in an array that is used again. */
    interface Rows {
        void accept(int plane, int row, double[] values);
    }

    int width();

    int height();

    int planes();

    /** In order. */
    void forEachRow(Rows rows);

    /** Sizes are checked before anything is decompressed. */
    static Optional<String> objection(int width, int height, int planes) {
        return Math.min(planes, Math.min(width, height)) < 1
                        || (double) width * height > MAX_PLANE_PIXELS
                        || (double) width * height * planes > (double) MAX_PIXELS
                ? Optional.of("has %d x %d x %d pixels, and the limits are %d in a plane and %d in all"
                        .formatted(width, height, planes, MAX_PLANE_PIXELS, MAX_PIXELS))
                : Optional.empty();
    }

    /** Of an array whose sides are y and x, or z, y and x. */
    static Stack of(NdArray array) {
        List<Integer> sides = array.shape();
        if (sides.size() != 2 && sides.size() != 3) {
            throw new IllegalArgumentException(
                    "has an array with " + sides.size() + " sides, and a mask has 2 or 3; --axes names more");
        }
        objection(sides.getLast(), sides.get(sides.size() - 2), sides.size() == 3 ? sides.getFirst() : 1)
                .ifPresent(why -> {
                    throw new IllegalArgumentException(why);
                });
        return new Stack() {
            @Override
            public int width() {
                return sides.getLast();
            }

            @Override
            public int height() {
                return sides.get(sides.size() - 2);
            }

            @Override
            public int planes() {
                return sides.size() == 3 ? sides.getFirst() : 1;
            }

            @Override
            public void forEachRow(Rows rows) {
                double[] values = new double[width()];
                for (int i = 0; i < planes() * height(); i++) {
                    int plane = i / height();
                    int row = i % height();
                    Arrays.setAll(
                            values, column -> sides.size() == 3 ? array.at(plane, row, column) : array.at(row, column));
                    rows.accept(plane, row, values);
                }
            }
        };
    }
}

package org.holostim.controller.targets;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.holostim.controller.formats.internal.Numbers;
import org.holostim.controller.stack.Stack;

/** Planes that are held whole, for arrays that cannot be read row by row. */
final class HeldStack implements Stack {
    private final Import.Size size;
    private final int planes;
    private final float[] values;

    HeldStack(Import.Size size, int planes) {
        if ((double) size.width() * size.height() * planes > MAX_PLANE_PIXELS) {
            throw new IllegalArgumentException(
                    "has an image of " + size + "x" + planes + " pixels, and the limit is " + MAX_PLANE_PIXELS);
        }
        this.size = size;
        this.planes = planes;
        values = new float[size.width() * size.height() * planes];
    }

    /** The top left part of a picture whose sides are y and x, if it is large enough. */
    static Optional<Stack> cropped(Numbers picture, Import.Size size) {
        List<Integer> sides = picture.shape();
        if (sides.size() != 2 || sides.getFirst() < size.height() || sides.getLast() < size.width()) {
            return Optional.empty();
        }
        var stack = new HeldStack(size, 1);
        picture.forEachNonZero((index, value) -> {
            if (index[1] < size.width() && index[0] < size.height()) {
                stack.add(index[1], index[0], 0, value);
            }
        });
        return Optional.of(stack);
    }

    void add(int column, int row, int plane, double value) {
        values[(plane * size.height() + row) * size.width() + column] += (float) value;
    }

    @Override
    public int width() {
        return size.width();
    }

    @Override
    public int height() {
        return size.height();
    }

    @Override
    public int planes() {
        return planes;
    }

    @Override
    public void forEachRow(Rows rows) {
        double[] row = new double[width()];
        for (int n = 0; n < planes * height(); n++) {
            int start = n * width();
            Arrays.setAll(row, column -> values[start + column]);
            rows.accept(n / height(), n % height(), row);
        }
    }
}

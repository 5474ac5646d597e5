package org.holostim.controller.targets;

import java.awt.image.BufferedImage;
import java.util.Arrays;
import org.holostim.controller.stack.Stack;

/** A stack as one grey picture, by the brightest value through its planes. */
final class Projection {
    /** Marks must stand out even on the brightest cell. */
    private static final int BRIGHTEST = 200;

    private static final int DIMMEST_CELL = 90;

    private Projection() {}

    /** No side of the result is longer than {@code mostPx}. */
    static BufferedImage of(Stack stack, int mostPx) {
        int width = Math.min(stack.width(), mostPx);
        int height = Math.min(stack.height(), mostPx);
        double[] values = new double[width * height];
        Arrays.fill(values, Double.NEGATIVE_INFINITY);
        stack.forEachRow((_, row, pixels) -> {
            int start = (int) ((long) row * height / stack.height()) * width;
            for (int column = 0; column < pixels.length; column++) {
                int at = start + (int) ((long) column * width / pixels.length);
                values[at] = pixels[column] > values[at] ? pixels[column] : values[at];
            }
        });
        double[] sorted =
                Arrays.stream(values).filter(Double::isFinite).sorted().toArray();
        var image = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
        if (sorted.length == 0) {
            return image;
        }
        double low = sorted[sorted.length / 100];
        // In a mask much of the picture is one background, and the label 1 has to show as well as the last.
        boolean isMask = sorted[sorted.length / 4] == low;
        double high = sorted[isMask ? sorted.length - 1 : sorted.length - 1 - sorted.length / 200];
        int floor = isMask ? DIMMEST_CELL : 0;
        for (int at = 0; at < values.length; at++) {
            double part = high > low ? Math.min(1, (values[at] - low) / (high - low)) : 1;
            int grey = values[at] > low ? (int) (floor + (BRIGHTEST - floor) * part) : 0;
            image.setRGB(at % width, at / width, grey * 0x010101);
        }
        return image;
    }
}

package org.holostim.twin.report;

import java.awt.image.BufferedImage;
import java.awt.image.DataBuffer;
import java.awt.image.IndexColorModel;
import java.util.Base64;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.holostim.controller.files.Png;
import org.holostim.sim.optics.Picture;
import org.holostim.twin.chart.ColourMap;

/** Draws a picture in the colour map, as a PNG. */
final class Heat {
    static final int DECADES = 3;

    private static final int LEVELS = 128;
    private static final IndexColorModel COLOURS = colours();

    private Heat() {}

    private static IndexColorModel colours() {
        int[] argb = IntStream.range(0, LEVELS)
                .map(level -> ColourMap.argb(level / (LEVELS - 1.0)))
                .toArray();
        return new IndexColorModel(8, LEVELS, argb, 0, false, -1, DataBuffer.TYPE_BYTE);
    }

    /** A PNG as a data URI, in which {@code peak} is white. */
    static String logarithmic(Picture picture, double peak) {
        return uri(picture, value -> 1 + Math.log10(value / peak) / DECADES);
    }

    static String linear(Picture picture) {
        return linear(picture, picture.max());
    }

    static String linear(Picture picture, double peak) {
        return uri(picture, value -> value / peak);
    }

    private static String uri(Picture picture, DoubleUnaryOperator brightness) {
        var image = new BufferedImage(picture.width(), picture.height(), BufferedImage.TYPE_BYTE_INDEXED, COLOURS);
        for (int row = 0; row < picture.height(); row++) {
            for (int column = 0; column < picture.width(); column++) {
                double height = brightness.applyAsDouble(picture.at(column, row));
                image.getRaster()
                        .setSample(column, row, 0, Math.clamp(Math.round(height * (LEVELS - 1)), 0, LEVELS - 1));
            }
        }
        return "data:image/png;base64," + Base64.getEncoder().encodeToString(Png.of(image));
    }

    static String scaleUri() {
        var ramp = new Picture(LEVELS, 1);
        for (int level = 0; level < LEVELS; level++) {
            ramp.raise(level, 0, level);
        }
        return linear(ramp);
    }
}

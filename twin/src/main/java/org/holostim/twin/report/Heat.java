package org.holostim.twin.report;

import java.awt.image.BufferedImage;
import java.awt.image.IndexColorModel;
import java.util.Base64;
import java.util.function.DoubleUnaryOperator;
import org.holostim.controller.files.Png;
import org.holostim.sim.optics.Picture;

/** Draws a picture in Green's cubehelix colours, whose brightness rises evenly. */
final class Heat {
    static final int DECADES = 3;

    private static final int LEVELS = 128;
    private static final IndexColorModel COLOURS = colours();

    private Heat() {}

    private static IndexColorModel colours() {
        byte[][] channels = new byte[3][LEVELS];
        double[][] mix = {{-0.14861, 1.78277}, {-0.29227, -0.90649}, {1.97294, 0}};
        for (int level = 0; level < LEVELS; level++) {
            double light = level / (LEVELS - 1.0);
            double angle = 2 * Math.PI * (0.75 * light - 0.02);
            double colour = 0.8 * light * (1 - light);
            for (int c = 0; c < 3; c++) {
                channels[c][level] = (byte) Math.clamp(
                        Math.round(
                                255 * (light + colour * (mix[c][0] * Math.cos(angle) + mix[c][1] * Math.sin(angle)))),
                        0,
                        255);
            }
        }
        return new IndexColorModel(8, LEVELS, channels[0], channels[1], channels[2]);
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

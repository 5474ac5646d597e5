package org.holostim.twin.chart;

import java.util.Arrays;
import java.util.stream.IntStream;

/** From black through purple and orange to pale yellow, in equal steps of Oklab's lightness. */
public final class ColourMap {
    public static final int LEVELS = 256;
    private static final int[] ARGB =
            IntStream.range(0, LEVELS).map(ColourMap::compute).toArray();

    private ColourMap() {}

    /** For a height from 0 to 1, beyond which it stays. */
    public static int argb(double height) {
        return ARGB[(int) Math.clamp(Math.round(height * (LEVELS - 1)), 0L, LEVELS - 1L)];
    }

    /** Where the screen lacks a colour, it gives up chroma and keeps the lightness. */
    private static int compute(int level) {
        double height = level / (LEVELS - 1.0);
        double lightness = 0.12 + 0.86 * height;
        double hue = Math.toRadians(275 + 190 * Math.pow(height, 1.25));
        for (double chroma = 0.19 * Math.pow(Math.sin(Math.PI * (0.01 + 0.93 * height)), 0.7); ; chroma *= 0.98) {
            double[] linear = linearRgb(lightness, chroma * Math.cos(hue), chroma * Math.sin(hue));
            if (Arrays.stream(linear).allMatch(channel -> channel >= 0 && channel <= 1)) {
                return 0xFF000000 | (encoded(linear[0]) << 16) | (encoded(linear[1]) << 8) | encoded(linear[2]);
            }
        }
    }

    /** With the matrices of Ottosson's definition. */
    private static double[] linearRgb(double lightness, double a, double b) {
        double l = Math.pow(lightness + 0.39633778 * a + 0.21580376 * b, 3);
        double m = Math.pow(lightness - 0.10556135 * a - 0.06385417 * b, 3);
        double s = Math.pow(lightness - 0.08948418 * a - 1.29148555 * b, 3);
        return new double[] {
            4.07674166 * l - 3.30771159 * m + 0.23096993 * s,
            -1.26843800 * l + 2.60975740 * m - 0.34131940 * s,
            -0.00419609 * l - 0.70341861 * m + 1.70761470 * s
        };
    }

    private static int encoded(double linear) {
        return (int) Math.round(
                255 * (linear <= 0.0031308 ? 12.92 * linear : 1.055 * Math.pow(linear, 1 / 2.4) - 0.055));
    }
}

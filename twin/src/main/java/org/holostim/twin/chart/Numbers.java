package org.holostim.twin.chart;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.stream.LongStream;
import org.holostim.drivers.rig.SamplePoint;

/** Numbers as they stand on an axis or in a table. */
public final class Numbers {
    private Numbers() {}

    /** Never "-0.00". */
    public static String fixed(double value, int decimals) {
        if (!Double.isFinite(value)) {
            return Double.toString(value);
        }
        return BigDecimal.valueOf(value)
                .setScale(decimals, RoundingMode.HALF_UP)
                .toPlainString();
    }

    /** Three significant digits, or the whole number. */
    public static String brief(double value) {
        return Math.abs(value) >= 100 || !Double.isFinite(value)
                ? fixed(value, 0)
                : BigDecimal.valueOf(value)
                        .round(new MathContext(3))
                        .stripTrailingZeros()
                        .toPlainString();
    }

    /** The longest of 1, 2 or 5 times a power of ten that fits. */
    public static double roundLength(double most) {
        double decade = Math.pow(10, Math.floor(Math.log10(most)));
        return decade * (most >= 5 * decade ? 5 : most >= 2 * decade ? 2 : 1);
    }

    /** Round values in a range, at least this many. */
    public static double[] ticks(double from, double to, double count) {
        double step = roundLength((to - from) / Math.max(1.5, count));
        return LongStream.rangeClosed((long) Math.ceil(from / step), (long) Math.floor(to / step))
                .mapToDouble(i -> i * step)
                .toArray();
    }

    public static String count(long count, String one, String many) {
        return count + " " + (count == 1 ? one : many);
    }

    public static String place(SamplePoint at, int decimals) {
        return fixed(at.xUm(), decimals) + ", " + fixed(at.yUm(), decimals) + ", " + fixed(at.zUm(), decimals);
    }
}

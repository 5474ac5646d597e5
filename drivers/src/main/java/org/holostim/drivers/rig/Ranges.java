package org.holostim.drivers.rig;

import java.math.BigDecimal;

/** Range checks that NaN fails, with messages that name the rig file's key. */
final class Ranges {
    private Ranges() {}

    static void require(String key, double value, double min, double max) {
        if (!(value >= min && value <= max)) {
            throw new IllegalArgumentException(
                    "%s must be from %s to %s, got %s".formatted(key, plain(min), plain(max), plain(value)));
        }
    }

    private static String plain(double value) {
        return Double.isFinite(value)
                ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
                : Double.toString(value);
    }
}

package org.holostim.controller.formats.internal;

import java.util.Locale;
import java.util.Optional;

/** Units of length, as imaging programs spell them. */
public final class LengthUnits {
    private LengthUnits() {}

    /** Empty for anything else, such as pixels or the inches that a picture has by default. */
    public static Optional<Double> umPer(String unit) {
        // ImageJ writes the micro sign as its escape.
        String plain = unit.strip().toLowerCase(Locale.ROOT).replaceAll("\\\\u00b5|[µμ]", "u");
        return Optional.ofNullable(
                switch (plain.replace("metre", "meter").replaceFirst("(?<=..)s$", "")) {
                    case "nm", "nanometer" -> 1e-3;
                    case "um", "micron", "micrometer" -> 1.0;
                    case "mm", "millimeter" -> 1e3;
                    case "cm", "centimeter" -> 1e4;
                    case "m", "meter" -> 1e6;
                    default -> null;
                });
    }
}

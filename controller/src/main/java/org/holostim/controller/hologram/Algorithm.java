package org.holostim.controller.hologram;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;
import org.holostim.controller.json.BadField;

/** The point-cloud algorithms. All but {@link #CS_WGS} follow Pozzi et al. 2019 and Pozzi and Mapelli 2021. */
public enum Algorithm {
    /** The default, which picks its own compression and stops on measured uniformity. */
    CS_WGS,
    /** Random superposition. */
    RS,
    /** Gerchberg–Saxton. */
    GS,
    /** Weighted Gerchberg–Saxton. */
    WGS,
    /** GS on one fixed sample of the pixels. */
    CS_GS,
    /** CS-GS, and then one weighted iteration on all pixels. */
    CS_WGS_2019,
    /** WGS on a new sample in each iteration, and then one iteration on all pixels. */
    CS_WGS_2021;

    /** The name in commands, replies and flags. */
    public String spelling() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public static Algorithm parse(String spelling) {
        return Arrays.stream(values())
                .filter(algorithm -> algorithm.spelling().equalsIgnoreCase(spelling.replace('_', '-')))
                .findFirst()
                .orElseThrow(() -> new BadField(
                        "algorithm",
                        "must be one of "
                                + Arrays.stream(values())
                                        .map(Algorithm::spelling)
                                        .collect(Collectors.joining(", "))));
    }

    public boolean takesIterations() {
        return this != CS_WGS && this != RS;
    }

    boolean takesCompression() {
        return this == CS_GS || this == CS_WGS_2019 || this == CS_WGS_2021;
    }
}

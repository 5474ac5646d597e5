package org.holostim.controller.hologram;

import org.holostim.controller.json.BadField;
import org.jspecify.annotations.Nullable;

/**
 * How to solve. A setting that the algorithm does not take is 1.
 *
 * @param iterations how many holograms are computed, as the papers count them: the last one is the frame
 * @param compression compressed iterations use one pixel in this many
 * @param seed draws the targets' starting phases
 */
public record Recipe(Algorithm algorithm, int iterations, int compression, long seed) {
    public static final Recipe DEFAULT = of(Algorithm.CS_WGS, null, null, 0);

    private static final int MAX_ITERATIONS = 10_000;
    private static final int MAX_COMPRESSION = 1024;

    public Recipe {
        if (iterations < 1 || iterations > MAX_ITERATIONS) {
            throw new BadField("iterations", "must be from 1 to " + MAX_ITERATIONS + ", got " + iterations);
        }
        if (compression < 1 || compression > MAX_COMPRESSION) {
            throw new BadField("compression", "must be from 1 to " + MAX_COMPRESSION + ", got " + compression);
        }
    }

    /** Fills in what was left out, and refuses a setting that would have no effect. */
    public static Recipe of(
            Algorithm algorithm, @Nullable Integer iterations, @Nullable Integer compression, long seed) {
        return new Recipe(
                algorithm,
                setting("iterations", iterations, 30, algorithm.takesIterations(), algorithm),
                setting("compression", compression, 16, algorithm.takesCompression(), algorithm),
                seed);
    }

    private static int setting(String name, @Nullable Integer given, int usual, boolean taken, Algorithm algorithm) {
        if (given == null) {
            return taken ? usual : 1;
        }
        if (!taken) {
            throw new BadField(
                    name,
                    "has no effect on %s; choose an algorithm that takes it, such as cs-wgs-2021"
                            .formatted(algorithm.spelling()));
        }
        return given;
    }
}

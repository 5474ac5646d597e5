package org.holostim.controller.hologram.picture;

/**
 * What a far field adds up to, where m is the wanted amplitude and a the one that came. All but the error are over lit pixels.
 *
 * @param efficiency Σ a²
 * @param overlap Σ m·a
 * @param squares Σ a⁴
 * @param products Σ m²·a²
 * @param wantedSquares Σ m⁴
 * @param weightSquares of the weights after this step
 * @param physicalError Eq. 7 of Kramer et al., with the brightest wanted pixel as 1
 * @param leastRatio of a²/m²
 */
public record Sums(
        double efficiency,
        double overlap,
        double squares,
        double products,
        double wantedSquares,
        double weightSquares,
        double physicalError,
        double leastRatio,
        double mostRatio) {
    public static final Sums NONE = new Sums(0, 0, 0, 0, 0, 0, 0, Double.MAX_VALUE, 0);

    /** The paper's tolerances: relative on a lit pixel, and absolute on a dark one. */
    public static final float LIT_TOLERANCE = 0.1f;

    public static final float DARK_TOLERANCE = 3e-4f;

    public Sums plus(Sums other) {
        return new Sums(
                efficiency + other.efficiency,
                overlap + other.overlap,
                squares + other.squares,
                products + other.products,
                wantedSquares + other.wantedSquares,
                weightSquares + other.weightSquares,
                physicalError + other.physicalError,
                Math.min(leastRatio, other.leastRatio),
                Math.max(mostRatio, other.mostRatio));
    }

    /** Eq. 6 for one plane, where the beam's norm is 1. By Parseval it is the distance between the two amplitudes. */
    public double gap() {
        return Math.sqrt(Math.max(0, 2 - 2 * overlap));
    }

    public double uniformity() {
        return 1 - (mostRatio - leastRatio) / (mostRatio + leastRatio);
    }

    /** The RMS difference from the best-fitting multiple of the picture, over that multiple's RMS. */
    public double unevenness() {
        return Math.sqrt(Math.max(0, squares * wantedSquares / (products * products) - 1));
    }
}

package org.holostim.controller.hologram.kernel;

import java.util.stream.IntStream;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.OpticsSpec;
import org.holostim.drivers.rig.SlmSpec;

/** The round, Gaussian-lit part of the SLM. Its columns and rows are those of the smallest box around it. */
public final class Pupil {
    private final SlmSpec slm;
    private final OpticsSpec optics;
    private final int columns;
    private final int rows;
    private final double amplitudeSum;
    private final double powerSum;
    private final int pixels;

    public Pupil(SlmSpec slm, OpticsSpec optics) {
        this.slm = slm;
        this.optics = optics;
        // The box is centred on the panel, so it takes the panel's parity.
        columns = slm.pupilPx() + (slm.widthPx() - slm.pupilPx()) % 2;
        rows = slm.pupilPx() + (slm.heightPx() - slm.pupilPx()) % 2;
        double[] across = IntStream.range(0, columns)
                .mapToDouble(column -> beam(x(column)))
                .toArray();
        double amplitudes = 0;
        double powers = 0;
        int count = 0;
        for (int row = 0; row < rows; row++) {
            double down = beam(y(row));
            for (int column = 0; column < columns; column++) {
                if (contains(column, row)) {
                    double amplitude = down * across[column];
                    amplitudes += amplitude;
                    powers += amplitude * amplitude;
                    count++;
                }
            }
        }
        amplitudeSum = amplitudes;
        powerSum = powers;
        pixels = count;
    }

    public SlmSpec slm() {
        return slm;
    }

    public OpticsSpec optics() {
        return optics;
    }

    public int columns() {
        return columns;
    }

    public int rows() {
        return rows;
    }

    public int pixels() {
        return pixels;
    }

    public double radiusPx() {
        return slm.pupilPx() / 2.0;
    }

    /** Pixels from the centre. Columns outside the box are allowed, and dark. */
    public double x(int column) {
        return column - (columns - 1) / 2.0;
    }

    public double y(int row) {
        return row - (rows - 1) / 2.0;
    }

    public boolean contains(int column, int row) {
        return x(column) * x(column) + y(row) * y(row) <= radiusPx() * radiusPx();
    }

    /** The beam's amplitude at (x, y) is beam(x) · beam(y). */
    public double beam(double offsetPx) {
        double waists = offsetPx * slm.pitchUm() / (1000 * optics.beamWaistMm());
        return StrictMath.exp(-waists * waists);
    }

    /** The squared sine of a ray's angle in the sample, over r² in pixels; 0 for the paraxial lens, which leaves it out. */
    public double sineSquaredPerPx2() {
        return optics.objective().isExact() ? Math.pow(optics.sineAt(slm.pitchUm()), 2) : 0;
    }

    /** What a {@link Wavefront}'s curvature multiplies: r² near the axis, and more towards the edge of an exact lens. */
    public double lensPx2(double x, double y) {
        double squared = x * x + y * y;
        return 2 * squared / (1 + Math.sqrt(Math.max(0, 1 - sineSquaredPerPx2() * squared)));
    }

    /** The field of a perfect single focus. */
    public double amplitudeSum() {
        return amplitudeSum;
    }

    /** How many evenly lit pixels would average noise as well as this pupil does. */
    public double effectivePixels() {
        return amplitudeSum * amplitudeSum / powerSum;
    }

    /** The first of a row's columns inside the pupil. As many lie outside at its other end. */
    public int firstColumn(int row) {
        double halfChord = Math.sqrt(Math.max(0, radiusPx() * radiusPx() - y(row) * y(row)));
        int column = (int) Math.ceil(-halfChord - x(0));
        return contains(column, row) ? column : columns;
    }

    /** Copies the pupil's pixels, and no others. */
    public void copy(PhaseFrame from, PhaseFrame to) {
        for (int row = 0; row < rows; row++) {
            int first = firstColumn(row);
            if (first < columns) {
                int at = frameIndex(first, row);
                System.arraycopy(from.grey(), at, to.grey(), at, columns - 2 * first);
            }
        }
    }

    /** Where a pixel of the box lies in a frame's array. */
    public int frameIndex(int column, int row) {
        return (row + (slm.heightPx() - rows) / 2) * slm.widthPx() + column + (slm.widthPx() - columns) / 2;
    }
}

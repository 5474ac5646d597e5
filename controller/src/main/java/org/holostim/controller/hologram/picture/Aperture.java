package org.holostim.controller.hologram.picture;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.kernel.Pupil;

/** The beam on the grid that is transformed, row by row. */
public final class Aperture {
    private final int width;
    private final int height;
    private final float[] amplitudes;
    private final float[] lensPx2;

    private Aperture(int width, int height, float[] amplitudes, float[] lensPx2) {
        this.width = width;
        this.height = height;
        this.amplitudes = amplitudes;
        this.lensPx2 = lensPx2;
    }

    /** Evenly lit, and for one plane in focus. */
    public static Aperture uniform(int width, int height) {
        float[] amplitudes = new float[width * height];
        Arrays.fill(amplitudes, 1f / amplitudes.length);
        return new Aperture(width, height, amplitudes, new float[0]);
    }

    /** Lights the frame evenly, and gives it the lens of a pupil that has the same centre. */
    public static Aperture uniform(int width, int height, Pupil lens) {
        float[] lensPx2 = new float[width * height];
        for (int i = 0; i < lensPx2.length; i++) {
            lensPx2[i] =
                    (float) lens.lensPx2(i % width - (width - 1) / 2.0, Math.floorDiv(i, width) - (height - 1) / 2.0);
        }
        return new Aperture(width, height, uniform(width, height).amplitudes, lensPx2);
    }

    /** The box around a pupil. */
    public static Aperture of(Pupil pupil) {
        int width = pupil.columns();
        float[] amplitudes = new float[width * pupil.rows()];
        float[] lensPx2 = new float[amplitudes.length];
        double scale = Math.sqrt(pupil.effectivePixels() / amplitudes.length) / pupil.amplitudeSum();
        double[] across = IntStream.range(0, width)
                .mapToDouble(column -> scale * pupil.beam(pupil.x(column)))
                .toArray();
        for (int row = 0; row < pupil.rows(); row++) {
            double down = pupil.beam(pupil.y(row));
            for (int column = pupil.firstColumn(row); column < width - pupil.firstColumn(row); column++) {
                amplitudes[row * width + column] = (float) (down * across[column]);
                lensPx2[row * width + column] = (float) pupil.lensPx2(pupil.x(column), pupil.y(row));
            }
        }
        return new Aperture(width, pupil.rows(), amplitudes, lensPx2);
    }

    public int width() {
        return width;
    }

    public int height() {
        return height;
    }

    /** Scaled so that the intensities of a plain forward transform sum to 1. Not a copy. */
    public float[] amplitudes() {
        return amplitudes;
    }

    /** What a plane's curvature multiplies to give its defocus in turns. Not a copy. */
    public float[] lensPx2() {
        return lensPx2;
    }
}

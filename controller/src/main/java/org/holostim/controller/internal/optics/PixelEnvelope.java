package org.holostim.controller.internal.optics;

import java.util.Arrays;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.kernel.Wavefront;
import org.holostim.drivers.rig.SamplePoint;

/**
 * The share of a focus's light that square pixels leave in the wanted diffraction order. A pixel passes sinc(s) of a wave's
 * amplitude along each axis, where s is the wave's slope in turns a pixel. Defocus adds to that slope, so it is averaged over the beam.
 */
public final class PixelEnvelope {
    private static final int RINGS = 8;
    private static final int STEPS_IN_RING = 16;

    // Eight spokes at these angles and their mirror images sum a ring exactly, up to its seventh harmonic.
    private static final double NEAR = StrictMath.cos(Math.PI / 8);
    private static final double FAR = StrictMath.sin(Math.PI / 8);

    /** These are the reciprocals of the odd factorials, from 15! down. */
    private static final double[] SINC_SERIES = {
        1 / 1_307_674_368_000.0, 1 / 6_227_020_800.0, 1.0 / 39_916_800, 1.0 / 362_880, 1.0 / 5040, 1.0 / 120, 1.0 / 6, 1
    };

    private final Pupil pupil;

    /** Each ring's slope, for a curvature of 1, is its root mean square under the beam. */
    private final double[] slopes;

    private final double[] weights;

    private PixelEnvelope(Pupil pupil, double[] slopes, double[] weights) {
        this.pupil = pupil;
        this.slopes = slopes;
        this.weights = weights;
    }

    public static PixelEnvelope of(Pupil pupil) {
        double[] slopes = new double[RINGS];
        double[] weights = new double[RINGS];
        for (int step = 0; step < RINGS * STEPS_IN_RING; step++) {
            double radiusPx = pupil.radiusPx() * Math.sqrt((step + 0.5) / (RINGS * STEPS_IN_RING));
            // The floor keeps the edge of an aperture that fills the whole hemisphere finite.
            double slopeSquared =
                    4 * radiusPx * radiusPx / Math.max(0.005, 1 - pupil.sineSquaredPerPx2() * radiusPx * radiusPx);
            weights[step / STEPS_IN_RING] += pupil.beam(radiusPx) + Double.MIN_NORMAL;
            slopes[step / STEPS_IN_RING] += pupil.beam(radiusPx) * slopeSquared;
        }
        double sum = Arrays.stream(weights).sum();
        Arrays.setAll(slopes, ring -> Math.sqrt(slopes[ring] / weights[ring]));
        Arrays.setAll(weights, ring -> weights[ring] / sum);
        return new PixelEnvelope(pupil, slopes, weights);
    }

    /** Returns the model of release 0.1.0, which left the defocus out. Its holograms must be replayed as they were made. */
    public PixelEnvelope withoutDefocus() {
        return new PixelEnvelope(pupil, new double[] {0}, new double[] {1});
    }

    public double at(SamplePoint onSlm) {
        return of(Wavefront.toward(onSlm, pupil.slm(), pupil.optics()));
    }

    public double of(Wavefront wave) {
        if (wave.curvature() == 0 || slopes.length == 1) {
            return wave.pixelEnvelope();
        }
        double amplitude = 0;
        for (int ring = 0; ring < slopes.length; ring++) {
            double slope = wave.curvature() * slopes[ring];
            amplitude += weights[ring]
                    * (eitherSide(wave.tiltX(), NEAR * slope) * eitherSide(wave.tiltY(), FAR * slope)
                            + eitherSide(wave.tiltX(), FAR * slope) * eitherSide(wave.tiltY(), NEAR * slope))
                    / 8;
        }
        return amplitude * amplitude;
    }

    private static double eitherSide(double tilt, double slope) {
        return sinc(tilt - slope) + sinc(tilt + slope);
    }

    /** A solve needs thousands, so this is a series. It is within 10⁻⁶ up to one turn, which is the most within the SLM's reach. */
    private static double sinc(double turns) {
        double x = Math.PI * Math.PI * turns * turns;
        double sum = 0;
        for (double coefficient : SINC_SERIES) {
            sum = coefficient - x * sum;
        }
        return sum;
    }
}

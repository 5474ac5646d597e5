package org.holostim.sim.tissue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntToDoubleFunction;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.OpticsSpec;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.Truth;
import org.holostim.sim.internal.optics.SquarePixels;
import org.jtransforms.fft.FloatFFT_1D;

/**
 * A hologram's foci as somata feel them. It looks through a narrow Gaussian aperture in the middle of the SLM, whose foci are
 * as long as a soma is deep, so that one plane through a cell's centre stands for all of it. That takes a few milliseconds,
 * where the full optics would take seconds. It leaves out the zero order, and the block's shadow on other planes.
 */
public final class Glow {
    /**
     * A peak in one plane.
     *
     * @param share the power of a perfect focus with the same peak, over the laser's power
     */
    public record Spot(double xUm, double yUm, double share) {}

    /** Planes this close together are taken as one. */
    private static final double PLANE_STEP_UM = 4;

    private static final double APERTURE_WAISTS = 4.6;

    /** Speckle lies below this share of the light, and its square does nothing. */
    private static final double LEAST_SHARE = 2e-4;

    private final Rig rig;
    private final Truth truth;
    private final double waistPx;
    private final int side;
    private final byte[] grey;
    private final Map<Long, List<Spot>> planes = new HashMap<>();

    /** Copies the pixels that it needs, and computes nothing yet. */
    public Glow(PhaseFrame frame, Rig rig, Truth truth, double rangeUm) {
        this.rig = rig;
        this.truth = truth;
        OpticsSpec optics = rig.optics();
        double halfAngle = Math.sqrt(optics.immersionIndex() * truth.wavelengthNm() / 1000 / (Math.PI * rangeUm));
        waistPx = Math.min(
                halfAngle * optics.focalLengthUm() / rig.slm().pitchUm(),
                rig.slm().pupilPx() / APERTURE_WAISTS);
        side = (int) (APERTURE_WAISTS * waistPx);
        grey = new byte[side * side];
        for (int row = 0; row < side; row++) {
            System.arraycopy(
                    frame.grey(),
                    (row + (frame.heightPx() - side) / 2) * frame.widthPx() + (frame.widthPx() - side) / 2,
                    grey,
                    row * side,
                    side);
        }
        if (!truth.objective().aberration().isEmpty()) {
            DoubleBinaryOperator waves = truth.objective().aberrationWaves();
            IntToDoubleFunction radii = px -> (2 * px - side + 1.0) / rig.slm().pupilPx();
            for (int i = 0; i < grey.length; i++) {
                grey[i] += (byte) Math.round(
                        256 * waves.applyAsDouble(radii.applyAsDouble(i % side), radii.applyAsDouble(i / side)));
            }
        }
    }

    /** Whether this one's foci are that one's too, which may have been found already. */
    public boolean hasPixelsOf(Glow other) {
        return Arrays.equals(grey, other.grey);
    }

    public static long planeOf(double zUm) {
        return Math.round(zUm / PLANE_STEP_UM);
    }

    public List<Spot> spots(long plane) {
        return planes.computeIfAbsent(plane, _ -> find(plane * PLANE_STEP_UM));
    }

    private List<Spot> find(double zUm) {
        int size = Math.ceilDiv(side, 64) * 64;
        float[][] intensity = intensity(zUm, size);
        double periodUm = truth.wavelengthNm()
                / 1000
                * rig.optics().focalLengthUm()
                / rig.slm().pitchUm();
        double passed = truth.transmission() * (1 - rig.slm().zeroOrderFraction());
        var pixels = new SquarePixels(rig, truth);
        List<Spot> spots = new ArrayList<>();
        for (int i = 0; i < size; i++) {
            float[] left = intensity[(i + size - 1) % size];
            float[] right = intensity[(i + 1) % size];
            for (int j = 0; j < size; j++) {
                float peak = intensity[i][j];
                if (peak < LEAST_SHARE) {
                    continue;
                }
                float above = intensity[i][(j + size - 1) % size];
                float below = intensity[i][(j + 1) % size];
                if (peak > left[j] && peak >= right[j] && peak > above && peak >= below) {
                    // A Gaussian's logarithm is a parabola, so three samples give its centre and height.
                    double dx = offset(left[j], peak, right[j]);
                    double dy = offset(above, peak, below);
                    double height = peak * Math.pow(right[j] / left[j], dx / 4) * Math.pow(below / above, dy / 4);
                    double x = Math.IEEEremainder((i + dx) / size, 1);
                    double y = Math.IEEEremainder((j + dy) / size, 1);
                    if (Math.hypot(Math.hypot(x, y) * periodUm, zUm)
                            >= rig.optics().blockRadiusUm()) {
                        spots.add(new Spot(
                                x * periodUm,
                                y * periodUm,
                                passed * height * pixels.along(x * periodUm, zUm) * pixels.along(y * periodUm, zUm)));
                    }
                }
            }
        }
        return spots;
    }

    private static double offset(double before, double peak, double after) {
        return Math.log(after / before) / (2 * Math.log(peak * peak / (before * after)));
    }

    /** By x and then y, where a perfect focus is 1. */
    private float[][] intensity(double zUm, int size) {
        OpticsSpec optics = rig.optics();
        double anglePerPx = rig.slm().pitchUm() / optics.focalLengthUm();
        double lens =
                -Math.PI * zUm * anglePerPx * anglePerPx / (optics.immersionIndex() * truth.wavelengthNm() / 1000);
        float[] acrossWindow = window(rig.slm().widthPx(), lens);
        float[] downWindow = window(rig.slm().heightPx(), lens);
        float[] phasors = new float[512];
        for (int level = 0; level < 256; level++) {
            double radians = Math.PI / 128 * level * optics.wavelengthNm() / truth.wavelengthNm();
            phasors[2 * level] = (float) Math.cos(radians);
            phasors[2 * level + 1] = (float) Math.sin(radians);
        }
        var fft = new FloatFFT_1D(size);
        float[][] columns = new float[size][2 * size];
        float[] line = new float[2 * size];
        for (int row = 0; row < side; row++) {
            Arrays.fill(line, 0);
            for (int column = 0; column < side; column++) {
                multiply(phasors, Byte.toUnsignedInt(grey[row * side + column]), acrossWindow, column, line, column);
            }
            fft.complexForward(line);
            for (int i = 0; i < size; i++) {
                multiply(line, i, downWindow, row, columns[i], row);
            }
        }
        for (float[] column : columns) {
            fft.complexForward(column);
            for (int j = 0; j < size; j++) {
                column[j] = column[2 * j] * column[2 * j] + column[2 * j + 1] * column[2 * j + 1] + 1e-20f;
            }
        }
        return columns;
    }

    /** The aperture and a plane's defocus along one axis, with amplitudes that sum to 1. */
    private float[] window(int panelPx, double radiansPerPx2) {
        float[] window = new float[2 * side];
        for (int i = 0; i < side; i++) {
            double px = i + Math.floorDiv(panelPx - side, 2) - (panelPx - 1) / 2.0;
            double amplitude = Math.exp(-px * px / (waistPx * waistPx)) / (waistPx * Math.sqrt(Math.PI));
            window[2 * i] = (float) (amplitude * Math.cos(radiansPerPx2 * px * px));
            window[2 * i + 1] = (float) (amplitude * Math.sin(radiansPerPx2 * px * px));
        }
        return window;
    }

    private static void multiply(float[] a, int i, float[] b, int j, float[] into, int k) {
        into[2 * k] = a[2 * i] * b[2 * j] - a[2 * i + 1] * b[2 * j + 1];
        into[2 * k + 1] = a[2 * i] * b[2 * j + 1] + a[2 * i + 1] * b[2 * j];
    }
}

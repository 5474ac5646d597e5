package org.holostim.sim.internal.optics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.Truth;

/**
 * What the SLM's square pixels leave of a focus. Over one pixel the path to the focus changes by some part of a wave, and the
 * pixel's light adds up to the sinc of that. Depth makes the change differ from pixel to pixel.
 */
public final class SquarePixels {
    /** So many pixels are looked at along the pupil's radius. */
    private static final int PROBES = 40;

    private static final int GROUPS = 8;

    private record Probe(double wavesPerUm, double amplitude) {}

    private final double periodUm;

    /** The change over a pixel for each micrometre of depth, in groups of pixels from the least to the most. */
    private final double[] wavesPerUm = new double[GROUPS];

    private final double[] amplitudes = new double[GROUPS];

    public SquarePixels(Rig rig, Truth truth) {
        double pitchUm = rig.slm().pitchUm();
        double wavelengthUm = truth.wavelengthNm() / 1000;
        periodUm = wavelengthUm * rig.optics().focalLengthUm() / pitchUm;
        double radiusUm = rig.slm().pupilPx() * pitchUm / 2;
        double waistUm = 1000 * rig.optics().beamWaistMm();
        List<Probe> probes = new ArrayList<>();
        for (int i = 0; i < PROBES * PROBES; i++) {
            double xUm = radiusUm * (i % PROBES + 0.5) / PROBES;
            double yUm = radiusUm * (Math.floorDiv(i, PROBES) + 0.5) / PROBES;
            if (xUm * xUm + yUm * yUm <= radiusUm * radiusUm) {
                probes.add(new Probe(
                        (sag(xUm + pitchUm / 2, yUm, rig, truth) - sag(xUm - pitchUm / 2, yUm, rig, truth))
                                / wavelengthUm,
                        Math.exp(-(xUm * xUm + yUm * yUm) / (waistUm * waistUm)) + Double.MIN_NORMAL));
            }
        }
        probes.sort(Comparator.comparingDouble(Probe::wavesPerUm));
        for (int i = 0; i < probes.size(); i++) {
            Probe probe = probes.get(i);
            amplitudes[i * GROUPS / probes.size()] += probe.amplitude();
            wavesPerUm[i * GROUPS / probes.size()] += probe.amplitude() * probe.wavesPerUm() * probe.wavesPerUm();
        }
        double sum = Arrays.stream(amplitudes).sum();
        Arrays.setAll(wavesPerUm, group -> Math.sqrt(wavesPerUm[group] / amplitudes[group]));
        Arrays.setAll(amplitudes, group -> amplitudes[group] / sum);
    }

    /** Returns how much longer the path from a place on the SLM gets than the axis's, for each micrometre of depth. */
    private static double sag(double xUm, double yUm, Rig rig, Truth truth) {
        double index = rig.optics().immersionIndex();
        double apertureSquared = (xUm * xUm + yUm * yUm) / Math.pow(rig.optics().focalLengthUm(), 2);
        return truth.objective().isExact()
                ? index - Math.sqrt(Math.max(0, index * index - apertureSquared))
                : apertureSquared / (2 * index);
    }

    /** Returns the share of the intensity that is left along one axis. Places beyond the period are the higher orders. */
    public double along(double um, double zUm) {
        if (zUm == 0) {
            return Math.pow(sinc(um / periodUm), 2);
        }
        double sum = 0;
        for (int group = 0; group < GROUPS; group++) {
            double waves = zUm * wavesPerUm[group];
            sum += amplitudes[group] * (sinc(um / periodUm - waves) + sinc(um / periodUm + waves)) / 2;
        }
        return sum * sum;
    }

    private static double sinc(double waves) {
        return Math.abs(waves) < 1e-9 ? 1 : Math.sin(Math.PI * waves) / (Math.PI * waves);
    }
}

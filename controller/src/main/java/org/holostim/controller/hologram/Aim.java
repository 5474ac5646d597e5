package org.holostim.controller.hologram;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.holostim.controller.hologram.kernel.Phasors;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.kernel.Wavefront;
import org.holostim.controller.internal.optics.PixelEnvelope;
import org.holostim.drivers.rig.Objective;
import org.holostim.drivers.rig.SamplePoint;

/** The lit targets of a pattern as the kernel needs them, and the field amplitude that each should get. */
public final class Aim {
    /** Keeps a vanishing power's amplitude within what single precision can tell from 0. */
    private static final double LEAST_RELATIVE_POWER = 1e-12;

    private static final int LARGE_PATTERN = 250;

    final List<Target> lit;
    private final List<Wavefront> wavefronts;

    private final double[] envelope;

    private final double[] wanted;

    final PixelEnvelope pixels;

    Aim(List<Target> targets, Pupil pupil) {
        this(targets, pupil, PixelEnvelope.of(pupil), _ -> List.of());
    }

    Aim(
            List<Target> targets,
            Pupil pupil,
            PixelEnvelope pixels,
            Function<SamplePoint, List<Objective.Zernike>> aberrations) {
        this.pixels = pixels;
        lit = targets.stream().filter(Target::isLit).toList();
        if (lit.isEmpty() || targets.size() > Target.MAX_COUNT) {
            throw new IllegalArgumentException(
                    "need 1 to " + Target.MAX_COUNT + " targets, at least one of them with power");
        }
        Reach reach = Reach.of(pupil.slm(), pupil.optics());
        double mostMw = 0;
        for (Target target : lit) {
            reach.objection(target.at()).ifPresent(objection -> {
                throw new IllegalArgumentException(objection.message());
            });
            mostMw = Math.max(mostMw, target.powerMw());
        }
        wavefronts = lit.stream()
                .map(target -> Wavefront.toward(target.at(), pupil.slm(), pupil.optics())
                        .undoing(aberrations.apply(target.at())))
                .toList();
        envelope = wavefronts.stream().mapToDouble(pixels::of).toArray();
        wanted = new double[size()];
        double sum = 0;
        for (int n = 0; n < size(); n++) {
            wanted[n] = Math.max(lit.get(n).powerMw() / mostMw, LEAST_RELATIVE_POWER) / envelope[n];
            sum += wanted[n];
        }
        for (int n = 0; n < size(); n++) {
            wanted[n] = Math.sqrt(wanted[n] / sum);
        }
    }

    public List<Wavefront> wavefronts() {
        return wavefronts;
    }

    public int size() {
        return lit.size();
    }

    /**
     * Whether the default algorithm may stop: every target is within about 2 % of its power, or 3 % in a large pattern,
     * where the last outlier would cost a whole pass.
     */
    boolean isEvenEnough(Figures figures) {
        return figures.uniformity() >= (size() > LARGE_PATTERN ? 0.97 : 0.98);
    }

    /** The amplitude that a target should get. Their squares sum to 1. */
    public double wanted(int n) {
        return wanted[n];
    }

    /** The share of the modulated light that these fields put on a target. */
    double share(Phasors fields, int n) {
        return fields.squared(n) * envelope[n];
    }

    /** The wanted amplitudes at random phases. The first is 0, so a single focus is the bare wavefront. */
    Phasors randomDrive(long seed) {
        var random = new SplittableRandom(seed);
        var drive = new Phasors(size());
        for (int n = 0; n < size(); n++) {
            drive.setPolar(n, wanted[n], n == 0 ? 0 : 2 * Math.PI * random.nextDouble());
        }
        return drive;
    }

    /** The common factor that brings the wanted amplitudes nearest to these fields'. */
    double gain(Phasors fields) {
        double sum = 0;
        for (int n = 0; n < size(); n++) {
            sum += wanted[n] * fields.abs(n);
        }
        return sum;
    }

    Quality quality(Phasors fields) {
        double delivered = 0;
        double asked = 0;
        for (int n = 0; n < size(); n++) {
            delivered += share(fields, n);
            asked += wanted[n] * wanted[n] * envelope[n];
        }
        double least = Double.MAX_VALUE;
        double most = 0;
        double squares = 0;
        for (int n = 0; n < size(); n++) {
            double ratio = fields.squared(n) / (wanted[n] * wanted[n]) * asked / delivered;
            least = Math.min(least, ratio);
            most = Math.max(most, ratio);
            squares += (ratio - 1) * (ratio - 1);
        }
        return new Quality(fields.dot(fields), 1 - (most - least) / (most + least), squares / size());
    }
}

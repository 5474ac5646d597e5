package org.holostim.controller.aod;

import java.util.List;
import java.util.Optional;
import org.holostim.controller.hologram.Reach;
import org.holostim.drivers.ad9959.DdsPoint;
import org.holostim.drivers.ad9959.Dwells;
import org.holostim.drivers.ad9959.Sweep;
import org.holostim.drivers.rig.AodSpec;
import org.holostim.drivers.rig.DdsSpec;
import org.holostim.drivers.rig.SamplePoint;

/**
 * Eqs. 1 to 6 of Ricci et al. 2022. All four cells get the chirp that a point's depth needs. The first two ramp about the
 * centre frequency, where the second two accept their light, and the second two are offset to deflect it.
 */
public final class ChirpPlanner {
    /** A chirp that fits the window but for rounding does fit it. */
    private static final double ROUNDING = 1e-6;

    private static final double INTEGRATION_STEP_MHZ = 0.25;

    private final AodSpec spec;
    private final DdsSpec dds;
    private final Dwells dwells;
    private final Triggering triggering;
    private final double umPerMhz;
    private final int mostTriggers;

    /** @throws IllegalArgumentException if the DDS cannot load a point within the dwell */
    public ChirpPlanner(AodSpec spec, Triggering triggering) {
        this.spec = spec;
        this.triggering = triggering;
        dds = spec.dds();
        dwells = new Dwells(dds, spec.dwellUs(), triggering == Triggering.FLAT);
        // Eq. 3 gives the focal length after the cells, and Eq. 1 the angle. The speed of sound cancels.
        umPerMhz = Math.sqrt(spec.wavelengthNm() / 1000 * spec.depthUmPerChirp() / 2);
        mostTriggers =
                Math.max(1, dwells.samples() / (int) Math.ceil(spec.accessUs() * dds.sampleRateHz() / 1e6 - ROUNDING));
    }

    public Dwells dwells() {
        return dwells;
    }

    /** Why the AODs cannot focus on a point, counted from the centre of their field, if they cannot. */
    public Optional<Reach.Objection> objection(SamplePoint point) {
        return new Reach(spec.fieldUm(), spec.maxChirpMhzPerUs() * spec.depthUmPerChirp() * (1 + 1e-12))
                .objection(point, "the AODs'")
                .or(() -> sweeps(point, triggers(point.zUm() / spec.depthUmPerChirp())).stream()
                                .allMatch(Sweep::isPossible)
                        ? Optional.empty()
                        : Optional.of(new Reach.Objection("z_um", "needs frequencies that the DDS cannot make")));
    }

    /** The paper's four cases. Where the dwell is no multiple of the access time, the ramps grow to fill it. */
    int triggers(double chirpMhzPerUs) {
        double singleMhz = Math.abs(chirpMhzPerUs) * spec.dwellUs();
        return triggering == Triggering.MULTI
                ? Math.clamp((long) Math.ceil(singleMhz / spec.windowMhz() - ROUNDING), 1, mostTriggers)
                : 1;
    }

    private List<Sweep> sweeps(SamplePoint point, int triggers) {
        double chirp = point.zUm() / spec.depthUmPerChirp();
        double us = dwells.shortestRampUs(triggers) - dds.guardNs() / 1000;
        Sweep first = Sweep.about(spec.centreMhz(), chirp, us, dds);
        return List.of(
                first,
                first,
                Sweep.about(spec.centreMhz() + point.xUm() / umPerMhz, chirp, us, dds),
                Sweep.about(spec.centreMhz() + point.yUm() / umPerMhz, chirp, us, dds));
    }

    /** The points must be within reach. */
    public List<Dwell> plan(List<SamplePoint> points) {
        List<Dwell> planned = points.stream()
                .map(point -> {
                    int triggers = triggers(point.zUm() / spec.depthUmPerChirp());
                    return dwell(new DdsPoint(sweeps(point, triggers), triggers, DdsPoint.FULL));
                })
                .toList();
        if (triggering != Triggering.FLAT) {
            return planned;
        }
        double weakest =
                planned.stream().mapToDouble(Dwell::relativePower).min().orElseThrow();
        return planned.stream()
                .map(dwell -> {
                    double amplitude = dwell.relativePower() == 0
                            ? 1
                            : 2 / Math.PI * StrictMath.asin(Math.sqrt(weakest / dwell.relativePower()));
                    return dwell(
                            new DdsPoint(dwell.words().channels(), 1, (int) Math.round(DdsPoint.FULL * amplitude)));
                })
                .toList();
    }

    private Dwell dwell(DdsPoint words) {
        return new Dwell(
                words,
                words.channels().getFirst().chirpMhzPerUs(dds),
                spec.dwellUs() / words.triggers(),
                focused(words, 0));
    }

    /** Like {@link Dwell#relativePower}, if the light comes on only so long after the dwell begins. */
    public double focused(DdsPoint words, double darkUs) {
        Sweep sweep = words.channels().getFirst();
        double sweepUs = sweep.stepWord() == 0 ? spec.dwellUs() : sweep.us(dds);
        double sum = 0;
        double whole = -1;
        for (int ramp = 0; ramp < words.triggers(); ramp++) {
            double startUs = ramp * spec.dwellUs() / words.triggers();
            if (startUs >= darkUs) {
                whole = whole < 0 ? integral(words, 0) : whole;
                sum += whole;
            } else if (startUs + sweepUs > darkUs) {
                sum += integral(words, (darkUs - startUs) / sweepUs);
            }
        }
        return sum
                * sweepUs
                / spec.dwellUs()
                * Math.pow(StrictMath.sin(Math.PI / 2 * words.amplitude() / DdsPoint.FULL), 2);
    }

    /** The four cells' efficiency over a sweep, from a share of the way along it, with the whole sweep as 1. */
    private double integral(DdsPoint words, double from) {
        double firstMhz = words.channels().get(0).startMhz(dds);
        double spanMhz = words.channels().get(0).endMhz(dds) - firstMhz;
        double xMhz = words.channels().get(2).startMhz(dds);
        double yMhz = words.channels().get(3).startMhz(dds);
        int steps = 1 + (int) (Math.abs(spanMhz) * (1 - from) / INTEGRATION_STEP_MHZ);
        double sum = 0;
        for (int step = 0; step < steps; step++) {
            double swept = spanMhz * (from + (1 - from) * (step + 0.5) / steps);
            double first = spec.acceptance().at(firstMhz + swept);
            // A long ramp spends most of its time where nothing passes.
            if (first > 1e-3) {
                first *= spec.band().at(firstMhz + swept);
                sum += first
                        * first
                        * spec.band().at(xMhz + swept)
                        * spec.band().at(yMhz + swept);
            }
        }
        return sum * (1 - from) / steps;
    }
}

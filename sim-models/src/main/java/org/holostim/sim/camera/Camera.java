package org.holostim.sim.camera;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Truth;
import org.holostim.sim.aod.Glint;
import org.holostim.sim.devices.Beamline;
import org.holostim.sim.devices.Exposure;
import org.holostim.sim.devices.Flash;
import org.holostim.sim.optics.Focus;
import org.holostim.sim.optics.Light;
import org.holostim.sim.optics.Panel;

/**
 * Adds up the two-photon signal of all light, wherever the optics put it: it is told of no target. Each focus, ghosts too, is
 * imaged as a Gaussian blur, with shot noise on an offset.
 */
public final class Camera {
    private static final int MAX_FOCI = 120;
    private static final double LEAST_SHARE = 0.02;
    private static final double PEAK_COUNTS = 3000;
    private static final double OFFSET_COUNTS = 100;
    private static final double LATERAL_SIGMA_UM = 0.8;
    private static final double AXIAL_SIGMA_UM = 2.5;
    private static final long AT_ONCE_NANOS = 1_000_000_000_000L;

    /** A stack about the centre of the focal plane. */
    public record Frames(int widthPx, int heightPx, double umPerPx, int planes, double zStepUm) {}

    private final Rig rig;
    private final Truth truth;

    /** In mW² s, by where the optics send it, to a tenth of a micrometre. */
    private final Map<SamplePoint, Double> signal = new LinkedHashMap<>();

    public Camera(Rig rig, Truth truth) {
        this.rig = rig;
        this.truth = truth;
    }

    public boolean sawLight() {
        return !signal.isEmpty();
    }

    public void expose(Exposure exposure) {
        Map<SamplePoint, Double> shifts = new LinkedHashMap<>();
        new Beamline(rig, truth, exposure.shot()).trace(exposure.shot(), AT_ONCE_NANOS, new Beamline.Sample() {
            @Override
            public void hologram(long sample, Flash flash, double xUm, double yUm) {
                add(shifts, new SamplePoint(xUm, yUm, 0), flash.laserMw() * flash.laserMw() * flash.nanos() / 1e9);
            }

            @Override
            public void glint(long sample, Flash flash, Glint.Kind kind, SamplePoint at, double mw) {
                if (kind != Glint.Kind.STRAY) {
                    add(signal, at, mw * mw * flash.nanos() / 1e9);
                }
            }
        });
        if (!shifts.isEmpty()) {
            List<Focus> foci =
                    Light.from(Panel.settled(exposure.after()), rig, truth).otherFoci(List.of(), _ -> false, MAX_FOCI);
            foci.stream()
                    .filter(focus ->
                            focus.share() >= LEAST_SHARE * foci.getFirst().share())
                    .forEach(focus -> shifts.forEach((shift, mw2s) -> add(
                            signal,
                            truth.sending(focus.at()).plus(shift.xUm(), shift.yUm(), 0),
                            mw2s * focus.share() * focus.share())));
        }
    }

    private static void add(Map<SamplePoint, Double> sums, SamplePoint at, double value) {
        DoubleUnaryOperator tenths = um -> Math.round(10 * um) / 10.0;
        sums.merge(
                new SamplePoint(
                        tenths.applyAsDouble(at.xUm()), tenths.applyAsDouble(at.yUm()), tenths.applyAsDouble(at.zUm())),
                value,
                Double::sum);
    }

    /** Each plane's counts, row by row, exposed so that the brightest pixel of all is well short of saturation. */
    public List<short[]> stack(Frames frames, long seed) {
        float[][] planes = new float[frames.planes()][frames.widthPx() * frames.heightPx()];
        signal.forEach((sent, value) -> blur(planes, frames, truth.landing(sent), value));
        double peak = Arrays.stream(planes)
                .mapToDouble(plane -> IntStream.range(0, plane.length)
                        .mapToDouble(i -> plane[i])
                        .max()
                        .orElse(0))
                .max()
                .orElse(0);
        var random = new SplittableRandom(seed);
        return Arrays.stream(planes)
                .map(plane -> {
                    short[] counts = new short[plane.length];
                    for (int i = 0; i < counts.length; i++) {
                        double mean = OFFSET_COUNTS + (peak == 0 ? 0 : PEAK_COUNTS * plane[i] / peak);
                        counts[i] = (short) Math.max(0, Math.round(mean + Math.sqrt(mean) * random.nextGaussian()));
                    }
                    return counts;
                })
                .toList();
    }

    /** No narrower than the sampling, as a pixel that adds up its light would have it. */
    private static void blur(float[][] planes, Frames frames, SamplePoint at, double value) {
        double sigma = Math.max(0.8, LATERAL_SIGMA_UM / frames.umPerPx());
        double depthSigma = Math.max(0.8, AXIAL_SIGMA_UM / Math.abs(frames.zStepUm()));
        double x = at.xUm() / frames.umPerPx() + (frames.widthPx() - 1) / 2.0;
        double y = at.yUm() / frames.umPerPx() + (frames.heightPx() - 1) / 2.0;
        double z = at.zUm() / frames.zStepUm() + (frames.planes() - 1) / 2.0;
        for (int plane = (int) Math.max(0, z - 4 * depthSigma);
                plane < Math.min(planes.length, z + 4 * depthSigma);
                plane++) {
            for (int row = (int) Math.max(0, y - 4 * sigma); row < Math.min(frames.heightPx(), y + 4 * sigma); row++) {
                for (int column = (int) Math.max(0, x - 4 * sigma);
                        column < Math.min(frames.widthPx(), x + 4 * sigma);
                        column++) {
                    double squares = (Math.pow(column - x, 2) + Math.pow(row - y, 2)) / (sigma * sigma)
                            + Math.pow((plane - z) / depthSigma, 2);
                    planes[plane][row * frames.widthPx() + column] += (float) (value * Math.exp(-squares / 2));
                }
            }
        }
    }
}

package org.holostim.twin.check;

import java.util.List;
import java.util.stream.IntStream;
import org.holostim.controller.aod.ChirpPlanner;
import org.holostim.controller.aod.Dwell;
import org.holostim.controller.aod.Triggering;
import org.holostim.drivers.ad9959.Dwells;
import org.holostim.drivers.ad9959.PointStream;
import org.holostim.drivers.rig.AodSpec;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Truth;
import org.holostim.sim.aod.AcoustoLens;
import org.holostim.sim.aod.Glint;

/** Fig. 2D of Ricci et al. for a rig: one point at a depth, planned and encoded by the controller, and measured from the pins. */
public final class DepthResponse {
    /**
     * Light over one dwell at a steady laser power, where an unchirped dwell is 1.
     *
     * @param passed all that leaves the cells, which is what the paper's photomultiplier saw
     * @param focused only what is in the focus, after the time in which the sound fills the beam
     */
    public record Point(double zUm, double passed, double focused) {}

    private DepthResponse() {}

    /** At evenly spaced chirps from the most negative to the most positive. {@code steps} must be even. */
    public static List<Point> of(AodSpec spec, Truth.Scanners truth, Triggering triggering, int steps) {
        var planner = new ChirpPlanner(spec, triggering);
        double depthUm = spec.maxChirpMhzPerUs() * spec.depthUmPerChirp();
        List<SamplePoint> points = IntStream.rangeClosed(0, steps)
                .mapToObj(i -> new SamplePoint(0, 0, depthUm * (2.0 * i / steps - 1)))
                .filter(at -> planner.objection(at).isEmpty())
                .toList();
        List<Dwell> dwells = planner.plan(points);
        Point peak = measure(
                spec,
                truth,
                planner.dwells(),
                new ChirpPlanner(spec, Triggering.SINGLE)
                        .plan(List.of(new SamplePoint(0, 0, 0)))
                        .getFirst(),
                0);
        return IntStream.range(0, points.size())
                .mapToObj(i -> measure(
                        spec,
                        truth,
                        planner.dwells(),
                        dwells.get(i),
                        points.get(i).zUm()))
                .map(point -> new Point(point.zUm(), point.passed() / peak.passed(), point.focused() / peak.focused()))
                .toList();
    }

    private static Point measure(AodSpec spec, Truth.Scanners truth, Dwells encoder, Dwell dwell, double zUm) {
        long lead = PointStream.leadSamples(encoder, dwell.words());
        var pins = new PointStream(encoder, List.of(dwell.words()), 1, new long[] {lead}, lead + encoder.samples() + 1);
        double[] sums = new double[2];
        new AcoustoLens(spec, truth, pins).pass(lead, lead + encoder.samples(), glint -> {
            sums[0] += glint.share() * glint.samples();
            sums[1] += glint.kind() == Glint.Kind.FOCUS ? glint.share() * glint.samples() : 0;
        });
        return new Point(zUm, sums[0], sums[1]);
    }
}

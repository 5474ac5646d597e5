package org.holostim.twin.chart;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.holostim.drivers.rig.OpticsSpec;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.sim.optics.Light;
import org.holostim.sim.optics.Picture;
import org.holostim.twin.check.Evidence;
import org.holostim.twin.check.StimulusCheck;
import org.holostim.twin.check.TargetCheck;

/** Cuts through a stimulus's two-photon signal, where its strongest target's peak is 1. */
public final class Slicer {
    /** A focus is made this many pixels wide, where it would be smaller. */
    private static final double FOCUS_PIXELS = 1.8;

    private static final double LEAST_WAIST_UM = 0.35;

    /** A grid of squares about a point, which lies level, or upright along x. */
    public record Plane(SamplePoint centre, boolean upright, int columns, int rows, double stepUm) {}

    /** What was found on a plane, and in words how it was made. */
    public record Slice(Plane plane, Picture signal, String method) {}

    private Slicer() {}

    public static Slice cut(StimulusCheck stimulus, Rig rig, Plane plane) {
        return stimulus.evidence(Evidence.Pattern.class)
                .filter(_ -> stimulus.engine().equals("slm"))
                .map(pattern -> ofWaves(stimulus, pattern.light(), plane))
                .orElseGet(() -> ofBeams(stimulus, rig.optics(), plane));
    }

    private static Slice ofWaves(StimulusCheck stimulus, Light full, Plane plane) {
        double aperture = Math.clamp(full.focalWidthUm() / (FOCUS_PIXELS * plane.stepUm()), 0.05, 1);
        Light light = aperture < 1 ? full.stoppedDown(aperture) : full;
        TargetCheck strongest =
                Collections.max(stimulus.targets(), Comparator.comparingDouble(TargetCheck::deliveredMw));
        Picture irradiance = plane.upright()
                ? light.irradianceInSection(
                        plane.centre(), plane.columns(), plane.stepUm(), plane.rows(), plane.stepUm())
                : light.irradiance(plane.centre(), plane.columns(), plane.rows(), plane.stepUm());
        double peak = peak(light, strongest);
        var signal = new Picture(plane.columns(), plane.rows());
        for (int row = 0; row < plane.rows(); row++) {
            for (int column = 0; column < plane.columns(); column++) {
                double share = irradiance.at(column, row) / peak;
                signal.raise(column, row, share * share);
            }
        }
        return new Slice(plane, signal, aperture < 1 ? Math.round(100 * aperture) + " % aperture" : "full aperture");
    }

    /** A shape's is that of the speckle on a coarse grid over it. */
    private static double peak(Light light, TargetCheck target) {
        List<SamplePoint> box = target.asked().corners();
        double sideUm = box.getFirst().lateralDistanceUm(box.getLast());
        int points = sideUm == 0 ? 1 : 24;
        return Math.max(
                Double.MIN_NORMAL,
                light.irradiance(target.deliveredAt(), points, points, Math.max(1, sideUm) / 24)
                        .max());
    }

    /** These engines light one place at a time, so the signals add, and each place is drawn as a Gaussian beam. */
    private static Slice ofBeams(StimulusCheck stimulus, OpticsSpec optics, Plane plane) {
        double waistUm = Math.max(LEAST_WAIST_UM, FOCUS_PIXELS * plane.stepUm());
        // Its true length, unless that too would be lost between the pixels.
        double rangeUm = Math.max(
                waistUm, Math.PI * LEAST_WAIST_UM * LEAST_WAIST_UM * optics.immersionIndex() / optics.wavelengthUm());
        double mostMw = Math.max(Double.MIN_NORMAL, stimulus.worst(TargetCheck::deliveredMw));
        var signal = new Picture(plane.columns(), plane.rows());
        for (TargetCheck target : stimulus.targets()) {
            SamplePoint at = target.deliveredAt()
                    .plus(
                            -plane.centre().xUm(),
                            -plane.centre().yUm(),
                            -plane.centre().zUm());
            for (int row = 0; row < plane.rows(); row++) {
                double downUm = (row - (plane.rows() - 1) / 2.0) * plane.stepUm();
                double yUm = (plane.upright() ? 0 : downUm) - at.yUm();
                double spread = 1 + Math.pow(((plane.upright() ? downUm : 0) - at.zUm()) / rangeUm, 2);
                double radiusUm = waistUm * Math.sqrt(spread);
                if (Math.abs(yUm) < 2 * radiusUm && spread < 200) {
                    addRow(
                            signal,
                            row,
                            at.xUm() / plane.stepUm() + (plane.columns() - 1) / 2.0,
                            radiusUm / plane.stepUm(),
                            Math.pow(target.deliveredMw() / mostMw / spread, 2)
                                    * Math.exp(-4 * yUm * yUm / (radiusUm * radiusUm)));
                }
            }
        }
        return new Slice(plane, signal, "foci drawn as Gaussian beams");
    }

    private static void addRow(Picture signal, int row, double middle, double radius, double height) {
        for (int column = (int) Math.max(0, middle - 2 * radius);
                column < Math.min(signal.width(), middle + 2 * radius);
                column++) {
            signal.raise(
                    column,
                    row,
                    signal.at(column, row) + height * Math.exp(-4 * Math.pow((column - middle) / radius, 2)));
        }
    }
}

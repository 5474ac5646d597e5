package org.holostim.controller.plan;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Target;
import org.holostim.drivers.rig.OpticsSpec;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;

/**
 * How much of a focus's peak the zero-order block takes. It sits in a focal plane, so it also cuts into the cone of a
 * target above or below it. All rays reach a focus in phase, so the loss in amplitude is the share of rays that it stops.
 * The field stop sits in the same plane, and takes the rays that cross it too far out.
 */
public final class BlockShadow {
    private static final int RINGS = 400;
    private static final int SHAPE_SAMPLES = 32;
    private static final int SHIFT_RINGS = 50;
    private static final int SHIFT_SPOKES = 16;
    static final SamplePoint AXIS = new SamplePoint(0, 0, 0);

    /** Rays do not describe a focus that lies within this many focal widths of the block's edge. */
    private static final double EDGE_FOCAL_WIDTHS = 2.5;

    private static final double NOTICED = 0.97;

    /** Caps the boost for a shaded target at four. */
    private static final double LEAST_TRANSMISSION = 0.25;

    /** A target that the field stop leaves fewer of its rays is out of reach. */
    private static final double LEAST_THROUGH_STOP = 0.75;

    private final OpticsSpec optics;
    final double edgeUm;
    private final double marginalSlope;
    private final double[] ringSlopes;
    private final double[] ringWeights;

    public BlockShadow(Rig rig) {
        this(rig, RINGS);
    }

    /** Fewer rings of rays give a rougher and quicker answer. */
    BlockShadow(Rig rig, int rings) {
        ringSlopes = new double[rings];
        ringWeights = new double[rings];
        optics = rig.optics();
        double radiusUm = rig.slm().pupilPx() * rig.slm().pitchUm() / 2;
        edgeUm = EDGE_FOCAL_WIDTHS * optics.wavelengthUm() * optics.focalLengthUm() / (2 * radiusUm);
        marginalSlope = optics.slopeAt(radiusUm);
        Arrays.setAll(ringSlopes, ring -> optics.slopeAt(radiusUm * (ring + 0.5) / rings));
        Arrays.setAll(
                ringWeights,
                ring -> (ring + 0.5)
                        * StrictMath.exp(
                                -Math.pow((ring + 0.5) / rings * radiusUm / (1000 * optics.beamWaistMm()), 2)));
        double sum = Arrays.stream(ringWeights).sum();
        Arrays.setAll(ringWeights, ring -> ringWeights[ring] / sum);
    }

    /** Whether the block takes so much that the target cannot be given its power. */
    public boolean hides(SamplePoint target) {
        return isOnEdge(target) || transmission(target) < LEAST_TRANSMISSION;
    }

    /** The same for any part of a shape. Where its cone is many times the block's width, none is. */
    boolean hides(Target target) {
        return target.shape().isEmpty()
                ? hides(target.at())
                : Math.abs(target.at().zUm()) * marginalSlope < 4 * optics.blockRadiusUm()
                        && target.cover().stream().anyMatch(this::hides);
    }

    /** A shape's light adds up in power and not in amplitude, so it loses just the share of its rays that is stopped. */
    double passed(Target target) {
        if (target.shape().isEmpty()) {
            return transmission(target.at()) * Math.pow(throughStop(target.at()), 2);
        }
        List<SamplePoint> cover = target.cover();
        int stride = cover.size() / SHAPE_SAMPLES | 1;
        return IntStream.iterate(stride / 2, i -> i < cover.size(), i -> i + stride)
                .mapToDouble(i -> Math.sqrt(transmission(cover.get(i))) * throughStop(cover.get(i)))
                .average()
                .orElseThrow();
    }

    private boolean isOnEdge(SamplePoint target) {
        return optics.blockRadiusUm() > 0
                && target.lateralDistanceUm(AXIS) < optics.blockRadiusUm() + edgeUm
                && Math.abs(target.zUm()) * marginalSlope < 2 * edgeUm;
    }

    /** Of the block alone. */
    public double transmission(SamplePoint target) {
        double left = 1 - raysWithin(optics.blockRadiusUm(), target);
        return left * left;
    }

    private double throughStop(SamplePoint target) {
        return raysWithin(optics.fieldStopUm(), target);
    }

    /** Whether any part of a target is focused on the field stop's edge or beyond it, or loses much of its cone to it. */
    boolean isStopped(Target target) {
        return Double.isFinite(optics.fieldStopUm())
                && target.isLit()
                && target.cover().stream()
                        .anyMatch(at -> at.lateralDistanceUm(AXIS)
                                                + target.shape()
                                                        .map(shape ->
                                                                shape.cover().radiusUm())
                                                        .orElse(0.0)
                                        > optics.fieldStopUm() - edgeUm
                                || throughStop(at) < LEAST_THROUGH_STOP);
    }

    /** The share of a focus's amplitude that crosses the focal plane within a radius of the axis. */
    private double raysWithin(double radiusUm, SamplePoint target) {
        double offUm = target.lateralDistanceUm(AXIS);
        double coneUm = Math.abs(target.zUm()) * marginalSlope;
        if (offUm >= radiusUm + coneUm) {
            return 0;
        }
        if (offUm + coneUm <= radiusUm) {
            return 1;
        }
        double within = 0;
        for (int ring = 0; ring < ringSlopes.length; ring++) {
            double ringUm = Math.abs(target.zUm()) * ringSlopes[ring];
            if (offUm + ringUm <= radiusUm) {
                within += ringWeights[ring];
            } else if (Math.abs(offUm - ringUm) < radiusUm) {
                double cos = (offUm * offUm + ringUm * ringUm - radiusUm * radiusUm) / (2 * offUm * ringUm);
                within += ringWeights[ring] * StrictMath.acos(Math.clamp(cos, -1, 1)) / Math.PI;
            }
        }
        return within;
    }

    /** The focus that the galvos carry at this depth: far enough to the side for the block to take nothing worth making up for. */
    public SamplePoint carrierAt(double zUm) {
        double xUm = 0;
        while (isOnEdge(new SamplePoint(xUm, 0, zUm)) || transmission(new SamplePoint(xUm, 0, zUm)) < NOTICED) {
            xUm++;
        }
        return new SamplePoint(xUm == 0 ? 0 : xUm + 2, 0, zUm);
    }

    /** The smallest shift of the galvos that, with the hologram shifted against it, leaves no target hidden or out of reach. */
    Optional<SamplePoint> clearingShift(List<Target> targets, Reach reach, double mostUm) {
        // On the axis the block takes the most, so a target that is deep enough there is safe wherever it goes.
        double safeDepthUm = 1;
        while (isDim(new SamplePoint(0, 0, safeDepthUm))) {
            safeDepthUm *= 1.2;
        }
        double depthUm = safeDepthUm;
        double stepUm = optics.blockRadiusUm() / 7;
        // No shift brings a point from further out into the shadow, and a picture has thousands.
        double withinUm = (SHIFT_RINGS + 1) * stepUm + optics.blockRadiusUm() + edgeUm + depthUm * marginalSlope;
        List<SamplePoint> shallow = targets.stream()
                .filter(Target::isLit)
                .flatMap(target -> target.cover().stream())
                .filter(at -> Math.abs(at.zUm()) < depthUm && at.lateralDistanceUm(AXIS) < withinUm)
                .toList();
        for (int ring = 1; ring <= SHIFT_RINGS && ring * stepUm <= mostUm; ring++) {
            for (int spoke = 0; spoke < SHIFT_SPOKES; spoke++) {
                double radians = 2 * Math.PI * spoke / SHIFT_SPOKES;
                double x = Math.round(100 * ring * stepUm * StrictMath.cos(radians)) / 100.0;
                double y = Math.round(100 * ring * stepUm * StrictMath.sin(radians)) / 100.0;
                if (shallow.stream().noneMatch(at -> isDim(at.plus(-x, -y, 0)))
                        && targets.stream()
                                .allMatch(target -> !target.isLit()
                                        || (target.corners().stream().allMatch(at -> reach.holds(at.plus(-x, -y, 0)))
                                                && !isStopped(target.movedTo(
                                                        target.at().plus(-x, -y, 0)))))) {
                    return Optional.of(new SamplePoint(x, y, 0));
                }
            }
        }
        return Optional.empty();
    }

    /** A shift is chosen with room to spare. */
    private boolean isDim(SamplePoint target) {
        return isOnEdge(target) || transmission(target) < 2 * LEAST_TRANSMISSION;
    }

    /** One line about the targets that lose a noticeable share, if there are any. */
    public Optional<String> warning(List<Target> targets) {
        int[] shaded = IntStream.range(0, targets.size())
                .filter(n -> isShaded(targets.get(n)))
                .toArray();
        return shaded.length == 0
                ? Optional.empty()
                : Optional.of(
                        "the zero-order block%s shades %d target(s), first targets[%d]; this frame does not make up for it"
                                .formatted(
                                        Double.isFinite(optics.fieldStopUm()) ? " or the field stop" : "",
                                        shaded.length,
                                        shaded[0]));
    }

    /** Smaller losses are left alone, so that most patterns keep the very frame that was prepared for them. */
    boolean isShaded(Target target) {
        return target.isLit() && (hides(target) || passed(target) < NOTICED);
    }
}

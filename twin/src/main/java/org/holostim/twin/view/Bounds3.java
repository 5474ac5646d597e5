package org.holostim.twin.view;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.drivers.rig.KeepOut;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.twin.check.StimulusCheck;

/** A box in the sample, along its axes. */
record Bounds3(SamplePoint low, SamplePoint high) {
    private static final double LEAST_SIDE_UM = 40;

    static Bounds3 around(List<SamplePoint> points) {
        DoubleSummaryStatistics x =
                points.stream().mapToDouble(SamplePoint::xUm).summaryStatistics();
        DoubleSummaryStatistics y =
                points.stream().mapToDouble(SamplePoint::yUm).summaryStatistics();
        DoubleSummaryStatistics z =
                points.stream().mapToDouble(SamplePoint::zUm).summaryStatistics();
        return points.isEmpty()
                ? around(List.of(new SamplePoint(0, 0, 0)))
                : new Bounds3(
                        new SamplePoint(x.getMin(), y.getMin(), z.getMin()),
                        new SamplePoint(x.getMax(), y.getMax(), z.getMax()));
    }

    /** Of the asked and the delivered light. */
    static Bounds3 of(StimulusCheck stimulus) {
        return around(stimulus.targets().stream()
                .flatMap(target -> Stream.concat(target.asked().corners().stream(), Stream.of(target.deliveredAt())))
                .toList());
    }

    static Bounds3 of(KeepOut volume) {
        return switch (volume) {
            case KeepOut.Box box -> new Bounds3(box.min(), box.max());
            case KeepOut.Sphere sphere -> new Bounds3(sphere.centre(), sphere.centre()).grown(sphere.radiusUm());
        };
    }

    Bounds3 grown(double um) {
        return new Bounds3(low.plus(-um, -um, -um), high.plus(um, um, um));
    }

    SamplePoint centre() {
        return corner(0.5, 0.5, 0.5);
    }

    /** Each share is 0 at the low side and 1 at the high one. */
    SamplePoint corner(double x, double y, double z) {
        return low.plus(x * (high.xUm() - low.xUm()), y * (high.yUm() - low.yUm()), z * (high.zUm() - low.zUm()));
    }

    Stream<SamplePoint> corners() {
        return IntStream.range(0, 8).mapToObj(n -> corner(n & 1, (n >> 1) & 1, n >> 2));
    }

    double widthUm() {
        return Math.max(LEAST_SIDE_UM, high.xUm() - low.xUm());
    }

    /** The longer of its sides in y and z. */
    double heightUm() {
        return Math.max(LEAST_SIDE_UM, Math.max(high.yUm() - low.yUm(), high.zUm() - low.zUm()));
    }

    /** The nearest point within it. */
    SamplePoint clamp(SamplePoint at) {
        return new SamplePoint(
                Math.clamp(at.xUm(), low.xUm(), high.xUm()),
                Math.clamp(at.yUm(), low.yUm(), high.yUm()),
                Math.clamp(at.zUm(), low.zUm(), high.zUm()));
    }

    /** Out to the next multiples of a step. */
    Bounds3 rounded(double stepUm) {
        DoubleUnaryOperator down = um -> Math.floor(um / stepUm - 0.02) * stepUm;
        DoubleUnaryOperator up = um -> Math.ceil(um / stepUm + 0.02) * stepUm;
        return new Bounds3(
                new SamplePoint(
                        down.applyAsDouble(low.xUm()), down.applyAsDouble(low.yUm()), down.applyAsDouble(low.zUm())),
                new SamplePoint(
                        up.applyAsDouble(high.xUm()), up.applyAsDouble(high.yUm()), up.applyAsDouble(high.zUm())));
    }
}

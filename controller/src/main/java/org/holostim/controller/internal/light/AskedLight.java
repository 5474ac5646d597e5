package org.holostim.controller.internal.light;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.holostim.controller.protocol.Engine;
import org.holostim.controller.protocol.Step;
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.SamplePoint;

/** A step's light as its command describes it. The rig will make at least this, so it can be judged before any planning. */
public final class AskedLight {
    private AskedLight() {}

    public static Illumination of(Step step, Pose pose, double somaDiameterUm) {
        return of(step, pose, somaDiameterUm, n -> step.target(n).powerMw(), 0);
    }

    /** With other powers than the command's, and the peak irradiance for each milliwatt of a pattern's strongest target. */
    public static Illumination of(
            Step step, Pose pose, double somaDiameterUm, IntToDoubleFunction mw, double peakPerUm2) {
        Extent sweep = step.engine() instanceof Engine.Scan
                ? Extent.circle(somaDiameterUm / 2)
                : step.engine()
                        .spiral()
                        .map(spiral -> Extent.circle(spiral.radiusUm()))
                        .orElse(Extent.POINT);
        UnaryOperator<SamplePoint> toImage = pose.isAtRest() ? UnaryOperator.identity() : pose::moved;
        Supplier<Stream<Region>> regions = () -> Arrays.stream(step.lit())
                .mapToObj(n -> Region.of(
                        n,
                        step.target(n),
                        mw.applyAsDouble(n),
                        new Footprint(step.target(n).at(), step.target(n).shape(), sweep, toImage)));
        Function<List<Region>, LitPattern> pattern = lit -> new LitPattern(
                lit,
                LitPattern.Distant.NONE,
                peakPerUm2 * lit.stream().mapToDouble(Region::mw).max().orElse(0));
        return new Illumination(
                () -> switch (step.engine()) {
                    case Engine.Slm _ -> Stream.of(pattern.apply(regions.get().toList()));
                    case Engine.Galvo _, Engine.Aod _, Engine.Scan _ ->
                        regions.get().map(List::of).map(pattern);
                },
                Leak.NONE,
                pose);
    }

    /** The least that its targets will get. */
    public static double energyMj(Step step) {
        if (step.sham()) {
            return 0;
        }
        return switch (step.engine()) {
            case Engine.Slm _, Engine.Galvo _ -> step.foci().totalPowerMw() * step.durationMs() * step.repeats() / 1000;
            // These share the duration among the targets, in a way that only their plans know.
            case Engine.Aod _, Engine.Scan _ -> 0;
        };
    }
}

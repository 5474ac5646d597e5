package org.holostim.controller.hologram;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.internal.focus.FocusSize;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;

/** Seeded test patterns, for warming up, benchmarks and the demo. */
public final class Patterns {
    /** No coordinate of any pattern here, up to a 10 × 10 grid, is larger. */
    public static final double EXTENT_UM = 151;

    private static final double CUBE_UM = 300;
    private static final double GRID_PITCH_UM = 20;

    private Patterns() {}

    /** Random points in a 300 µm cube, with random powers from 1 to 5 mW. */
    public static List<Target> cloud(int count, long seed) {
        var random = new SplittableRandom(seed);
        return Stream.generate(() -> new Target(
                        CUBE_UM * (random.nextDouble() - 0.5),
                        CUBE_UM * (random.nextDouble() - 0.5),
                        CUBE_UM * (random.nextDouble() - 0.5),
                        random.nextDouble(1, 5)))
                .limit(count)
                .toList();
    }

    /** A centred square grid in the focal plane, 20 µm apart, at 2 mW each. */
    public static List<Target> grid(int side) {
        double centre = (side - 1) / 2.0;
        return IntStream.range(0, side * side)
                .mapToObj(n -> new Target(
                        GRID_PITCH_UM * (n % side - centre), GRID_PITCH_UM * (Math.floorDiv(n, side) - centre), 0, 2))
                .toList();
    }

    /** The same pattern, turned by a random angle about a random axis through the centre. */
    public static List<Target> rotated(List<Target> targets, long seed) {
        var random = new SplittableRandom(seed);
        SamplePoint axis = direction(random);
        double radians = random.nextDouble(2 * Math.PI);
        double cos = Math.cos(radians);
        double sin = Math.sin(radians);
        return targets.stream()
                .map(target -> {
                    SamplePoint p = target.at();
                    double along = (1 - cos) * (axis.xUm() * p.xUm() + axis.yUm() * p.yUm() + axis.zUm() * p.zUm());
                    return new Target(
                            cos * p.xUm() + sin * (axis.yUm() * p.zUm() - axis.zUm() * p.yUm()) + along * axis.xUm(),
                            cos * p.yUm() + sin * (axis.zUm() * p.xUm() - axis.xUm() * p.zUm()) + along * axis.yUm(),
                            cos * p.zUm() + sin * (axis.xUm() * p.yUm() - axis.yUm() * p.xUm()) + along * axis.zUm(),
                            target.powerMw());
                })
                .toList();
    }

    /** The same pattern, shrunk if a short reach needs that. */
    public static List<Target> within(Reach reach, List<Target> targets) {
        double scale = Math.min(1, Math.min(reach.lateralUm(), reach.axialUm()) / 200);
        return targets.stream()
                .map(t -> new Target(scale * t.at().xUm(), scale * t.at().yUm(), scale * t.at().zUm(), t.powerMw()))
                .toList();
    }

    /** The same pattern without the points that share a focus with another, for which a stimulus would be refused. */
    public static List<Target> resolved(Rig rig, List<Target> targets) {
        int[] partners = FocusSize.of(rig.slm(), rig.optics())
                .partners(targets.stream().map(Target::at).toList());
        return IntStream.range(0, partners.length)
                .filter(n -> partners[n] < 0)
                .mapToObj(targets::get)
                .toList();
    }

    /** Each target moved by 1 µm, in its own random direction. */
    public static List<Target> jiggled(List<Target> targets, long seed) {
        var random = new SplittableRandom(seed);
        return targets.stream()
                .map(target -> {
                    SamplePoint step = direction(random);
                    return new Target(
                            target.at().plus(step.xUm(), step.yUm(), step.zUm()), target.powerMw(), target.label());
                })
                .toList();
    }

    private static SamplePoint direction(SplittableRandom random) {
        double z = random.nextDouble(-1, 1);
        double radians = random.nextDouble(2 * Math.PI);
        double across = Math.sqrt(1 - z * z);
        return new SamplePoint(across * Math.cos(radians), across * Math.sin(radians), z);
    }
}

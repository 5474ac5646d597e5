package org.holostim.controller.internal.light;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.holostim.controller.shape.Disc;
import org.holostim.drivers.rig.SamplePoint;
import org.junit.jupiter.api.Test;

class CrowdingTest {
    private static final double SOMA_UM = 15;

    private static Region point(SamplePoint at, double mw) {
        return new Region(
                Region.Kind.SPOT, 0, mw, new Footprint(at, Optional.empty(), Extent.POINT, UnaryOperator.identity()));
    }

    /** The fullest of the balls whose centres lie on a lattice of 0.5 µm. */
    private static double tried(List<Region> points, SamplePoint corner, double radiusUm) {
        double most = 0;
        for (int node = 0; node < 49 * 49 * 49; node++) {
            SamplePoint centre = corner.plus(
                    node % 49 / 2.0, Math.floorDiv(node, 49) % 49 / 2.0, Math.floorDiv(node, 49 * 49) / 2.0);
            double mw = 0;
            for (Region point : points) {
                mw += point.footprint().centre().distanceUm(centre) < radiusUm ? point.mw() : 0;
            }
            most = Math.max(most, mw);
        }
        return most;
    }

    @Test
    void theFullestSomaIsFoundWhereverItLies() {
        var random = new SplittableRandom(7);
        for (int trial = 0; trial < 40; trial++) {
            var corner =
                    new SamplePoint(random.nextDouble(-40, 20), random.nextDouble(-40, 20), random.nextDouble(-40, 20));
            double depthUm = trial % 2 == 0 ? 24 : 1e-9;
            List<Region> points = Stream.generate(() -> point(
                            corner.plus(random.nextDouble(24), random.nextDouble(24), random.nextDouble(depthUm)),
                            random.nextDouble(1, 5)))
                    .limit(random.nextInt(2, 25))
                    .toList();
            double mostMw = Crowding.above(0, SOMA_UM, points).getFirst().mw();
            // No centre is further than 0.44 µm from a node.
            assertThat(mostMw)
                    .isBetween(
                            tried(points, corner, SOMA_UM / 2 - 0.02) - 1e-9,
                            tried(points, corner, SOMA_UM / 2 + 0.44) + 1e-9);
            assertThat(Crowding.above(mostMw * 1.000001, SOMA_UM, points)).isEmpty();
            assertThat(Crowding.above(mostMw * 0.999999, SOMA_UM, points)).isNotEmpty();
        }
    }

    @Test
    void aWideDiscFillsASomaByItsArea() {
        var disc = new Region(
                Region.Kind.SPOT,
                0,
                400,
                new Footprint(
                        new SamplePoint(3.3, -8, 2), Optional.of(new Disc(60)), Extent.POINT, at -> at.turned(20, 1)));
        assertThat(Crowding.above(20, SOMA_UM, List.of(disc)).getFirst().mw())
                .isCloseTo(400 * Math.pow(SOMA_UM / 60, 2), withinPercentage(1));
    }
}

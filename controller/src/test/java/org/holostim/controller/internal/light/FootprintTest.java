package org.holostim.controller.internal.light;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.files.Png;
import org.holostim.controller.shape.Bitmap;
import org.holostim.controller.shape.Disc;
import org.holostim.controller.shape.Shape;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.KeepOut;
import org.holostim.drivers.rig.SamplePoint;
import org.junit.jupiter.api.Test;

class FootprintTest {
    private static final int STEPS = 24;

    private static List<Shape.Offset> filledCircle(double radiusUm) {
        return IntStream.range(0, 7 * STEPS)
                .mapToObj(
                        i -> new SamplePoint(radiusUm * Math.floorDiv(i, STEPS) / 6, 0, 0).turned(360.0 * i / STEPS, 1))
                .map(at -> new Shape.Offset(at.xUm(), at.yUm()))
                .toList();
    }

    @Test
    void aSweptShapeIsAsDeepAsTheDeepestOfItsPointsUnderAnyMap() {
        var random = new SplittableRandom(11);
        var pixels = new PhaseFrame(3, 2);
        pixels.grey()[0] = pixels.grey()[4] = pixels.grey()[5] = -1;
        int inside = 0;
        for (int trial = 0; trial < 300; trial++) {
            double degrees = random.nextDouble(360);
            double stretch = random.nextDouble(0.7, 1.4);
            double tilt = random.nextDouble(-0.3, 0.3);
            double bend = trial % 2 * 3e-4;
            UnaryOperator<SamplePoint> map = at -> new SamplePoint(
                            stretch * at.xUm() + bend * at.yUm() * at.yUm(),
                            at.yUm(),
                            at.zUm() + tilt * at.xUm() + bend * at.xUm() * at.xUm())
                    .turned(degrees, 1);
            double sweepUm = random.nextInt(3) * 3;
            boolean isPicture = trial % 3 == 0;
            List<Shape.Offset> lit = isPicture
                    ? Stream.of(0, 4, 5)
                            .flatMap(pixel -> IntStream.range(0, 49)
                                    .mapToObj(i -> new Shape.Offset(
                                            4 * (pixel % 3 - 1.5 + i % 7 / 6.0),
                                            4 * (Math.floorDiv(pixel, 3) - 1 + Math.floorDiv(i, 7) / 6.0))))
                            .toList()
                    : filledCircle(6);
            var corner =
                    new SamplePoint(random.nextDouble(-22, 12), random.nextDouble(-22, 12), random.nextDouble(-10, 2));
            KeepOut volume = random.nextBoolean()
                    ? new KeepOut.Sphere("tip", corner, random.nextDouble(4, 12))
                    : new KeepOut.Box(
                            "vessel",
                            corner,
                            corner.plus(random.nextDouble(2, 30), random.nextDouble(2, 30), random.nextDouble(4, 20)));
            double triedUm = lit.stream()
                    .flatMap(own -> filledCircle(sweepUm).stream()
                            .distinct()
                            .map(by -> new SamplePoint(own.xUm() + by.xUm(), own.yUm() + by.yUm(), 0)))
                    .map(map)
                    .mapToDouble(volume::depthUm)
                    .max()
                    .orElseThrow();
            double depthUm = new Footprint(
                            new SamplePoint(0, 0, 0),
                            Optional.of(isPicture ? new Bitmap(Png.of(pixels), 4) : new Disc(12)),
                            sweepUm == 0 ? Extent.POINT : Extent.circle(sweepUm),
                            map)
                    .depthUm(volume);
            // The points are up to 1.3 µm from the place that is deepest, and far closer along the rim.
            if (triedUm >= 0) {
                inside++;
                assertThat(depthUm).isBetween(triedUm - 1e-3, triedUm + 1.3);
            } else if (triedUm < -1.3) {
                assertThat(depthUm).isNegative();
            }
        }
        assertThat(inside).isBetween(80, 220);
    }
}

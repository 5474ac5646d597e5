package org.holostim.drivers.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class KeepOutTest {
    private static final KeepOut VESSEL =
            new KeepOut.Box("vessel", new SamplePoint(-200, 2, -40), new SamplePoint(200, 30, 40));

    @Test
    void aDiscReachesAsDeepWhateverTheRoundingOfItsPlace() {
        for (int tenths = -79; tenths < 20; tenths++) {
            assertThat(VESSEL.depthUm(new SamplePoint(70, tenths / 10.0, 0), 10))
                    .isCloseTo(8 + tenths / 10.0, within(1e-9));
        }
    }

    @Test
    void aDiscIsAsDeepAsTheDeepestOfItsPoints() {
        var random = new SplittableRandom(15);
        for (int trial = 0; trial < 300; trial++) {
            SamplePoint corner = near(random);
            KeepOut volume = trial % 3 == 0
                    ? new KeepOut.Sphere("tip", corner, random.nextDouble(1, 20))
                    : new KeepOut.Box(
                            "vessel",
                            corner,
                            corner.plus(random.nextDouble(1, 30), random.nextDouble(1, 30), random.nextDouble(1, 60)));
            SamplePoint centre = near(random);
            double radiusUm = random.nextDouble(25);
            double deepestUm = Double.NEGATIVE_INFINITY;
            for (int ring = 0; ring <= 100; ring++) {
                for (int degrees = 0; degrees < 360; degrees++) {
                    double um = radiusUm * ring / 100;
                    double radians = Math.toRadians(degrees);
                    deepestUm = Math.max(
                            deepestUm, volume.depthUm(centre.plus(um * Math.cos(radians), um * Math.sin(radians), 0)));
                }
            }
            assertThat(volume.depthUm(centre, radiusUm))
                    .isBetween(deepestUm - 1e-9, deepestUm + 0.011 * radiusUm + 1e-9);
        }
    }

    private static SamplePoint near(SplittableRandom random) {
        return new SamplePoint(random.nextDouble(-20, 20), random.nextDouble(-20, 20), random.nextDouble(-15, 15));
    }
}

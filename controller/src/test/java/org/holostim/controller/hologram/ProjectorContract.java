package org.holostim.controller.hologram;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.picture.Aperture;
import org.holostim.controller.hologram.picture.Projections;
import org.holostim.controller.hologram.picture.Projector;
import org.holostim.controller.hologram.picture.ReferenceProjector;
import org.holostim.controller.hologram.picture.Scene;
import org.holostim.controller.hologram.picture.Sums;
import org.holostim.controller.hologram.picture.TestCards;
import org.holostim.drivers.rig.OpticsSpec;
import org.holostim.drivers.rig.SlmSpec;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What every tuned projector must do, against the plain steps in double precision. */
public abstract class ProjectorContract {
    protected abstract Projector open(Scene scene);

    protected static Scene scene(Aperture aperture, int planes) {
        var random = new SplittableRandom(1);
        return new Scene(
                aperture,
                IntStream.range(0, planes)
                        .mapToObj(plane -> {
                            float[] picture = TestCards.spots(aperture.width(), aperture.height(), 12, plane);
                            IntStream.range(0, picture.length).forEach(i -> picture[i] *= random.nextFloat(0.2f, 1));
                            return new Scene.Plane(aperture.lensPx2().length == 0 ? 0 : 0.002 * (plane + 1), picture);
                        })
                        .toList(),
                OptionalLong.of(3));
    }

    protected void agrees(Scene scene) {
        byte[] fast = new byte[scene.aperture().amplitudes().length];
        byte[] plain = new byte[fast.length];
        try (Projector tested = open(scene);
                var reference = new ReferenceProjector(scene)) {
            List<Sums> got = Projections.solve(scene, tested, true, 5, () -> true, fast);
            List<Sums> expected = Projections.solve(scene, reference, true, 5, () -> true, plain);
            for (int i = 0; i < expected.size(); i++) {
                assertThat(figures(got.get(i)))
                        .as("iteration " + i)
                        .containsExactly(figures(expected.get(i)), within(2e-3));
            }
            int last = scene.planes().size() - 1;
            assertThat(tested.intensities(last)).containsExactly(reference.intensities(last), within(3e-4f));
        }
        assertThat((double) IntStream.range(0, fast.length)
                        .filter(i -> Math.abs((byte) (fast[i] - plain[i])) > 1)
                        .count())
                .isLessThan(0.005 * fast.length + 1);
    }

    private static double[] figures(Sums sums) {
        return new double[] {
            sums.efficiency(),
            sums.gap(),
            Math.log1p(sums.physicalError()),
            sums.uniformity(),
            sums.unevenness(),
            sums.weightSquares()
        };
    }

    @ParameterizedTest
    @CsvSource({"8,8", "17,9", "80,60", "106,49", "45,128", "61,77"})
    void agreesWithJTransformsAtEveryKindOfSize(int width, int height) {
        agrees(scene(Aperture.uniform(width, height), 1));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void andThroughLenses(int planes) {
        agrees(scene(
                Aperture.of(
                        new Pupil(new SlmSpec(100, 75, 9.2, 70, 60, 3, 0), new OpticsSpec(800, 5.4, 1.33, 0.5, 0, 1))),
                planes));
    }
}

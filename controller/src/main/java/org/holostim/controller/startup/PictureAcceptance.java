package org.holostim.controller.startup;

import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.BackendFailure;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.picture.Aperture;
import org.holostim.controller.hologram.picture.Projections;
import org.holostim.controller.hologram.picture.Projector;
import org.holostim.controller.hologram.picture.ReferenceProjector;
import org.holostim.controller.hologram.picture.Scene;
import org.holostim.controller.hologram.picture.Sums;
import org.holostim.controller.hologram.picture.TestCards;
import org.holostim.controller.internal.device.Projectors;
import org.holostim.drivers.rig.Objective;
import org.holostim.drivers.rig.Rig;

/** Checks a device's picture kernels against the reference before they are trusted, as {@link Acceptance} does for points. */
final class PictureAcceptance {
    // These sides have every kind of pass, and the kernels are the same for all sizes.
    static final int WIDTH = 120;
    static final int HEIGHT = 77;
    static final int PLANES = 2;

    /** The last iteration is the first that changes the weights. */
    private static final int ITERATIONS = 4;

    private static final double MAX_ERROR = 5e-3;
    private static final double MAX_SHARE_OF_WRONG_LEVELS = 0.01;

    private PictureAcceptance() {}

    static void require(Projectors.Device device) {
        Rig rig = KernelWarmUp.smallRig(Objective.Defocus.PARAXIAL);
        Aperture aperture = Aperture.uniform(WIDTH, HEIGHT, new Pupil(rig.slm(), rig.optics()));
        var scene = new Scene(
                aperture,
                IntStream.range(0, PLANES)
                        .mapToObj(plane -> new Scene.Plane(0.001 * (plane + 1), blots(plane)))
                        .toList(),
                OptionalLong.of(1));
        byte[] right = new byte[WIDTH * HEIGHT];
        byte[] drawn = new byte[right.length];
        double[] expected = figures(scene, new ReferenceProjector(scene), right);
        double[] got = figures(scene, device.project(scene), drawn);
        if (!IntStream.range(0, got.length).allMatch(i -> Math.abs(got[i] - expected[i]) <= MAX_ERROR * expected[i])) {
            throw new BackendFailure(device.device() + " computes wrong pictures");
        }
        long wrong = IntStream.range(0, right.length)
                .filter(i -> Math.abs((byte) (drawn[i] - right[i])) > 1)
                .count();
        if ((double) wrong > MAX_SHARE_OF_WRONG_LEVELS * right.length) {
            throw new BackendFailure(device.device() + " draws wrong grey levels for pictures");
        }
    }

    /** Lit pixels that touch give the free region something to keep. */
    private static float[] blots(int plane) {
        float[] picture = TestCards.spots(WIDTH, HEIGHT, 6, plane);
        for (int i = 1; i < picture.length; i++) {
            picture[i - 1] += picture[i] / 2;
        }
        return picture;
    }

    private static double[] figures(Scene scene, Projector projector, byte[] grey) {
        try (projector) {
            Sums sums = Projections.solve(scene, projector, true, ITERATIONS, () -> true, grey)
                    .getLast();
            float[] came = projector.intensities(PLANES - 1);
            float[] wanted = scene.planes().getLast().values();
            return new double[] {
                sums.efficiency(),
                sums.overlap(),
                sums.squares(),
                sums.products(),
                sums.wantedSquares(),
                sums.weightSquares(),
                sums.physicalError(),
                sums.leastRatio(),
                sums.mostRatio(),
                IntStream.range(0, came.length)
                        .filter(i -> wanted[i] > 0)
                        .mapToDouble(i -> came[i])
                        .sum()
            };
        }
    }
}

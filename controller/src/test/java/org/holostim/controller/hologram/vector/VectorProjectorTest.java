package org.holostim.controller.hologram.vector;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.holostim.controller.hologram.ProjectorContract;
import org.holostim.controller.hologram.picture.Aperture;
import org.holostim.controller.hologram.picture.Projections;
import org.holostim.controller.hologram.picture.Projector;
import org.holostim.controller.hologram.picture.Scene;
import org.junit.jupiter.api.Test;

/** The build runs this again with narrower vectors. */
class VectorProjectorTest extends ProjectorContract {
    @Override
    protected Projector open(Scene scene) {
        return new VectorProjector(scene, 3);
    }

    @Test
    void givesTheSameBitsOnAnyNumberOfThreads() {
        Scene scene = scene(Aperture.uniform(90, 70), 1);
        Set<Object> results = new HashSet<>();
        for (int threads : new int[] {1, 2, 7}) {
            try (var projector = new VectorProjector(scene, threads)) {
                byte[] grey = new byte[90 * 70];
                results.add(
                        List.of(Projections.solve(scene, projector, true, 6, () -> true, grey), Arrays.hashCode(grey)));
            }
        }
        assertThat(results).hasSize(1);
    }
}

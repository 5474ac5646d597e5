package org.holostim.controller.hologram;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.OptionalLong;
import org.holostim.controller.hologram.picture.Aperture;
import org.holostim.controller.hologram.picture.Projections;
import org.holostim.controller.hologram.picture.Projector;
import org.holostim.controller.hologram.picture.ReferenceProjector;
import org.holostim.controller.hologram.picture.Scene;
import org.holostim.controller.hologram.picture.Sums;
import org.holostim.controller.hologram.picture.TestCards;
import org.holostim.controller.internal.compute.PictureDevice;
import org.holostim.controller.internal.device.Projectors;
import org.holostim.controller.shape.Greys;
import org.holostim.controller.startup.Backend;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@NeedsTornado
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class TornadoProjectorTest extends ProjectorContract {
    private static final int PIXELS = 800 * 600;

    /** All tests share it, so what an earlier scene left on it must not show through. */
    private PictureDevice device;

    @BeforeAll
    void openDevice() {
        device = Backend.pictureDevice(800, 600, Scene.MAX_PLANES);
    }

    @AfterAll
    void closeDevice() {
        device.close();
    }

    @Override
    protected Projector open(Scene scene) {
        return device.project(scene);
    }

    private List<Sums> solve(Scene scene, boolean weighted, int iterations, byte[] grey) {
        return Projections.solve(scene, open(scene), weighted, iterations, () -> true, grey);
    }

    private static Scene card(String name, OptionalLong seed) {
        return new Scene(
                Aperture.uniform(800, 600),
                List.of(new Scene.Plane(
                        0, name.equals("star") ? TestCards.star(800, 600) : TestCards.spots(800, 600, 50, 1))),
                seed);
    }

    @ParameterizedTest
    @CsvSource({"127,131", "729,625", "530,11", "9,797"})
    void andWithLongLinesAndLargePrimes(int width, int height) {
        agrees(scene(Aperture.uniform(width, height), 1));
    }

    @Test
    void andWithTheDeepestStackThroughTheExactLens() {
        agrees(scene(Aperture.of(WorkspaceContract.exactPupil(200, 150, 145)), Scene.MAX_PLANES));
    }

    @Test
    void andWithTheLongestSidesThatTheCpuTakes() {
        PictureDevice usual = device;
        try (PictureDevice wide = Backend.pictureDevice(Greys.MAX_SIDE, 9, 1)) {
            device = wide;
            agrees(scene(Aperture.uniform(Greys.MAX_SIDE, 9), 1));
            agrees(scene(Aperture.uniform(8, 13 * 17 * 19), 1));
            agrees(scene(Aperture.uniform(2053, 10), 1));
        } finally {
            device = usual;
        }
        // Closing one must leave the other its memory.
        agrees(scene(Aperture.uniform(17, 9), 1));
    }

    @ParameterizedTest
    @CsvSource({"spots,false,false", "spots,true,true", "star,false,false", "star,true,false", "star,true,true"})
    void thePapersCasesEndAsInDoublePrecision(String name, boolean random, boolean weighted) {
        Scene scene = card(name, random ? OptionalLong.of(-7) : OptionalLong.empty());
        List<Sums> got = solve(scene, weighted, 25, new byte[PIXELS]);
        Sums expected = Projections.solve(
                        scene, new ReferenceProjector(scene), weighted, 25, () -> true, new byte[PIXELS])
                .getLast();
        assertThat(got.getLast().efficiency()).isCloseTo(expected.efficiency(), within(2e-3));
        assertThat(got.getLast().gap()).isCloseTo(expected.gap(), within(2e-3));
        assertThat(got.getLast().unevenness()).isCloseTo(expected.unevenness(), within(3e-3));
        assertThat(got.getLast().physicalError()).isCloseTo(expected.physicalError(), withinPercentage(2));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void eachPlaneGoesUpOnceTheFrameComesDownOnceAndNothingCompiles(int planes) {
        Aperture aperture = Aperture.uniform(800, 600, WorkspaceContract.exactPupil(1000, 1000, 1000));
        byte[] first = new byte[PIXELS];
        byte[] again = new byte[PIXELS];
        solve(scene(aperture, planes), true, 6, first);
        DeviceWorkspace.Traffic traffic = device.audit(() -> solve(scene(aperture, planes), true, 6, again));

        assertThat(System.getProperty("tornado.recover.bailout")).isEqualTo("false");
        assertThat(traffic.kernelNanos()).as("time on the device's own clock").isPositive();
        assertThat(traffic.compileNanos()).isZero();
        assertThat(traffic.launches())
                .as("the start, six iterations and the frame")
                .isEqualTo(planes + 3 * 8);
        assertThat(traffic.bytesUp() - 4L * PIXELS * planes).isBetween(0L, 8 * 600L);
        assertThat(traffic.bytesDown() - PIXELS).isBetween(0L, 8 * 100L);
        assertThat(again).isEqualTo(first);
    }

    @Test
    void whatDoesNotFitGoesToTheCpuWithAReason() {
        Scene deep = scene(Aperture.uniform(40, 30, WorkspaceContract.exactPupil(100, 100, 100)), 3);
        try (Projectors small = Backend.TORNADO.projectors(scene(deep.aperture(), 2))) {
            assertThat(small.siteOf(scene(deep.aperture(), 2)).backend()).isEqualTo("tornado");
            assertThat(small.siteOf(deep).backend()).isEqualTo("cpu");
            assertThat(small.siteOf(deep).objection().orElseThrow()).contains("room for 2 planes, and this has 3");
            assertThat(small.solve(deep, true, 2, new byte[40 * 30])).hasSize(3);
        }
        try (Projectors none = Backend.TORNADO.projectors(scene(Aperture.uniform(4201, 8), 1))) {
            assertThat(none.choice().backend()).isEqualTo("cpu");
            assertThat(none.choice().reason()).contains("4200 pixels a side");
        }
    }
}

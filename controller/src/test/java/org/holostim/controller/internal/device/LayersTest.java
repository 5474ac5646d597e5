package org.holostim.controller.internal.device;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.kernel.Wavefront;
import org.holostim.drivers.rig.Objective;
import org.holostim.drivers.rig.Rig;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LayersTest {
    private static final Rig RIG =
            RigFile.parse("optics.defocus = 'exact'", "test").rig();
    private static final Pupil PUPIL = new Pupil(RIG.slm(), RIG.optics());
    private static final List<Tile> TILES = Tile.covering(PUPIL, 32, 64);
    private final TileRests rests = new TileRests(PUPIL, TILES);

    private static List<Wavefront> toward(List<Target> targets) {
        return targets.stream()
                .map(target -> Wavefront.toward(target.at(), RIG.slm(), RIG.optics()))
                .toList();
    }

    /** Sums over every pixel what the middle rows and columns leave out of a phase, as a root mean square. */
    private static double restRadians(DoubleBinaryOperator turns) {
        double squares = 0;
        for (Tile tile : TILES) {
            double middleX = PUPIL.x(tile.firstColumn()) + 15.5;
            double middleY = PUPIL.y(tile.firstRow()) + 31.5;
            for (int i = 0; i < 32 * 64; i++) {
                int column = tile.firstColumn() + i % 32;
                int row = tile.firstRow() + i / 32;
                double x = PUPIL.x(column);
                double y = PUPIL.y(row);
                if (PUPIL.contains(column, row)) {
                    squares += PUPIL.beam(x)
                            * PUPIL.beam(y)
                            * Math.pow(
                                    turns.applyAsDouble(x, y)
                                            - turns.applyAsDouble(x, middleY)
                                            - turns.applyAsDouble(middleX, y)
                                            + turns.applyAsDouble(middleX, middleY),
                                    2);
                }
            }
        }
        return Math.TAU * Math.sqrt(squares / PUPIL.amplitudeSum());
    }

    @ParameterizedTest
    @CsvSource({"1,1", "10,4", "100,4", "1000,32"})
    void everyTargetIsInALayerThatCostsItLittle(int count, int mostLayers) {
        List<Wavefront> waves = toward(Patterns.cloud(count, 0));
        var layers = new Layers(waves, rests, 32);
        double perCurvature = restRadians(PUPIL::lensPx2);
        assertThat(IntStream.range(0, count).map(layers::origin).sorted())
                .isEqualTo(IntStream.range(0, count).boxed().toList());
        for (int place = 0; place < count; place++) {
            assertThat(layers.end(place) - place).isBetween(1, 32);
            assertThat(perCurvature * Math.abs(waves.get(layers.origin(place)).curvature() - layers.curvature(place)))
                    .isLessThan(0.03);
        }
        assertThat(IntStream.range(0, count).map(layers::end).distinct().count())
                .isLessThanOrEqualTo(mostLayers);
        assertThat(layers.suitTiles()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"2,-2", "3,1", "4,0", "6,-4"})
    void anAberrationGoesByTilesOnlyWhileItsRestIsSmall(int n, int m) {
        DoubleBinaryOperator unit =
                new Objective(Objective.Defocus.EXACT, List.of(new Objective.Zernike(n, m, 1))).aberrationWaves();
        double mostWaves = 0.03 / restRadians((x, y) -> unit.applyAsDouble(x / 576, y / 576));
        DoubleFunction<Boolean> suits = waves -> new Layers(
                        List.of(
                                new Wavefront(0, 0, 0),
                                new Wavefront(0, 0, 0, List.of(new Objective.Zernike(n, m, waves)))),
                        rests,
                        32)
                .suitTiles();
        assertThat(suits.apply(0.7 * mostWaves)).isTrue();
        assertThat(suits.apply(1.01 * mostWaves)).isFalse();
    }
}

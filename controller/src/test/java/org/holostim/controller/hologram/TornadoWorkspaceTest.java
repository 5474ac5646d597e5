package org.holostim.controller.hologram;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.internal.device.Layers;
import org.holostim.controller.internal.device.Tile;
import org.holostim.controller.internal.device.TileRests;
import org.holostim.controller.internal.optics.PixelEnvelope;
import org.holostim.controller.startup.Backend;
import org.holostim.drivers.rig.Objective;
import org.holostim.drivers.rig.SamplePoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@NeedsTornado
class TornadoWorkspaceTest extends WorkspaceContract {
    @Override
    Workspace open(Pupil pupil) {
        return Backend.device(pupil);
    }

    private static Aim inPlanes(Pupil pupil, int count, Function<SamplePoint, List<Objective.Zernike>> aberrations) {
        Reach reach = Reach.of(pupil.slm(), pupil.optics());
        var random = new Random(count);
        return new Aim(
                IntStream.range(0, count)
                        .mapToObj(n -> new Target(
                                reach.lateralUm() * random.nextDouble(-1, 1),
                                reach.lateralUm() * random.nextDouble(-1, 1),
                                reach.axialUm() * (n % 3 - 0.9) / 1.1,
                                random.nextDouble(1, 5)))
                        .toList(),
                pupil,
                PixelEnvelope.of(pupil),
                aberrations);
    }

    /** Layers of one depth each leave no error, so these meet the tolerance of the plain sums. The aberrations separate. */
    @ParameterizedTest(name = "{0} targets, aberrations of {1} waves")
    @CsvSource({"3,0", "40,0", "101,0", "40,2"})
    void tilesPutBackAllThatTheyLeaveOutOfAPlane(int count, double waves) {
        Pupil pupil = exactPupil(200, 150, 145);
        Aim aim = inPlanes(
                pupil,
                count,
                at -> waves == 0
                        ? List.of()
                        : List.of(
                                new Objective.Zernike(2, 2, waves * Math.sin(at.xUm())),
                                new Objective.Zernike(2, 0, waves * Math.sin(at.yUm()))));
        assertThat(new Layers(aim.wavefronts(), new TileRests(pupil, Tile.covering(pupil, 32, 64)), 32).suitTiles())
                .isTrue();
        passesAgree(pupil, aim);
    }

    @Test
    void aberrationsOfEveryOrderThatAreTooRoughForTilesGoByPixels() {
        Pupil pupil = exactPupil(131, 97, 97);
        passesAgree(
                pupil,
                inPlanes(
                        pupil,
                        12,
                        at -> IntStream.rangeClosed(1, 10)
                                .mapToObj(n -> new Objective.Zernike(
                                        n,
                                        (n % 4 < 2 ? 1 : -1) * Math.min(n, 2 + n % 2),
                                        Math.sin(n * at.xUm()) / n / n))
                                .toList()));
    }

    @Override
    double tolerance(int count) {
        return 2e-4;
    }
}

package org.holostim.controller.hologram;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.kernel.Phasors;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.kernel.Wavefront;
import org.holostim.controller.shape.Disc;
import org.holostim.controller.shape.Shape;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.WarmUp;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Objective;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The reference rig with the exact lens, whose frames are scored pixel by pixel. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class ExactSolverContract {
    private static final Rig RIG =
            RigFile.parse("optics.defocus = 'exact'", "test").rig();
    Solver solver;
    private final PhaseFrame frame = PhaseFrame.blank(RIG.slm());

    abstract Backend backend();

    @BeforeAll
    void warm() {
        WarmUp.kernel(Objective.Defocus.EXACT);
        solver = backend().solver(RIG);
    }

    @AfterEach
    void forgetAberrations() {
        solver.correcting(_ -> List.of());
    }

    @AfterAll
    void close() {
        solver.close();
    }

    private Hologram solve(List<Target> targets, Hologram previous) {
        return solver.solve(targets, Recipe.DEFAULT, Budget.UNLIMITED, previous, frame);
    }

    @ParameterizedTest(name = "{0}: efficiency {2}, uniformity {3}")
    @CsvSource({
        "100,5,0.783,0.99",
        "grid,5,0.91,0.97",
        "moved,2,0.783,0.98",
        "500,2,0.793,0.97",
        "2000,1,0.795,0.95",
        "deepest,1,0.78,0.99"
    })
    void theFrameHasThePromisedQualityAndTheSolverKnowsIt(
            String pattern, int count, double efficiency, double uniformity) {
        List<Quality> scores = new ArrayList<>();
        for (int seed = 100; seed < 100 + count; seed++) {
            List<Target> targets = switch (pattern) {
                case "grid" -> Patterns.rotated(Patterns.grid(10), seed);
                case "moved" -> Patterns.cloud(100, seed);
                case "deepest" ->
                    Patterns.cloud(100, seed).stream()
                            .map(t -> new Target(
                                    1.5 * t.at().xUm(), 1.5 * t.at().yUm(), 1.42 * t.at().zUm(), t.powerMw()))
                            .toList();
                // Two targets in one focus would each be credited with all of it.
                default -> Patterns.resolved(RIG, Patterns.cloud(Integer.parseInt(pattern), seed));
            };
            Hologram hologram = solve(targets, null);
            if (pattern.equals("moved")) {
                targets = targets.stream()
                        .map(t -> t.movedTo(t.at().plus(0.6, 0.64, 0.48)))
                        .toList();
                hologram = solve(targets, hologram);
                assertThat(hologram.effort().fullPasses()).isOne();
            }
            Quality score = FrameScore.of(frame, targets, true);
            assertThat(hologram.quality().efficiency()).isCloseTo(score.efficiency(), within(0.002));
            assertThat(hologram.quality().uniformity()).isCloseTo(score.uniformity(), within(0.005));
            scores.add(score);
        }
        assertThat(scores.stream().mapToDouble(Quality::efficiency).average().orElseThrow())
                .isGreaterThanOrEqualTo(efficiency);
        assertThat(scores.stream().mapToDouble(Quality::uniformity).average().orElseThrow())
                .isGreaterThanOrEqualTo(uniformity);
    }

    @ParameterizedTest
    @CsvSource({"0,0,150", "0,0,-214", "150,-150,100", "234,20,-214", "80,0,0"})
    void aSingleTargetsShareIsWhatSquarePixelsLeaveIt(double xUm, double yUm, double zUm) {
        var target = new Target(xUm, yUm, zUm, 1);
        assertThat(solve(List.of(target), null).share(0))
                .isCloseTo(FrameScore.pixels(target.at(), true), within(0.002));
    }

    @Test
    void aDeepDiscAsksForWhatSquarePixelsTakeFromIt() {
        List<Target> discs = Stream.of(0, 150)
                .map(zUm ->
                        new Target(new SamplePoint(40, zUm / 2.0 - 40, zUm), 1, "", Optional.<Shape>of(new Disc(10))))
                .toList();
        Hologram known = solve(discs, null);
        assertThat(known.shapesSite().orElseThrow().backend()).isEqualTo(solver.backend());
        Hologram unknown = solver.withoutDefocusLoss(() -> solve(discs, null));
        // Equal discs then need 1 + 1 / 0.88 units of light, where they were thought to need 2.
        assertThat(known.share(1) / unknown.share(1))
                .isCloseTo(2 / (1 + 1 / FrameScore.pixels(new SamplePoint(0, 0, 150), true)), within(0.01));
    }

    @Test
    void aTargetsOwnAberrationIsUndoneAsASharedOneIs() {
        List<Target> targets = Patterns.cloud(12, 1);
        List<Objective.Zernike> terms = List.of(
                new Objective.Zernike(2, -2, 0.4), new Objective.Zernike(3, 1, -0.3), new Objective.Zernike(4, 0, 0.2));
        Phasors drive = solver.correcting(_ -> terms)
                .solve(targets, Recipe.DEFAULT, Budget.UNLIMITED, null, frame)
                .drive()
                .orElseThrow();
        Rig shared = RigFile.parse(
                        "optics = { defocus = 'exact', zernike = [[2, -2, 0.4], [3, 1, -0.3], [4, 0, 0.2]] }", "test")
                .rig();
        PhaseFrame other = PhaseFrame.blank(shared.slm());
        try (Solver plain = Backend.CPU.solver(shared)) {
            plain.restore(targets, drive, other);
        }
        double[] cosines = IntStream.range(0, other.grey().length)
                .filter(i -> other.grey()[i] != 0)
                .mapToDouble(i -> Math.cos(Math.PI / 128 * (frame.grey()[i] - other.grey()[i])))
                .toArray();
        assertThat(Arrays.stream(cosines).average().orElseThrow()).isGreaterThan(0.998);
    }

    @Test
    void eachTargetGetsItsOwnAberration() {
        Function<SamplePoint, List<Objective.Zernike>> map = at -> List.of(
                new Objective.Zernike(2, -2, at.xUm() / 300),
                new Objective.Zernike(3, 1, at.yUm() / 500),
                new Objective.Zernike(4, 0, at.zUm() / 800));
        List<Target> targets = Patterns.cloud(40, 2);
        Hologram hologram = solver.correcting(map).solve(targets, Recipe.DEFAULT, Budget.UNLIMITED, null, frame);
        var pupil = new Pupil(RIG.slm(), RIG.optics());
        for (int n : new int[] {0, 13, 39}) {
            SamplePoint at = targets.get(n).at();
            Wavefront wave = Wavefront.toward(at, RIG.slm(), RIG.optics());
            DoubleBinaryOperator added = new Objective(Objective.Defocus.EXACT, map.apply(at)).aberrationWaves();
            double re = 0;
            double im = 0;
            for (int i = 0; i < pupil.columns() * pupil.rows(); i++) {
                int column = i % pupil.columns();
                int row = i / pupil.columns();
                if (pupil.contains(column, row)) {
                    double x = pupil.x(column);
                    double y = pupil.y(row);
                    double radians = Math.TAU
                            * (frame.grey()[pupil.frameIndex(column, row)] / 256.0
                                    + added.applyAsDouble(x / 576, y / 576)
                                    - wave.turnsAt(x, y, pupil));
                    double beam = Math.exp(-(x * x + y * y) * 9.2 * 9.2 / 36e6) / pupil.amplitudeSum();
                    re += beam * Math.cos(radians);
                    im += beam * Math.sin(radians);
                }
            }
            assertThat((re * re + im * im) * hologram.pixelEnvelope(at))
                    .isCloseTo(hologram.share(n), withinPercentage(0.5));
        }
    }

    @Test
    void theParabolasKernelRefusesAnAberrationThatItWouldLeaveOut() {
        try (Solver parabolic =
                backend().solver(RigFile.reference().rig()).correcting(_ -> List.of(new Objective.Zernike(2, 2, 1)))) {
            assertThatThrownBy(() -> parabolic.solve(Patterns.grid(2), Recipe.DEFAULT, Budget.UNLIMITED, null, frame))
                    .hasMessageContaining("exact lens");
        }
    }
}

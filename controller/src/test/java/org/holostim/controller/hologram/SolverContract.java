package org.holostim.controller.hologram;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.startup.WarmUp;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Rig;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the solver must do on every back end. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class SolverContract {
    final Rig rig = RigFile.reference().rig();
    Solver solver;
    final PhaseFrame frame = PhaseFrame.blank(rig.slm());

    abstract Solver open();

    @BeforeAll
    void warm() {
        WarmUp.kernel();
        solver = open();
    }

    @AfterAll
    void close() {
        solver.close();
    }

    Hologram solve(List<Target> targets) {
        return solve(targets, Recipe.DEFAULT);
    }

    Hologram solve(List<Target> targets, Recipe recipe) {
        return solver.solve(targets, recipe, Budget.UNLIMITED, null, frame);
    }

    private Hologram solveAfter(Hologram previous, List<Target> targets) {
        return solver.solve(targets, Recipe.DEFAULT, Budget.UNLIMITED, previous, frame);
    }

    @ParameterizedTest(name = "{0}: efficiency {1}, uniformity {2}")
    @CsvSource({
        "100 random,0.785,0.99",
        "10 x 10,0.91,0.97",
        "10 x 10 rotated,0.91,0.97",
        "6 x 6 rotated,0.91,0.98",
        "500 random,0.795,0.97",
        "100 moved,0.785,0.97"
    })
    void theFrameHasThePromisedQualityAndTheSolverKnowsIt(String pattern, double efficiency, double uniformity) {
        List<Quality> scores = new ArrayList<>();
        for (int seed = 100; seed < 105; seed++) {
            List<Target> targets = switch (pattern) {
                case "10 x 10" -> Patterns.grid(10);
                case "10 x 10 rotated" -> Patterns.rotated(Patterns.grid(10), seed);
                case "6 x 6 rotated" -> Patterns.rotated(Patterns.grid(6), seed);
                case "500 random" -> Patterns.cloud(500, seed);
                default -> Patterns.cloud(100, seed);
            };
            Hologram hologram = solve(targets, Recipe.of(Algorithm.CS_WGS, null, null, seed));
            if (pattern.equals("100 moved")) {
                targets = Patterns.jiggled(targets, seed);
                hologram = solveAfter(hologram, targets);
                assertThat(hologram.effort().warmStart()).isTrue();
            }
            Quality score = FrameScore.of(frame, targets);
            assertThat(hologram.quality().efficiency()).isCloseTo(score.efficiency(), within(5e-4));
            assertThat(hologram.quality().uniformity()).isCloseTo(score.uniformity(), within(2e-3));
            assertThat(hologram.quality().variance()).isCloseTo(score.variance(), within(2e-5));
            scores.add(score);
        }
        assertThat(scores.stream().mapToDouble(Quality::efficiency).average().orElseThrow())
                .isGreaterThanOrEqualTo(efficiency);
        assertThat(scores.stream().mapToDouble(Quality::uniformity).average().orElseThrow())
                .isGreaterThanOrEqualTo(uniformity);
    }

    @Test
    void oneTargetGivesItsBareWavefront() {
        solve(List.of(new Target(31, -47, 90, 5)));
        for (int row = 200; row < 950; row += 7) {
            for (int column = 600; column < 1300; column += 11) {
                double level = 128
                        / Math.PI
                        * (FrameScore.phase(31, 90, (column - 959.5) * 9.2)
                                + FrameScore.phase(-47, 90, (row - 575.5) * 9.2));
                assertThat(Math.abs(Math.IEEEremainder(frame.greyAt(column, row) - level, 256)))
                        .isLessThan(0.51);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 9, 1000, 10_000})
    void evensOutAnyNumberOfTargetsInsideTheTestsHeap(int count) {
        Hologram hologram = solve(Patterns.cloud(count, 0));
        assertThat(hologram.effort().ending()).isEqualTo(Ending.COMPLETE);
        assertThat(hologram.quality().uniformity()).isGreaterThanOrEqualTo(0.97);
        assertThat(hologram.quality().efficiency()).isGreaterThan(0.78);
    }

    @Test
    void meetsPowersThatSpanFourDecadesAtTheEdgeOfItsReach() {
        List<Target> targets = List.of(
                new Target(234, 234, 0, 100),
                new Target(-234, 10, 0, 1),
                new Target(20, 30, -317, 0.1),
                new Target(-50, -80, 317, 0.01));
        solve(targets);
        assertThat(FrameScore.of(frame, targets).uniformity()).isGreaterThanOrEqualTo(0.98);
    }

    @Test
    void aTargetWithNoPowerIsLeftOut() {
        Hologram hologram = solve(List.of(new Target(10, 10, 0, 0), new Target(40, 0, 0, 1)));
        assertThat(hologram.share(0)).isZero();
        assertThat(hologram.share(1)).isGreaterThan(0.97);
    }

    @Test
    void saysSoWhenThePatternIsImpossible() {
        Hologram hologram = solve(List.of(new Target(40, 0, 0, 1), new Target(40, 0, 0, 3)));
        assertThat(hologram.effort().ending()).isEqualTo(Ending.STALLED);
        assertThat(hologram.quality().uniformity()).isCloseTo(0.5, within(1e-3));
    }

    @ParameterizedTest
    @EnumSource(Algorithm.class)
    void theSameSeedGivesTheSameFrameAndAnotherDoesNot(Algorithm algorithm) {
        List<String> checksums = LongStream.of(7, 8, 7)
                .mapToObj(seed -> {
                    solve(Patterns.grid(4), Recipe.of(algorithm, null, null, seed));
                    return frame.checksum();
                })
                .toList();
        assertThat(checksums.get(2)).isEqualTo(checksums.get(0)).isNotEqualTo(checksums.get(1));
    }

    @ParameterizedTest
    @CsvSource({"rs,0,1", "gs,0,30", "wgs,0,30", "cs-gs,29,1", "cs-wgs-2019,28,2", "cs-wgs-2021,28,2"})
    void publishedAlgorithmsMakeThePassesThatTheirPapersCount(String name, int compressed, int full) {
        Hologram.Effort effort = solve(Patterns.grid(3), Recipe.of(Algorithm.parse(name), null, null, 0))
                .effort();
        assertThat(List.of(effort.compressedPasses(), effort.fullPasses())).containsExactly(compressed, full);
    }

    @Test
    void publishedAlgorithmsRankOnAGridAsTheirPapersFound() {
        Function<Algorithm, Quality> on = algorithm ->
                solve(Patterns.grid(10), Recipe.of(algorithm, null, null, 1)).quality();
        Quality rs = on.apply(Algorithm.RS);
        Quality gs = on.apply(Algorithm.GS);
        Quality wgs = on.apply(Algorithm.WGS);
        Quality csGs = on.apply(Algorithm.CS_GS);
        Quality once = on.apply(Algorithm.CS_WGS_2019);
        Quality always = on.apply(Algorithm.CS_WGS_2021);
        assertThat(gs.efficiency())
                .isGreaterThan(wgs.efficiency())
                .isGreaterThan(rs.efficiency() + 0.05)
                .isCloseTo(csGs.efficiency(), within(0.01));
        assertThat(List.of(rs.uniformity(), csGs.uniformity(), once.uniformity(), always.uniformity()))
                .isSorted();
        assertThat(Math.min(wgs.uniformity(), always.uniformity())).isGreaterThan(0.9);
    }

    @Test
    void publishedWeightingKeepsUnequalPowers() {
        List<Target> targets = Patterns.cloud(20, 3);
        solve(targets, Recipe.of(Algorithm.WGS, 8, null, 0));
        assertThat(FrameScore.of(frame, targets).uniformity()).isGreaterThan(0.99);
    }

    @Test
    void aShuffledAndShiftedPatternStartsFromTheLastSolution() {
        Hologram first = solve(Patterns.grid(10));
        List<Target> shifted = new ArrayList<>(Patterns.grid(10).stream()
                .map(t -> new Target(t.at().plus(0.5, 0.5, 0), t.powerMw(), ""))
                .toList());
        Collections.shuffle(shifted, new Random(1));
        Hologram second = solveAfter(first, shifted);
        assertThat(second.effort().compressedPasses() + second.effort().fullPasses())
                .isLessThan(first.effort().compressedPasses() / 3);
        assertThat(second.quality().efficiency()).isGreaterThan(0.91);
        assertThat(solveAfter(first, shifted.subList(0, 95)).effort().warmStart())
                .isTrue();
        assertThat(solveAfter(first, Patterns.cloud(100, 1)).effort().warmStart())
                .isFalse();
    }

    @Test
    void aFrameCanBeDrawnAgainFromItsHologram() {
        Hologram hologram = solve(Patterns.cloud(30, 1));
        String checksum = frame.checksum();
        solve(Patterns.grid(5));
        solver.redraw(hologram, frame);
        assertThat(frame.checksum()).isEqualTo(checksum);
    }

    @Test
    void withNoTimeAtAllItStillDrawsOneFrame() {
        Hologram hologram =
                solver.solve(Patterns.grid(10), Recipe.DEFAULT, Budget.ofMillis(1000, () -> true), null, frame);
        assertThat(hologram.effort().fullPasses()).isOne();
        assertThat(hologram.effort().ending()).isEqualTo(Ending.BUDGET);
    }
}

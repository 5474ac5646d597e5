package org.holostim.controller.calibration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Target;
import org.holostim.drivers.rig.LaserSpec;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FitsTest {
    private static final MapFit.Model AFFINE = new MapFit.Model(Steering.SLM, false, false);
    private static final List<SamplePoint> PATTERN =
            TestPattern.of(RigFile.reference().rig(), Steering.SLM, 150, 30, 1).points().stream()
                    .map(Target::at)
                    .toList();

    private static List<Pair> pairs(List<SamplePoint> asked, UnaryOperator<SamplePoint> world) {
        return IntStream.range(0, asked.size())
                .mapToObj(n -> new Pair("p" + n, asked.get(n), asked.get(n), world.apply(asked.get(n))))
                .collect(Collectors.toCollection(ArrayList::new));
    }

    /** Turned, mirrored or not, stretched, tilted and shifted. */
    private static UnaryOperator<SamplePoint> anyWorld(Random random) {
        double degrees = random.nextDouble(360);
        double mirror = random.nextBoolean() ? -1 : 1;
        double[] r = random.doubles(6, -1, 1).toArray();
        return at -> new SamplePoint(
                        mirror * at.xUm() * (1 + 0.05 * r[0]),
                        at.yUm() + 0.02 * r[1] * at.zUm(),
                        mirror * at.zUm() + 0.02 * r[2] * at.xUm())
                .turned(degrees, 1 + 0.3 * r[3])
                .plus(40 * r[4], 40 * r[5], 5);
    }

    private static SamplePoint noisy(SamplePoint at, Random random) {
        return at.plus(0.15 * random.nextGaussian(), 0.15 * random.nextGaussian(), 0.4 * random.nextGaussian());
    }

    @Test
    void anyAffineWorldIsMatchedAndUndoneAndItsOutliersAreNamed() {
        var random = new Random(1);
        for (int round = 0; round < 25; round++) {
            UnaryOperator<SamplePoint> world = anyWorld(random);
            List<SamplePoint> spots = new ArrayList<>(PATTERN.stream()
                    .skip(2)
                    .map(world)
                    .map(at -> noisy(at, random))
                    .toList());
            spots.addAll(List.of(new SamplePoint(400, 400, 0), new SamplePoint(-400, 350, 0)));
            Collections.shuffle(spots, random);
            int[] found = Matching.of(PATTERN, spots);
            assertThat(found).startsWith(-1, -1);

            List<Pair> pairs = new ArrayList<>();
            for (int n = 2; n < found.length; n++) {
                assertThat(spots.get(found[n]).distanceUm(world.apply(PATTERN.get(n))))
                        .isLessThan(2);
                pairs.add(new Pair(
                        "p" + n,
                        PATTERN.get(n),
                        PATTERN.get(n),
                        spots.get(found[n]).plus(n == 5 || n == 6 ? 6 : 0, 0, n == 9 ? 15 : 0)));
            }
            MapFit fit = MapFit.of(pairs, AFFINE);
            assertThat(fit.outliers()).extracting(Pair::label).containsExactly("p5", "p6", "p9");
            var wanted = new SamplePoint(70, -90, 20);
            assertThat(world.apply(fit.map().sent(wanted)).lateralDistanceUm(wanted))
                    .isLessThan(0.5);
            assertThat(fit.map().imaged(fit.map().sent(wanted)).distanceUm(wanted))
                    .isLessThan(1e-6);
        }
    }

    @Test
    void onlyAQuadraticMapUndoesACurvedField() {
        List<Pair> pairs = pairs(
                PATTERN,
                at -> at.plus(1e-4 * at.xUm() * at.yUm(), 0, 4e-4 * (at.xUm() * at.xUm() + at.yUm() * at.yUm())));
        assertThat(Residuals.of(pairs, MapFit.of(pairs, AFFINE).map()).axialWorstUm())
                .isGreaterThan(3);
        assertThat(Residuals.of(
                                pairs,
                                MapFit.of(pairs, new MapFit.Model(Steering.SLM, true, false))
                                        .map())
                        .axialWorstUm())
                .isLessThan(0.2);
    }

    @Test
    void degeneratePointsAreRefusedHoweverNoisy() {
        var random = new Random(2);
        BiConsumer<List<SamplePoint>, String> refused =
                (asked, why) -> assertThatThrownBy(() -> MapFit.of(pairs(asked, at -> noisy(at, random)), AFFINE))
                        .hasMessageContaining(why);
        refused.accept(PATTERN.subList(6, 11), "there are 5 different points");
        refused.accept(
                PATTERN.stream()
                        .map(at -> new SamplePoint(at.xUm(), 2 * at.xUm(), at.zUm()))
                        .toList(),
                "along one line");
        List<SamplePoint> tilted = PATTERN.stream()
                .map(at -> new SamplePoint(at.xUm(), at.yUm(), 0.2 * at.xUm()))
                .toList();
        refused.accept(tilted, "in one plane");
        assertThat(MapFit.of(pairs(tilted, at -> at.plus(3, 0, 0)), new MapFit.Model(Steering.SLM, false, true))
                        .map()
                        .sent(new SamplePoint(3, 0, 7))
                        .distanceUm(new SamplePoint(0, 0, 7)))
                .isLessThan(1e-9);
        assertThatThrownBy(() ->
                        MapFit.of(pairs(PATTERN.subList(0, 16), at -> at), new MapFit.Model(Steering.SLM, true, false)))
                .hasMessageContaining("in two planes");
        assertThatThrownBy(() -> MapFit.of(
                        pairs(PATTERN, at -> new SamplePoint(at.xUm() / 1000, at.yUm() / 1000, at.zUm())), AFFINE))
                .hasMessageContaining("check their units");
        assertThatThrownBy(() -> Matching.of(
                        PATTERN, Patterns.cloud(24, 1).stream().map(Target::at).toList()))
                .hasMessageContaining("match only");
    }

    private static List<PowerFit.Reading> readings(DoubleUnaryOperator mw, double topVolts) {
        var random = new Random(3);
        return IntStream.rangeClosed(0, 15)
                .mapToObj(n -> {
                    double volts = topVolts * Math.pow(n / 15.0, 1.5);
                    return new PowerFit.Reading(
                            "line " + n,
                            volts,
                            mw.applyAsDouble(volts) * (1 + 0.005 * random.nextGaussian()) * (n == 7 ? 1.4 : 1));
                })
                .toList();
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.9, 1.7, 2.3})
    void aPockelsCellIsFittedWithOrWithoutItsPeak(double topVolts) {
        DoubleUnaryOperator cell = volts -> 3 + 4000 * Math.pow(Math.sin(Math.PI / 2 * volts / 1.7), 2);
        PowerFit fit = PowerFit.pockels(readings(cell, topVolts));
        assertThat(fit.outliers()).extracting(PowerFit.Reading::place).containsExactly("line 7");
        LaserSpec laser = LaserSpec.of(fit.curve(), 1000, 0);
        assertThat(laser.halfWaveVolts()).isCloseTo(Math.min(1.7, topVolts), within(0.02));
        for (double mw : new double[] {10, 100, 1500}) {
            assertThat(cell.applyAsDouble(laser.volts(mw))).isCloseTo(mw, withinPercentage(2));
        }
    }

    @Test
    void aBiasedOrADeadModulatorIsRefused() {
        assertThatThrownBy(() -> PowerFit.pockels(readings(volts -> 4000 * Math.pow(Math.sin(volts - 0.2), 2), 1.7)))
                .hasMessageContaining("darkest at 0.2");
        assertThatThrownBy(() -> PowerFit.pockels(readings(_ -> 0.2, 2))).hasMessageContaining("hardly rises");
    }
}

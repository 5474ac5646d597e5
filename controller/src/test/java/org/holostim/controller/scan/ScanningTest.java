package org.holostim.controller.scan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.holostim.controller.files.RigFile;
import org.holostim.drivers.rig.GalvoSpec;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.TissueSpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ScanningTest {
    private static GalvoSpec galvos(String toml) {
        return RigFile.parse(toml, "test").rig().galvos().orElseThrow();
    }

    private record Verdict(
            double rateHz,
            long missed,
            double usefulFraction,
            double peakVolts,
            double peakSpeed,
            double peakAcceleration) {}

    /** Integrates Table I's equations in 10 ns steps, with none of the product's code. */
    private static Verdict judge(Cycle cycle, List<SamplePoint> cells) {
        double[][] mirrors = {{1.75e-4 / 5.6e-3, 2.04 / 5.6e3}, {1.71e-4 / 5.6e-3, 2.26 / 5.6e3}};
        double[] at = new double[2];
        double[] speed = new double[2];
        double[] peaks = new double[3];
        int[] inside = new int[cells.size()];
        int useful = 0;
        for (int k = -4000; k < 4 * cycle.samples(); k++) {
            for (int axis = 0; axis < 2; axis++) {
                double volts = cycle.volts(axis).at(Math.floorMod(Math.floorDiv(k, 4), cycle.samples()));
                double before = speed[axis];
                for (int step = 0; step < 50; step++) {
                    double middle = at[axis] + 0.005 * speed[axis];
                    speed[axis] = (speed[axis] * (1 - 0.005 * mirrors[axis][0])
                                    + 0.01 * mirrors[axis][1] * (157 * volts - middle))
                            / (1 + 0.005 * mirrors[axis][0]);
                    at[axis] = middle + 0.005 * speed[axis];
                }
                double[] now = {Math.abs(volts), Math.abs(speed[axis]), 2 * Math.abs(speed[axis] - before)};
                for (int i = 0; i < 3 && k >= 0; i++) {
                    peaks[i] = Math.max(peaks[i], now[i]);
                }
            }
            boolean any = false;
            for (int cell = 0; cell < cells.size() && k >= 0; cell++) {
                if (Math.abs(cells.get(cell).xUm() - at[0]) <= 7.5
                        && Math.hypot(
                                        cells.get(cell).xUm() - at[0],
                                        cells.get(cell).yUm() - at[1])
                                <= 7.5) {
                    inside[cell]++;
                    any = true;
                }
            }
            useful += any ? 1 : 0;
        }
        return new Verdict(
                500_000.0 / cycle.samples(),
                Arrays.stream(inside).filter(count -> count < 8).count(),
                useful / (4.0 * cycle.samples()),
                peaks[0],
                peaks[1],
                peaks[2]);
    }

    private static Verdict sound(List<SamplePoint> cells, Method method, GalvoSpec spec) {
        Cycle cycle = Scanning.plan(new Field(cells, spec, 500_000), method, () -> false)
                .orElseThrow();
        Verdict verdict = judge(cycle, cells);
        assertThat(verdict.missed()).isZero();
        assertThat(verdict.peakVolts()).isLessThanOrEqualTo(spec.maxVolts());
        assertThat(verdict.peakSpeed()).isLessThanOrEqualTo(1.005 * spec.maxSpeedUmPerUs());
        assertThat(verdict.peakAcceleration()).isLessThanOrEqualTo(1.01 * spec.maxAccelerationUmPerUs2());
        assertThat(cycle.usefulFraction()).isCloseTo(verdict.usefulFraction(), within(0.002));
        return verdict;
    }

    @ParameterizedTest
    @CsvSource({"50,600", "1000,110"})
    void autoBeatsThePapersRatesAndMissesNoCell(int cells, double leastHz) {
        double[] rates = LongStream.range(100, 105)
                .parallel()
                .mapToDouble(seed -> sound(TissueSpec.scatter(cells, 750, 0, 15, seed), Method.AUTO, galvos(""))
                        .rateHz())
                .sorted()
                .toArray();
        assertThat(rates[2]).isGreaterThanOrEqualTo(leastHz);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "galvos.max_volts = 3.2",
                "galvos.max_speed_um_per_us = 1.5",
                "galvos.max_acceleration_um_per_us2 = 0.02"
            })
    void everyMethodKeepsToTheRigsLimitsAndAutoTakesTheFastest(String limit) {
        List<SamplePoint> cells = TissueSpec.scatter(20, 400, 0, 15, 1);
        double[] rates = Stream.of(Method.values())
                .mapToDouble(method -> sound(cells, method, galvos(limit)).rateHz())
                .toArray();
        assertThat(sound(cells, Method.AUTO, galvos(limit)).rateHz())
                .isEqualTo(Arrays.stream(rates).max().orElseThrow());
    }

    @Property(tries = 60, seed = "5")
    void anyCellsWithinReachGetAPath(
            @ForAll @IntRange(min = 1, max = 14) int count,
            @ForAll @IntRange(min = 0, max = 1413) int extentUm,
            @ForAll long seed,
            @ForAll boolean inALine) {
        var random = new SplittableRandom(seed);
        // Some coincide, overlap or lie on the very edge.
        DoubleSupplier coordinate =
                () -> extentUm * (random.nextBoolean() ? random.nextInt(-1, 2) : random.nextDouble(-1, 1));
        sound(
                Stream.generate(() ->
                                new SamplePoint(coordinate.getAsDouble(), inALine ? 0 : coordinate.getAsDouble(), 0))
                        .limit(count)
                        .toList(),
                Method.TOUR,
                galvos(""));
    }

    @Test
    void theSameCellsGiveTheSameCycle() {
        var field = new Field(TissueSpec.scatter(30, 500, 0, 15, 2), galvos(""), 500_000);
        assertThat(Stream.generate(() -> Scanning.plan(field, Method.AUTO, () -> false)
                                .orElseThrow()
                                .checksum())
                        .limit(2)
                        .distinct())
                .hasSize(1);
    }

    @Test
    void thePublishedSpiralIsWholeTurnsAt10KilohertzAndNeedsMoreThanTenVolts() {
        List<SamplePoint> cells = TissueSpec.scatter(50, 750, 0, 15, 3);
        Cycle cycle = SpiralScan.asPublished(cells, galvos(""), 500_000).orElseThrow();
        assertThat(cycle.samples() % 50).isZero();
        assertThat(cycle.missed()).isEmpty();
        assertThat(judge(cycle, cells).usefulFraction()).isCloseTo(cycle.usefulFraction(), withinPercentage(15));
        assertThat(cycle.peakVolts()).isGreaterThan(25);
    }
}

package org.holostim.controller.calibration;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.holostim.controller.json.Json;
import org.holostim.drivers.rig.Curve;

/** A modulator's milliwatts by its volts, from a meter's readings. */
public record PowerFit(Curve curve, List<Reading> outliers) {
    private static final int LEAST_READINGS = 7;
    private static final int TABLE_ROWS = 100;

    /** The darkest voltage may be this share of the half-wave voltage from 0, where 0.1 % of the light leaks. */
    private static final double MAX_BIAS = 0.02;

    private static final double LEAST_OUTLIER_PERCENT = 5;

    /** One row of the meter's log. */
    public record Reading(String place, double volts, double mw) {
        /** Of its power, but of no less than a hundredth of the brightest, below which a meter's zero would rule. */
        public double percentFrom(double expectedMw, double brightestMw) {
            return 100 * (mw - expectedMw) / Math.max(expectedMw, 0.01 * brightestMw);
        }
    }

    /** mean + cosine · cos(k · volts) + sine · sin(k · volts), which is sin² with a leak and a bias. */
    private record Wave(double radiansPerVolt, double mean, double cosine, double sine) {
        double mw(double volts) {
            return mean + cosine * Math.cos(radiansPerVolt * volts) + sine * Math.sin(radiansPerVolt * volts);
        }

        double darkestVolts() {
            return Math.atan2(-sine, -cosine) / radiansPerVolt;
        }
    }

    /** For a modulator of any kind: the readings themselves, with those at one voltage averaged. */
    public static PowerFit table(List<Reading> readings) {
        Map<Double, Double> means = readings.stream()
                .collect(Collectors.groupingBy(
                        reading -> reading.volts() + 0.0, TreeMap::new, Collectors.averagingDouble(Reading::mw)));
        requireEnough(readings);
        return new PowerFit(
                new Curve(means.entrySet().stream()
                        .map(mean -> new Curve.Point(mean.getKey(), Math.max(0, mean.getValue())))
                        .toList()),
                List.of());
    }

    /** For a Pockels cell. The reading that fits worst is left out for as long as the others then show it to be wrong. */
    public static PowerFit pockels(List<Reading> readings) {
        requireEnough(readings);
        double brightestMw = readings.stream().mapToDouble(Reading::mw).max().orElseThrow();
        List<Reading> used = new ArrayList<>(readings);
        List<Reading> outliers = new ArrayList<>();
        while (used.size() > Math.max(LEAST_READINGS - 1, 0.8 * readings.size())) {
            Map<Reading, Wave> without =
                    used.stream().collect(Collectors.toMap(left -> left, left -> fit(allBut(left, used), brightestMw)));
            Reading worst = Collections.min(
                    used,
                    Comparator.comparingDouble(
                            left -> rmsPercent(allBut(left, used), requireNonNull(without.get(left)), brightestMw)));
            Wave others = requireNonNull(without.get(worst));
            double typicalPercent = rmsPercent(allBut(worst, used), others, brightestMw);
            if (Math.abs(worst.percentFrom(others.mw(worst.volts()), brightestMw))
                    <= Math.max(LEAST_OUTLIER_PERCENT, 4 * typicalPercent)) {
                break;
            }
            used.remove(worst);
            outliers.add(worst);
        }
        return new PowerFit(curve(fit(used, brightestMw), used), outliers);
    }

    private static List<Reading> allBut(Reading left, List<Reading> readings) {
        return readings.stream().filter(other -> !other.equals(left)).toList();
    }

    private static void requireEnough(List<Reading> readings) {
        DoubleSummaryStatistics mw = readings.stream().mapToDouble(Reading::mw).summaryStatistics();
        long voltages = readings.stream().mapToDouble(Reading::volts).distinct().count();
        if (voltages < LEAST_READINGS) {
            throw new IllegalArgumentException("there are readings at " + voltages + " voltages, and a curve needs "
                    + LEAST_READINGS + " to be fitted and checked");
        }
        if (!(mw.getMax() > 0 && mw.getMax() > 3 * mw.getMin())
                || readings.stream().noneMatch(reading -> reading.volts() > 0)) {
            throw new IllegalArgumentException(
                    "the power hardly rises with the voltage; check that the shutter was open and the meter in the beam");
        }
    }

    private static double rmsPercent(List<Reading> readings, Wave wave, double brightestMw) {
        return Math.sqrt(readings.stream()
                .mapToDouble(reading -> Math.pow(reading.percentFrom(wave.mw(reading.volts()), brightestMw), 2))
                .average()
                .orElseThrow());
    }

    /** Linear for any one period, so only that is searched: coarsely, and then ever closer. */
    private static Wave fit(List<Reading> readings, double brightestMw) {
        double spanVolts = readings.stream()
                .mapToDouble(reading -> Math.abs(reading.volts()))
                .max()
                .orElseThrow();
        var best = new Wave(3.3 / spanVolts, 0, 0, 0);
        double least = Double.POSITIVE_INFINITY;
        for (double step = 0.3 / spanVolts; step > 1e-5 / spanVolts; step /= 10) {
            double middle = best.radiansPerVolt();
            for (int i = -10; i <= 10; i++) {
                Wave wave = fit(readings, Math.max(0.1 / spanVolts, middle + i * step), brightestMw);
                double squares = readings.stream()
                        .mapToDouble(reading ->
                                Math.pow(weight(reading, brightestMw) * (wave.mw(reading.volts()) - reading.mw()), 2))
                        .sum();
                if (squares < least) {
                    least = squares;
                    best = wave;
                }
            }
        }
        return best;
    }

    /** Most stimuli take a few per cent of the laser, so errors count in proportion. */
    private static double weight(Reading reading, double brightestMw) {
        return 1 / Math.max(reading.mw(), 0.01 * brightestMw);
    }

    private static Wave fit(List<Reading> readings, double radiansPerVolt, double brightestMw) {
        double[][] terms = new double[readings.size()][];
        double[][] values = new double[readings.size()][];
        for (int n = 0; n < terms.length; n++) {
            double weight = weight(readings.get(n), brightestMw);
            double radians = radiansPerVolt * readings.get(n).volts();
            terms[n] = new double[] {weight, weight * Math.cos(radians), weight * Math.sin(radians)};
            values[n] = new double[] {weight * readings.get(n).mw()};
        }
        double[] factors =
                LeastSquares.solve(terms, values).map(columns -> columns[0]).orElseGet(() -> new double[3]);
        return new Wave(radiansPerVolt, factors[0], factors[1], factors[2]);
    }

    /** Up to the peak, but never past the highest voltage that was measured. Its rows are densest where it bends most for its height. */
    private static Curve curve(Wave wave, List<Reading> used) {
        double halfWaveVolts = Math.PI / wave.radiansPerVolt();
        if (Math.abs(wave.darkestVolts()) > MAX_BIAS * halfWaveVolts) {
            throw new IllegalArgumentException(
                    "the modulator is darkest at " + Json.plain(Math.round(1000 * wave.darkestVolts()) / 1000.0)
                            + " V, and must be at 0 V; set its bias and measure again, or if it is no Pockels cell pass --table");
        }
        double topVolts = Math.min(
                wave.darkestVolts() + halfWaveVolts,
                used.stream().mapToDouble(Reading::volts).max().orElseThrow());
        List<Curve.Point> points = new ArrayList<>();
        double mw = 0;
        for (int row = 0; row <= TABLE_ROWS; row++) {
            double volts = topVolts * Math.pow(row / (double) TABLE_ROWS, 2);
            mw = Math.max(mw, wave.mw(volts));
            points.add(new Curve.Point(Json.rounded(volts), Json.rounded(mw)));
        }
        return new Curve(points);
    }
}

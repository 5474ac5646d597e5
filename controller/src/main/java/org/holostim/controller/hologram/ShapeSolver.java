package org.holostim.controller.hologram;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.kernel.Wavefront;
import org.holostim.controller.hologram.picture.Aperture;
import org.holostim.controller.hologram.picture.Projections;
import org.holostim.controller.hologram.picture.Projector;
import org.holostim.controller.hologram.picture.Scene;
import org.holostim.controller.hologram.picture.Sums;
import org.holostim.controller.internal.device.Projectors;
import org.holostim.controller.internal.optics.PixelEnvelope;
import org.holostim.controller.shape.Patch;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.SamplePoint;

/**
 * Turns discs and pictures into a frame. Its far field is the transform of the pupil's box, whose cells are
 * one focal width across and span the SLM's whole reach.
 */
final class ShapeSolver {
    /** The cells sample the field, and a focus between four of them is up to this much brighter than any. */
    private static final double BETWEEN_CELLS = 2.5;

    /** Between evenly lit cells lies speckle, whose peaks the twin finds at up to six times their level. */
    private static final double SPECKLE = 10;

    private final Pupil pupil;
    private final Projectors projectors;
    private final RigClock clock;
    private final Aperture aperture;
    private final double periodUm;

    ShapeSolver(Pupil pupil, Projectors projectors, RigClock clock) {
        this.pupil = pupil;
        this.projectors = projectors;
        this.clock = clock;
        aperture = Aperture.of(pupil);
        periodUm = 2 * Reach.of(pupil.slm(), pupil.optics()).lateralUm();
    }

    /** What square pixels leave of one plane's cells. It is taken as a factor across times a factor down, which is right to 0.2 %. */
    private static final class Envelope {
        private final double[] across;
        private final double[] down;

        Envelope(PixelEnvelope pixels, double curvature, Pupil pupil) {
            double onAxis = Math.sqrt(pixels.of(new Wavefront(0, 0, curvature)));
            IntFunction<double[]> along = cells -> IntStream.range(0, cells)
                    .mapToDouble(cell ->
                            pixels.of(new Wavefront((double) (cell - Math.floorDiv(cells, 2)) / cells, 0, curvature))
                                    / onAxis)
                    .toArray();
            across = along.apply(pupil.columns());
            down = along.apply(pupil.rows());
        }

        double at(int column, int row) {
            return across[column] * down[row];
        }
    }

    Hologram solve(List<Target> targets, Recipe recipe, Budget budget, PixelEnvelope pixels, PhaseFrame frame) {
        long startNanos = clock.nowNanos();
        List<Double> depths = Target.depthsUm(targets);
        double mostMw = targets.stream().mapToDouble(Target::powerMw).max().orElseThrow();
        List<Scene.Plane> planes = depths.stream()
                .map(zUm -> new Scene.Plane(
                        Wavefront.toward(new SamplePoint(0, 0, zUm), pupil.slm(), pupil.optics())
                                .curvature(),
                        new float[aperture.amplitudes().length]))
                .toList();

        List<Envelope> envelopes = planes.stream()
                .map(plane -> new Envelope(pixels, plane.curvature(), pupil))
                .toList();
        for (Target target : targets) {
            if (target.isLit()) {
                int plane = depths.indexOf(target.at().zUm() + 0.0);
                float[] values = planes.get(plane).values();
                forEachCell(
                        target,
                        (column, row, share) -> values[row * pupil.columns() + column] += wanted(
                                target, mostMw, share, envelopes.get(plane).at(column, row)));
            }
        }
        double total = planes.stream().mapToDouble(plane -> sum(plane.values())).sum();

        var scene = new Scene(aperture, planes, OptionalLong.of(recipe.seed()));
        byte[] grey = new byte[aperture.amplitudes().length];
        int iterations = recipe.algorithm().takesIterations() ? recipe.iterations() - 1 : Projections.USUAL_ITERATIONS;
        var pacer = new Pacer(budget, startNanos);
        double[] shares = new double[targets.size()];
        double peak = 0;
        Sums sums;
        try (Projector projector = projectors.open(scene)) {
            sums = Projections.solve(scene, projector, recipe.algorithm() != Algorithm.GS, iterations, pacer, grey)
                    .getLast();
            for (int plane = 0; plane < planes.size(); plane++) {
                float[] came = projector.intensities(plane);
                peak = Math.max(peak, peakBetweenCells(came, apply(envelopes.get(plane), came)));
                float[] amplitudes = planes.get(plane).values();
                for (int n = 0; n < targets.size(); n++) {
                    Target target = targets.get(n);
                    if (target.at().zUm() == depths.get(plane)) {
                        shares[n] = share(target, mostMw * total, envelopes.get(plane), amplitudes, came);
                    }
                }
            }
        }
        var source = new Hologram.Pixels(grey, projectors.siteOf(scene));
        source.drawIn(frame, pupil);
        var effort = new Hologram.Effort(
                Nanos.toMillis(clock.nowNanos() - startNanos),
                0,
                pacer.steps + 1,
                pacer.steps,
                false,
                pacer.steps < iterations ? Ending.BUDGET : Ending.COMPLETE);
        return new Hologram(
                source,
                quality(targets, shares, sums),
                shares,
                peak
                        * grey.length
                        / (periodUm * periodUm)
                        / Arrays.stream(shares).max().orElseThrow(),
                effort,
                pixels);
    }

    /** Allows an iteration while there is time for it and then for the frame, each taken to last as long as the one before. */
    private final class Pacer implements BooleanSupplier {
        private final Budget budget;
        private final long startNanos;
        private long askedNanos;
        int steps;

        Pacer(Budget budget, long startNanos) {
            this.budget = budget;
            this.startNanos = startNanos;
        }

        @Override
        public boolean getAsBoolean() {
            long now = clock.nowNanos();
            long lastNanos = steps == 0 ? 0 : now - askedNanos;
            askedNanos = now;
            boolean goesOn = steps < budget.steps()
                    && !budget.cancelled().getAsBoolean()
                    && now - startNanos + 2 * lastNanos < budget.nanos();
            steps += goesOn ? 1 : 0;
            return goesOn;
        }
    }

    /** A cell asks for more where square pixels take more. */
    private static float wanted(Target target, double unitMw, float share, double envelope) {
        return (float) (share * target.powerMw() / unitMw / envelope);
    }

    /** Where shapes overlap, a cell's light is divided as it was asked for. */
    private double share(Target target, double unitMw, Envelope envelope, float[] amplitudes, float[] came) {
        double[] sum = {0};
        forEachCell(target, (column, row, share) -> {
            int cell = row * pupil.columns() + column;
            if (amplitudes[cell] > 0) {
                sum[0] += came[cell]
                        * Math.min(
                                1,
                                wanted(target, unitMw, share, envelope.at(column, row))
                                        / ((double) amplitudes[cell] * amplitudes[cell]));
            }
        });
        return sum[0];
    }

    /** The box is a pixel wider one way if the panel's sides differ in parity, which stretches a shape by as little. */
    private void forEachCell(Target target, Patch.Cell cell) {
        if (target.isLit()) {
            int columns = pupil.columns();
            int rows = pupil.rows();
            target.shape()
                    .orElseThrow(() -> new IllegalArgumentException("points and shapes cannot share a hologram"))
                    .spread(
                            Math.floorDiv(columns, 2) + target.at().xUm() / periodUm * columns,
                            Math.floorDiv(rows, 2) + target.at().yUm() / periodUm * rows,
                            periodUm / columns)
                    .forEach((column, row, share) ->
                            cell.accept(Math.clamp(column, 0, columns - 1), Math.clamp(row, 0, rows - 1), share));
        }
    }

    /** Returns the brightest cell. */
    private double apply(Envelope envelope, float[] intensities) {
        float peak = 0;
        for (int row = 0, cell = 0; row < pupil.rows(); row++) {
            for (int column = 0; column < pupil.columns(); column++, cell++) {
                intensities[cell] *= (float) envelope.at(column, row);
                peak = intensities[cell] > peak ? intensities[cell] : peak;
            }
        }
        return peak;
    }

    private double peakBetweenCells(float[] intensities, double brightest) {
        double peak = BETWEEN_CELLS * brightest;
        int columns = pupil.columns();
        for (int cell = columns + 1; cell < intensities.length - columns - 1; cell++) {
            if (SPECKLE * intensities[cell] > peak) {
                double around = 0;
                for (int i = 0; i < 9; i++) {
                    around += intensities[cell + (i / 3 - 1) * columns + i % 3 - 1];
                }
                peak = Math.max(peak, SPECKLE * around / 9);
            }
        }
        return peak;
    }

    private static double sum(float[] values) {
        double sum = 0;
        for (float value : values) {
            sum += value;
        }
        return sum;
    }

    /** Uniformity is between the targets, and the variance within them. */
    private static Quality quality(List<Target> targets, double[] shares, Sums sums) {
        DoubleSummaryStatistics ratios = IntStream.range(0, shares.length)
                .filter(n -> targets.get(n).isLit())
                .mapToDouble(n -> shares[n] / targets.get(n).powerMw())
                .summaryStatistics();
        return new Quality(
                sums.efficiency(),
                2 * ratios.getMin() / (ratios.getMax() + ratios.getMin()),
                Math.pow(sums.unevenness(), 2));
    }
}

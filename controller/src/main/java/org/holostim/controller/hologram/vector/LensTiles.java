package org.holostim.controller.hologram.vector;

import static org.holostim.controller.hologram.vector.Layout.FLOATS;
import static org.holostim.controller.hologram.vector.Layout.LANES;
import static org.holostim.controller.hologram.vector.Layout.LINE;
import static org.holostim.controller.hologram.vector.Layout.START;
import static org.holostim.controller.hologram.vector.Layout.TERM;
import static org.holostim.controller.hologram.vector.Layout.WIDTH;

import java.util.Arrays;
import java.util.stream.IntStream;
import jdk.incubator.vector.FloatVector;
import org.holostim.controller.hologram.kernel.Dealing;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.drivers.device.PhaseFrame;
import org.jspecify.annotations.Nullable;

/**
 * The exact lens by matrix products. Over a tile of 32 columns and a few rows, a wave is its values along the middle row times
 * those along the middle column, but for a small mixed term. One thread uses it at a time.
 */
final class LensTiles {
    private static final int MOST_ROWS = 32;
    private static final int FEWEST_ROWS = 8;

    /** Up to here, the tables of a tile cost as much as they save. */
    private static final int FEW_TARGETS = 8;

    /** Floats that hold a whole number of both terms and vectors. */
    private static final int PATTERN = 16;

    /** The mixed term may be this large, as a root mean square, which costs a focus 0.02 %. */
    private static final double MOST_RADIANS = 0.015;

    /** A pass's targets, with the drive taken into the waves. The rest has an entry for each float of a term. */
    static final class Driven {
        /** The fields are divided by the amplitude again, so none may be 0. */
        private static final double LEAST_AMPLITUDE = 1e-12;

        private final Coefficients targets;
        private final float[] amplitude;
        private final float[] turns;
        private final float[] tilts;
        private final float[] curvatures;
        private final int[] lineOf;

        private final int tileRows;

        Driven(Coefficients targets, float[] pairs, int tileRows) {
            this.tileRows = tileRows;
            this.targets = targets;
            amplitude = new float[targets.count];
            turns = new float[targets.count];
            for (int n = 0; n < targets.count; n++) {
                amplitude[n] = (float) Math.max(LEAST_AMPLITUDE, StrictMath.hypot(pairs[2 * n], pairs[2 * n + 1]));
                turns[n] = (float) (StrictMath.atan2(pairs[2 * n + 1], pairs[2 * n]) / (2 * Math.PI));
            }
            tilts = new float[Math.ceilDiv(targets.count * TERM, PATTERN) * PATTERN];
            curvatures = new float[tilts.length];
            for (int i = 0; i < tilts.length; i++) {
                tilts[i] = targets.tiltY[i / TERM];
                curvatures[i] = targets.curvature[i / TERM];
            }
            lineOf = IntStream.range(0, targets.count).map(Layout::at).toArray();
        }

        /** Turns sums against the driven waves into sums against the bare ones. */
        void undo(double[] sums) {
            for (int n = 0; n < targets.count; n++) {
                double cos = StrictMath.cos(2 * Math.PI * turns[n]) / amplitude[n];
                double sin = StrictMath.sin(2 * Math.PI * turns[n]) / amplitude[n];
                double re = sums[2 * n];
                sums[2 * n] = re * cos - sums[2 * n + 1] * sin;
                sums[2 * n + 1] = re * sin + sums[2 * n + 1] * cos;
            }
        }
    }

    private final Pupil pupil;
    private final Rows rows;
    private final float[] across = new float[WIDTH];
    private final float[] down = new float[PATTERN];
    private final float[] lensDown = new float[PATTERN];
    private final float[] shift = new float[PATTERN];
    private float[] terms = {};
    private float[] columnSums = {};

    LensTiles(Pupil pupil, Rows rows) {
        this.pupil = pupil;
        this.rows = rows;
        for (int i = 0; i < PATTERN; i++) {
            shift[i] = i % TERM < Dealing.QUAD_ROWS ? 0 : Cosine.QUARTER_TURN;
        }
    }

    /** The mixed term grows with a tile's height. This is its root mean square under the beam, in px² of the lens, for each row. */
    static double mixedPerRow(Pupil pupil) {
        double squares = 0;
        double weights = 0;
        int step = Math.max(1, pupil.rows() / 64);
        for (int row = 0; row < pupil.rows(); row += step) {
            for (int column = 0; column < pupil.columns(); column += step) {
                double x = pupil.x(column);
                double y = pupil.y(row);
                double middleX = pupil.x(column / WIDTH * WIDTH) + (WIDTH - 1) / 2.0;
                double mixed = pupil.lensPx2(x, y + 0.5)
                        - pupil.lensPx2(x, y - 0.5)
                        - pupil.lensPx2(middleX, y + 0.5)
                        + pupil.lensPx2(middleX, y - 0.5);
                double weight = pupil.contains(column, row) ? pupil.beam(x) * pupil.beam(y) : 0;
                squares += weight * mixed * mixed;
                weights += weight;
            }
        }
        // Rows lie evenly about the middle one, and an even spread of width 1 has a variance of a twelfth.
        return Math.sqrt(squares / weights / 12);
    }

    /** The height of the tallest tile that is close enough for the deepest target, or 0 if none is. */
    static int rowsFor(Coefficients targets, double mixedPerRow) {
        double deepest = IntStream.range(0, targets.count)
                .mapToDouble(n -> Math.abs(targets.curvature[n]))
                .max()
                .orElse(0);
        for (int height = MOST_ROWS;
                height >= FEWEST_ROWS && targets.count > FEW_TARGETS;
                height -= Dealing.QUAD_ROWS) {
            if (2 * Math.PI * deepest * mixedPerRow * height <= MOST_RADIANS) {
                return height;
            }
        }
        return 0;
    }

    /** Targets to pixels and back, down one strip. Each target's two vectors of {@code scratch.sums} are added to. */
    void pass(Strip strip, Driven driven, Scratch scratch, @Nullable PhaseFrame frame) {
        int count = driven.targets.count;
        terms = Layout.atLeast(terms, driven.tilts.length);
        columnSums = Layout.atLeast(columnSums, Layout.at(count));
        for (int first = 0; first < pupil.rows(); first += driven.tileRows) {
            if (rows.crosses(Math.clamp(pupil.rows() / 2, first, first + driven.tileRows - 1), strip)) {
                tile(strip, first, driven, scratch, frame);
            }
        }
    }

    private void tile(Strip strip, int firstRow, Driven driven, Scratch scratch, @Nullable PhaseFrame frame) {
        int count = driven.targets.count;
        double middleX = pupil.x(strip.firstColumn) + (WIDTH - 1) / 2.0;
        double middleY = pupil.y(firstRow) + (driven.tileRows - 1) / 2.0;
        for (int i = 0; i < WIDTH; i++) {
            across[i] = (float) pupil.lensPx2(strip.x[i], middleY);
        }
        phasesAcross(strip.x, (float) middleY, driven, scratch.waves);
        Cosine.ofTurns(scratch.waves, START, Layout.at(count));
        scale(driven.amplitude, scratch.waves);
        Arrays.fill(columnSums, START, Layout.at(count), 0);
        double middleLens = pupil.lensPx2(middleX, middleY);
        for (int row = firstRow; row < firstRow + driven.tileRows; row += Dealing.QUAD_ROWS) {
            for (int place = 0; place < Dealing.QUAD_ROWS; place++) {
                float lens = (float) (pupil.lensPx2(middleX, pupil.y(row + place)) - middleLens);
                for (int i = place; i < PATTERN; i += Dealing.QUAD_ROWS) {
                    down[i] = (float) (pupil.y(row + place) - middleY);
                    lensDown[i] = lens;
                }
            }
            phasesDown(driven);
            Cosine.ofTurns(terms, 0, driven.tilts.length);
            Tiles.BEST.superpose(terms, driven.lineOf, 0, count, scratch.waves, scratch.tile, START);
            for (int place = 0; place < Dealing.QUAD_ROWS; place++) {
                rows.lightAndDraw(row + place, strip, scratch, Layout.at(place), 1, frame);
            }
            Tiles.BEST.project(terms, driven.lineOf, 0, count, scratch.tile, START, columnSums);
        }
        gather(count, scratch.waves, scratch.sums);
    }

    private void phasesAcross(float[] columns, float y, Driven driven, float[] waves) {
        Coefficients targets = driven.targets;
        for (int lane = 0; lane < WIDTH; lane += LANES) {
            var x = FloatVector.fromArray(FLOATS, columns, lane);
            var lens = FloatVector.fromArray(FLOATS, across, lane);
            for (int n = 0; n < targets.count; n++) {
                var turns = lens.fma(
                        FloatVector.broadcast(FLOATS, targets.curvature[n]),
                        x.fma(
                                FloatVector.broadcast(FLOATS, targets.tiltX[n]),
                                FloatVector.broadcast(FLOATS, targets.tiltY[n] * y + driven.turns[n])));
                turns.intoArray(waves, START + n * LINE + lane);
                turns.sub(Cosine.QUARTER_TURN).intoArray(waves, START + n * LINE + WIDTH + lane);
            }
        }
    }

    private static void scale(float[] amplitude, float[] waves) {
        for (int n = 0; n < amplitude.length; n++) {
            for (int i = 0; i < LINE; i += LANES) {
                FloatVector.fromArray(FLOATS, waves, START + n * LINE + i)
                        .mul(amplitude[n])
                        .intoArray(waves, START + n * LINE + i);
            }
        }
    }

    private void phasesDown(Driven driven) {
        for (int lane = 0; lane < PATTERN; lane += LANES) {
            var y = FloatVector.fromArray(FLOATS, down, lane);
            var lens = FloatVector.fromArray(FLOATS, lensDown, lane);
            var back = FloatVector.fromArray(FLOATS, shift, lane).neg();
            for (int i = lane; i < driven.tilts.length; i += PATTERN) {
                FloatVector.fromArray(FLOATS, driven.curvatures, i)
                        .fma(
                                lens,
                                FloatVector.fromArray(FLOATS, driven.tilts, i).fma(y, back))
                        .intoArray(terms, i);
            }
        }
    }

    private void gather(int count, float[] waves, float[] sums) {
        for (int lane = 0; lane < WIDTH; lane += LANES) {
            for (int n = 0; n < count; n++) {
                int line = START + n * LINE + lane;
                int at = START + 2 * n * LANES;
                var cos = FloatVector.fromArray(FLOATS, waves, line);
                var sin = FloatVector.fromArray(FLOATS, waves, line + WIDTH);
                var re = FloatVector.fromArray(FLOATS, columnSums, line);
                var im = FloatVector.fromArray(FLOATS, columnSums, line + WIDTH);
                re.fma(cos, im.fma(sin, FloatVector.fromArray(FLOATS, sums, at)))
                        .intoArray(sums, at);
                im.fma(cos, re.neg().fma(sin, FloatVector.fromArray(FLOATS, sums, at + LANES)))
                        .intoArray(sums, at + LANES);
            }
        }
    }
}

package org.holostim.controller.hologram.vector;

import static org.holostim.controller.hologram.vector.Layout.FLOATS;
import static org.holostim.controller.hologram.vector.Layout.LANES;
import static org.holostim.controller.hologram.vector.Layout.LINE;
import static org.holostim.controller.hologram.vector.Layout.ROUNDER;
import static org.holostim.controller.hologram.vector.Layout.START;
import static org.holostim.controller.hologram.vector.Layout.WIDTH;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import jdk.incubator.vector.FloatVector;
import org.holostim.controller.hologram.kernel.Dealing;
import org.holostim.controller.hologram.kernel.Kernel;
import org.holostim.controller.hologram.kernel.Phasors;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.kernel.Sample;
import org.holostim.controller.hologram.kernel.Wavefront;
import org.holostim.drivers.device.PhaseFrame;
import org.jspecify.annotations.Nullable;

/**
 * The CPU kernel for the exact defocus, which does not separate into x and y. Whole passes go by {@link LensTiles} where those are close
 * enough. The rest take one sine and cosine for each pixel and target, a line at a time, and keep that line's waves for the way back.
 */
public final class ExactKernel implements Kernel {
    private final Pupil pupil;
    private final Dealing dealing;
    private final Rows rows;
    private final Crew crew;
    private final List<Scratch> scratches;
    private final List<LensTiles> tiles;
    private final double mixedPerRow;
    private final List<Strip> strips;
    private final List<Strip> dealtStrips;
    private Coefficients targets = new Coefficients(List.of());

    public ExactKernel(Pupil pupil, int threads) {
        this.pupil = pupil;
        dealing = new Dealing(pupil);
        rows = new Rows(pupil);
        crew = new Crew(threads);
        scratches = Stream.generate(Scratch::new).limit(threads).toList();
        tiles = Stream.generate(() -> new LensTiles(pupil, rows)).limit(threads).toList();
        mixedPerRow = LensTiles.mixedPerRow(pupil);
        strips = Strip.inOrder(pupil, dealing);
        dealtStrips = Strip.dealt(pupil, dealing);
    }

    @Override
    public String name() {
        return "cpu";
    }

    @Override
    public Pupil pupil() {
        return pupil;
    }

    @Override
    public void load(List<Wavefront> wavefronts) {
        targets = new Coefficients(wavefronts);
    }

    @Override
    public Phasors estimate(Phasors drive, Sample sample, double linearGain) {
        float[] pairs = targets.pairs(drive);
        double[] sums = overStrips((strip, member) -> {
            for (int i = 0; i < dealing.quadCount(sample, strip) * Dealing.QUAD_ROWS; i++) {
                int row = dealing.row(dealing.quad(sample, strip, i / Dealing.QUAD_ROWS), i % Dealing.QUAD_ROWS);
                Scratch scratch = scratches.get(member);
                superpose(dealtStrips.get(strip), row, pairs, scratch);
                rows.light(row, dealtStrips.get(strip), scratch.tile, START, 1, (float) linearGain);
                project(scratch);
            }
        });
        return fields(sums).times(1 / dealing.fraction(sample)).plus(linearGain, drive);
    }

    @Override
    public Phasors measure(Phasors drive) {
        return everyPixel(drive, null);
    }

    @Override
    public Phasors render(Phasors drive, PhaseFrame frame) {
        frame.requireSize(pupil.slm().widthPx(), pupil.slm().heightPx());
        return everyPixel(drive, frame);
    }

    private Phasors everyPixel(Phasors drive, @Nullable PhaseFrame frame) {
        float[] pairs = targets.pairs(drive);
        int tileRows = LensTiles.rowsFor(targets, mixedPerRow);
        if (tileRows > 0) {
            var driven = new LensTiles.Driven(targets, pairs, tileRows);
            double[] sums = overStrips(
                    (task, member) -> tiles.get(member).pass(strips.get(task), driven, scratches.get(member), frame));
            driven.undo(sums);
            return fields(sums);
        }
        return fields(overStrips((task, member) -> {
            Scratch scratch = scratches.get(member);
            for (int row = 0; row < pupil.rows(); row++) {
                if (rows.crosses(row, strips.get(task))) {
                    superpose(strips.get(task), row, pairs, scratch);
                    rows.lightAndDraw(row, strips.get(task), scratch, START, 1, frame);
                    project(scratch);
                }
            }
        }));
    }

    private Phasors fields(double[] sums) {
        return targets.fields(sums, 1 / pupil.amplitudeSum());
    }

    private double[] overStrips(Crew.Work pixels) {
        int count = targets.count;
        float[][] shares = new float[strips.size()][2 * count];
        crew.run(strips.size(), (task, member) -> {
            Scratch scratch = scratches.get(member);
            scratch.fit(count);
            Arrays.fill(scratch.sums, 0, Layout.at(count), 0);
            pixels.run(task, member);
            for (int part = 0; part < 2 * count; part++) {
                for (int lane = 0; lane < LANES; lane++) {
                    shares[task][part] += scratch.sums[START + part * LANES + lane];
                }
            }
        });
        double[] totals = new double[2 * count];
        for (float[] share : shares) {
            Arrays.setAll(totals, part -> totals[part] + share[part]);
        }
        return totals;
    }

    private void superpose(Strip strip, int row, float[] drive, Scratch scratch) {
        for (int lane = 0; lane < WIDTH; lane += LANES) {
            phases(strip.x, lane, (float) pupil.y(row), scratch.waves);
            wavesAndSum(lane, targets.count, drive, scratch.waves, scratch.tile);
        }
    }

    /** Leaves each wave's phase, within half a turn of 0, where its real part will be. */
    private void phases(float[] columns, int lane, float y, float[] waves) {
        var x = FloatVector.fromArray(FLOATS, columns, lane);
        var squared = x.mul(x).add(y * y);
        var cosine =
                squared.mul((float) -pupil.sineSquaredPerPx2()).add(1f).max(0f).sqrt();
        var lens = squared.mul(2f).div(cosine.add(1f));
        for (int n = 0; n < targets.count; n++) {
            var turns = lens.fma(
                    FloatVector.broadcast(FLOATS, targets.curvature[n]),
                    x.fma(
                            FloatVector.broadcast(FLOATS, targets.tiltX[n]),
                            FloatVector.broadcast(FLOATS, targets.tiltY[n] * y)));
            turns.sub(turns.add(ROUNDER).sub(ROUNDER)).intoArray(waves, START + n * LINE + lane);
        }
    }

    /** Least-squares fits at Chebyshev nodes, within 6 × 10⁻⁶. */
    private static void wavesAndSum(int lane, int count, float[] drive, float[] waves, float[] tile) {
        var re = FloatVector.zero(FLOATS);
        var im = FloatVector.zero(FLOATS);
        for (int n = 0; n < count; n++) {
            int at = START + n * LINE + lane;
            var turns = FloatVector.fromArray(FLOATS, waves, at);
            var t = turns.mul(turns);
            var sin = t.fma(32.7689f, -74.47098f)
                    .fma(t, FloatVector.broadcast(FLOATS, 81.3655f))
                    .fma(t, FloatVector.broadcast(FLOATS, -41.331123f))
                    .fma(t, FloatVector.broadcast(FLOATS, 6.283054f))
                    .mul(turns);
            var cos = t.fma(-21.071106f, 58.790493f)
                    .fma(t, FloatVector.broadcast(FLOATS, -85.27162f))
                    .fma(t, FloatVector.broadcast(FLOATS, 64.92866f))
                    .fma(t, FloatVector.broadcast(FLOATS, -19.73898f))
                    .fma(t, FloatVector.broadcast(FLOATS, 0.9999992f));
            cos.intoArray(waves, at);
            sin.intoArray(waves, at + WIDTH);
            var driveRe = FloatVector.broadcast(FLOATS, drive[2 * n]);
            var driveIm = FloatVector.broadcast(FLOATS, drive[2 * n + 1]);
            re = cos.fma(driveRe, re).sub(sin.mul(driveIm));
            im = im.add(cos.fma(driveIm, sin.mul(driveRe)));
        }
        re.intoArray(tile, START + lane);
        im.intoArray(tile, START + WIDTH + lane);
    }

    /** Each target's sums are two vectors. */
    private void project(Scratch scratch) {
        float[] waves = scratch.waves;
        float[] sums = scratch.sums;
        for (int lane = 0; lane < WIDTH; lane += LANES) {
            var re = FloatVector.fromArray(FLOATS, scratch.tile, START + lane);
            var im = FloatVector.fromArray(FLOATS, scratch.tile, START + WIDTH + lane);
            var minusRe = re.neg();
            for (int n = 0; n < targets.count; n++) {
                int at = START + 2 * n * LANES;
                var cos = FloatVector.fromArray(FLOATS, waves, START + n * LINE + lane);
                var sin = FloatVector.fromArray(FLOATS, waves, START + n * LINE + WIDTH + lane);
                re.fma(cos, im.fma(sin, FloatVector.fromArray(FLOATS, sums, at)))
                        .intoArray(sums, at);
                im.fma(cos, minusRe.fma(sin, FloatVector.fromArray(FLOATS, sums, at + LANES)))
                        .intoArray(sums, at + LANES);
            }
        }
    }

    @Override
    public void close() {
        crew.close();
    }
}

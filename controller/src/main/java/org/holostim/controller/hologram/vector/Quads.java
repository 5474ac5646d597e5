package org.holostim.controller.hologram.vector;

import static org.holostim.controller.hologram.vector.Layout.*;

import java.util.stream.IntStream;
import jdk.incubator.vector.FloatVector;
import org.holostim.controller.hologram.kernel.Dealing;
import org.holostim.controller.hologram.kernel.Pupil;
import org.jspecify.annotations.Nullable;

/** Every target's wave along y, as one term for each quad of rows. Samples and patterns of few targets use these. */
final class Quads {
    /** Floats that hold a whole number of both terms and vectors. */
    private static final int PATTERN = 16;

    private static final float[] SINE_SHIFT = new float[PATTERN];

    static {
        for (int i = 0; i < PATTERN; i++) {
            SINE_SHIFT[i] = i % TERM < Dealing.QUAD_ROWS ? 0 : Cosine.QUARTER_TURN;
        }
    }

    private final int[] rows;
    private final float[][] y;
    private final float[][] terms;
    private int[] lineOf = new int[0];
    private float[] tilts = new float[0];
    private float[] curvatures = new float[0];
    private @Nullable Coefficients loaded;

    /** @param rows four for each quad */
    Quads(Pupil pupil, int[] rows) {
        this.rows = rows;
        int quads = rows.length / Dealing.QUAD_ROWS;
        terms = new float[quads][0];
        y = new float[quads][PATTERN];
        for (int quad = 0; quad < quads; quad++) {
            for (int i = 0; i < PATTERN; i++) {
                y[quad][i] = (float) pupil.y(row(quad, i % Dealing.QUAD_ROWS));
            }
        }
    }

    int count() {
        return terms.length;
    }

    int row(int quad, int place) {
        return rows[quad * Dealing.QUAD_ROWS + place];
    }

    void load(Coefficients targets, Crew crew) {
        if (targets.equals(loaded)) {
            return;
        }
        int floats = Math.ceilDiv(targets.count * TERM, PATTERN) * PATTERN;
        tilts = atLeast(tilts, floats);
        curvatures = atLeast(curvatures, floats);
        for (int i = 0; i < floats; i++) {
            tilts[i] = targets.tiltY[i / TERM];
            curvatures[i] = targets.curvature[i / TERM];
        }
        if (lineOf.length < targets.count) {
            lineOf = IntStream.range(0, targets.count).map(Layout::at).toArray();
        }
        int tasks = Math.min(count(), 4 * crew.size());
        crew.run(tasks, (task, _) -> {
            for (int quad = task * count() / tasks; quad < (task + 1) * count() / tasks; quad++) {
                terms[quad] = atLeast(terms[quad], floats);
                phases(y[quad], tilts, curvatures, floats, terms[quad]);
                Cosine.ofTurns(terms[quad], 0, floats);
            }
        });
        loaded = targets;
    }

    private static void phases(float[] y, float[] tilts, float[] curvatures, int floats, float[] out) {
        for (int lane = 0; lane < PATTERN; lane += LANES) {
            var offset = FloatVector.fromArray(FLOATS, y, lane);
            var shift = FloatVector.fromArray(FLOATS, SINE_SHIFT, lane);
            for (int i = lane; i < floats; i += PATTERN) {
                FloatVector.fromArray(FLOATS, curvatures, i)
                        .fma(offset, FloatVector.fromArray(FLOATS, tilts, i))
                        .mul(offset)
                        .sub(shift)
                        .intoArray(out, i);
            }
        }
    }

    /** Fills the first four lines of the scratch's tile. */
    void superpose(int quad, int targets, Scratch scratch) {
        Tiles.BEST.superpose(terms[quad], lineOf, 0, targets, scratch.waves, scratch.tile, START);
    }

    void project(int quad, int targets, Scratch scratch) {
        Tiles.BEST.project(terms[quad], lineOf, 0, targets, scratch.tile, START, scratch.sums);
    }
}

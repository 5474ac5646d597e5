package org.holostim.controller.hologram.vector;

import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.drivers.device.PhaseFrame;
import org.jspecify.annotations.Nullable;

/** The beam and the pupil's edge along y, for every row that a kernel may touch. */
final class Rows {
    private final Pupil pupil;
    private final float[] amplitude;
    private final float[] chordSquared;
    private final int[] firstColumn;

    Rows(Pupil pupil) {
        this.pupil = pupil;
        int padded = pupil.rows() + Fft64.SIZE;
        amplitude = new float[padded];
        chordSquared = new float[padded];
        firstColumn = new int[padded];
        for (int row = 0; row < padded; row++) {
            double y = pupil.y(row);
            amplitude[row] = (float) pupil.beam(y);
            chordSquared[row] = (float) (pupil.radiusPx() * pupil.radiusPx() - y * y);
            firstColumn[row] = pupil.firstColumn(row);
        }
    }

    boolean crosses(int row, Strip strip) {
        return strip.nearestSquared <= chordSquared[row];
    }

    /** Turns a line of the superposition into the light that leaves the SLM there, times {@code weight}. */
    void light(int row, Strip strip, float[] tile, int at, float weight, float linearGain) {
        PhaseOnly.exact(tile, at, strip.beam, amplitude[row] * weight, chordSquared[row], linearGain);
    }

    /** The same for a strip of neighbouring columns, whose grey levels go into the frame if there is one. */
    void lightAndDraw(int row, Strip strip, Scratch scratch, int at, float weight, @Nullable PhaseFrame frame) {
        int from = Math.max(strip.firstColumn, firstColumn[row]);
        int to = Math.min(strip.firstColumn + Layout.WIDTH, pupil.columns() - firstColumn[row]);
        if (frame == null || from >= to) {
            light(row, strip, scratch.tile, at, weight, 0);
            return;
        }
        int frameAt = pupil.frameIndex(from, row);
        boolean whole = to - from == Layout.WIDTH && !PhaseOnly.WRITES_PAST_LINE;
        PhaseOnly.rounded(
                scratch.tile,
                at,
                strip.beam,
                amplitude[row] * weight,
                chordSquared[row],
                whole ? frame.grey() : scratch.grey,
                whole ? frameAt : 0);
        if (!whole) {
            System.arraycopy(scratch.grey, from - strip.firstColumn, frame.grey(), frameAt, to - from);
        }
    }
}

package org.holostim.controller.hologram.vector;

import static org.holostim.controller.hologram.vector.LaneFft.ELEMENT;
import static org.holostim.controller.hologram.vector.Layout.FLOATS;
import static org.holostim.controller.hologram.vector.Layout.LANES;
import static org.holostim.controller.hologram.vector.Layout.START;
import static org.holostim.controller.hologram.vector.Layout.WIDTH;
import static org.holostim.controller.hologram.vector.PhaseOnly.NUDGE;

import jdk.incubator.vector.FloatVector;
import org.holostim.controller.hologram.picture.Aperture;

/** One vector's worth of columns of the SLM: the beam and the lens there, and what the SLM does to a field. */
final class SlmColumns {

    private final Aperture aperture;
    private final int firstColumn;
    private final int columns;
    private final int rows;
    private final float[] amplitudes;
    private final float[] lensPx2;

    SlmColumns(Aperture aperture, int firstColumn) {
        this.aperture = aperture;
        this.firstColumn = firstColumn;
        columns = Math.min(LANES, aperture.width() - firstColumn);
        rows = aperture.height();
        amplitudes = own(aperture.amplitudes());
        lensPx2 = own(aperture.lensPx2());
    }

    private float[] own(float[] values) {
        float[] own = new float[values.length == 0 ? 0 : START + rows * LANES + WIDTH];
        for (int row = 0; values.length > 0 && row < rows; row++) {
            System.arraycopy(values, row * aperture.width() + firstColumn, own, START + row * LANES, columns);
        }
        return own;
    }

    /** Sets {@code to} to {@code kept} times itself, plus {@code from} through a lens. */
    void defocus(float[] from, double curvature, float kept, float[] to, float[] work) {
        for (int row = 0; row < rows; row++) {
            var turns =
                    FloatVector.fromArray(FLOATS, lensPx2, START + row * LANES).mul((float) curvature);
            turns.intoArray(work, START + row * ELEMENT);
            turns.sub(Cosine.QUARTER_TURN).intoArray(work, START + row * ELEMENT + LANES);
        }
        Cosine.ofTurns(work, START, START + rows * ELEMENT);
        multiply(from, work, kept, to);
    }

    private void multiply(float[] from, float[] by, float kept, float[] to) {
        for (int at = START; at < START + rows * ELEMENT; at += ELEMENT) {
            var re = FloatVector.fromArray(FLOATS, from, at);
            var im = FloatVector.fromArray(FLOATS, from, at + LANES);
            var cos = FloatVector.fromArray(FLOATS, by, at);
            var sin = FloatVector.fromArray(FLOATS, by, at + LANES);
            re.fma(cos, FloatVector.fromArray(FLOATS, to, at).mul(kept))
                    .sub(im.mul(sin))
                    .intoArray(to, at);
            re.fma(
                            sin,
                            im.fma(
                                    cos,
                                    FloatVector.fromArray(FLOATS, to, at + LANES)
                                            .mul(kept)))
                    .intoArray(to, at + LANES);
        }
    }

    void keepPhase(float[] field) {
        for (int row = 0; row < rows; row++) {
            int at = START + row * ELEMENT;
            var re = FloatVector.fromArray(FLOATS, field, at).add(NUDGE);
            var im = FloatVector.fromArray(FLOATS, field, at + LANES);
            var scale = FloatVector.fromArray(FLOATS, amplitudes, START + row * LANES)
                    .div(re.fma(re, im.mul(im)).add(NUDGE * NUDGE / 1e6f).sqrt());
            re.mul(scale).intoArray(field, at);
            im.mul(scale).intoArray(field, at + LANES);
        }
    }

    /** The same with the phase rounded to grey levels, a few rows at a time as one of {@link PhaseOnly}'s lines. */
    void draw(float[] field, byte[] grey) {
        float[] line = Layout.lines(1);
        float[] beam = Layout.lines(1);
        byte[] levels = new byte[PhaseOnly.GREY_BYTES];
        for (int first = 0; first < rows; first += WIDTH / LANES) {
            int count = Math.min(WIDTH / LANES, rows - first);
            for (int part = 0; part < 2 * count; part++) {
                System.arraycopy(
                        field,
                        START + first * ELEMENT + part * LANES,
                        line,
                        START + part % 2 * WIDTH + part / 2 * LANES,
                        LANES);
            }
            System.arraycopy(amplitudes, START + first * LANES, beam, START, WIDTH);
            PhaseOnly.rounded(line, START, beam, 1, 1, levels, 0);
            for (int part = 0; part < 2 * count; part++) {
                System.arraycopy(
                        line,
                        START + part % 2 * WIDTH + part / 2 * LANES,
                        field,
                        START + first * ELEMENT + part * LANES,
                        LANES);
            }
            for (int i = 0; i < count; i++) {
                System.arraycopy(levels, i * LANES, grey, (first + i) * aperture.width() + firstColumn, columns);
            }
        }
    }
}

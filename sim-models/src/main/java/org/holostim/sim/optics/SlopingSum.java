package org.holostim.sim.optics;

import java.util.Arrays;
import org.holostim.drivers.rig.SamplePoint;

/**
 * Sums rows of a pupil's field towards one point, through the exact lens. That does not separate into x and y, but down a few
 * rows each column's phase is a straight line. So a column's sum is turned by one phasor from row to row, as in Horner's rule.
 */
final class SlopingSum implements RowSum {
    /** A straight line over this share of the pupil costs a focus under 0.05 %, at any depth within the SLM's reach. */
    private static final int LINES_IN_PUPIL = 144;

    private final PupilField field;
    private final SamplePoint point;
    private final int lineRows;
    private final float[] squaredApertures;
    private final float[] tiltTurns;
    private final float[] turns;
    private final float[] cos;
    private final float[] sin;
    private float[] spare;
    private float[] re;
    private final float[] im;
    private float[] lensTurns;
    private float[] earlierLensTurns;
    private int lastRow = -1;

    SlopingSum(PupilField field, SamplePoint point) {
        this.field = field;
        this.point = point;
        int columns = field.xUm.length;
        lineRows = Math.max(1, field.yUm.length / LINES_IN_PUPIL);
        squaredApertures = field.lens.squaredApertures(field.xUm);
        tiltTurns = new float[columns];
        for (int i = 0; i < columns; i++) {

            tiltTurns[i] = tilt(point.xUm(), field.xUm[i]);
        }
        turns = new float[columns];
        cos = new float[columns];
        sin = new float[columns];
        spare = new float[columns];
        re = new float[columns];
        im = new float[columns];
        lensTurns = new float[columns];
        earlierLensTurns = new float[columns];
        moveLensTo(-1);
    }

    /** Returns the turns, less any whole ones, between two places on the SLM this far apart. */
    private float tilt(double sampleUm, double slmUm) {
        double whole = sampleUm / field.lens.conjugateUm(slmUm);
        return (float) (whole - Math.rint(whole));
    }

    private double yUm(int row) {
        return field.yUm[0] + row * (field.yUm[1] - field.yUm[0]);
    }

    private void moveLensTo(int row) {
        float[] next = earlierLensTurns;
        earlierLensTurns = lensTurns;
        lensTurns = next;
        lastRow = row;
        field.lens.defocusTurns(squaredApertures, yUm(row), point.zUm(), next);
    }

    @Override
    public void addUpTo(int end) {
        while (lastRow + 1 < end) {
            int from = lastRow + 1;
            int to = Math.min(end, from + lineRows);
            moveLensTo(to - 1);
            slopes(lensTurns, earlierLensTurns, 1f / (to - from), tilt(point.yUm(), yUm(1) - yUm(0)), turns);
            Turns.phasors(turns, cos, sin);
            for (int row = from; row < to; row++) {
                realPart(re, im, cos, sin, field.values.re[row], spare);
                imaginaryPart(re, im, cos, sin, field.values.im[row]);
                float[] old = re;
                re = spare;
                spare = old;
            }
        }
    }

    @Override
    public void emptyInto(ComplexMatrix sum) {
        float down = tilt(point.yUm(), yUm(lastRow));
        for (int i = 0; i < turns.length; i++) {
            turns[i] = -(lensTurns[i] + tiltTurns[i] + down);
        }
        Turns.phasors(turns, cos, sin);
        ComplexMatrix.addProducts(re, im, cos, sin, sum.re[0], sum.im[0]);
        Arrays.fill(re, 0);
        Arrays.fill(im, 0);
    }

    private static void slopes(float[] after, float[] before, float perRow, float tilt, float[] turns) {
        for (int i = 0; i < turns.length; i++) {
            turns[i] = (after[i] - before[i]) * perRow + tilt;
        }
    }

    private static void realPart(float[] re, float[] im, float[] cos, float[] sin, float[] added, float[] into) {
        for (int i = 0; i < into.length; i++) {
            into[i] = re[i] * cos[i] - im[i] * sin[i] + added[i];
        }
    }

    private static void imaginaryPart(float[] re, float[] im, float[] cos, float[] sin, float[] added) {
        for (int i = 0; i < im.length; i++) {
            im[i] = re[i] * sin[i] + im[i] * cos[i] + added[i];
        }
    }
}

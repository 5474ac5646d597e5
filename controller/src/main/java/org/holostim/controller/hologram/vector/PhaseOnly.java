package org.holostim.controller.hologram.vector;

import static org.holostim.controller.hologram.vector.Layout.*;

import jdk.incubator.vector.ByteVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** What the SLM does to one line of a superposition: it keeps the phase, and the beam supplies the amplitude. */
final class PhaseOnly {
    /** Bytes that {@link #rounded} may write: narrow machines store more lanes than they have. */
    static final int GREY_BYTES = WIDTH + 8;

    static final boolean WRITES_PAST_LINE = LANES < 8;

    private static final VectorSpecies<Byte> BYTES = LANES == 16 ? ByteVector.SPECIES_128 : ByteVector.SPECIES_64;

    /** Gives a pixel where the waves cancel exactly the phase 0, in place of 0/0. */
    static final float NUDGE = 1e-15f;

    private PhaseOnly() {}

    /**
     * @param beam one line: the beam's amplitude along x, then x² in pixels
     * @param rowAmplitude the beam's amplitude along y
     * @param chordSquared the largest x² inside the pupil on this row
     */
    static void exact(float[] tile, int at, float[] beam, float rowAmplitude, float chordSquared, float linearGain) {
        for (int lane = 0; lane < WIDTH; lane += LANES) {
            var re = FloatVector.fromArray(FLOATS, tile, at + lane).add(NUDGE);
            var im = FloatVector.fromArray(FLOATS, tile, at + WIDTH + lane);
            var dark =
                    FloatVector.fromArray(FLOATS, beam, START + WIDTH + lane).compare(VectorOperators.GT, chordSquared);
            var amplitude = FloatVector.fromArray(FLOATS, beam, START + lane)
                    .mul(rowAmplitude)
                    .blend(0f, dark);
            var magnitude = re.fma(re, im.mul(im)).add(NUDGE * NUDGE / 1e6f).sqrt();
            var scale = amplitude.div(magnitude).sub(amplitude.mul(linearGain));
            re.mul(scale).intoArray(tile, at + lane);
            im.mul(scale).intoArray(tile, at + WIDTH + lane);
        }
    }

    /** The same with the phase rounded to 256 levels, which it also writes to {@code grey}. */
    static void rounded(
            float[] tile, int at, float[] beam, float rowAmplitude, float chordSquared, byte[] grey, int greyAt) {
        // A least-squares fit of the arcsine over the first octant, in grey levels; it is off by under 0.001 of one.
        var c1 = FloatVector.broadcast(FLOATS, 40.744957f);
        var c3 = FloatVector.broadcast(FLOATS, 6.7417345f);
        var c5 = FloatVector.broadcast(FLOATS, 3.561714f);
        var c7 = FloatVector.broadcast(FLOATS, -0.21828678f);
        var c9 = FloatVector.broadcast(FLOATS, 4.4113936f);
        for (int lane = 0; lane < WIDTH; lane += LANES) {
            var re = FloatVector.fromArray(FLOATS, tile, at + lane).add(NUDGE);
            var im = FloatVector.fromArray(FLOATS, tile, at + WIDTH + lane);
            var scale = FloatVector.broadcast(FLOATS, 1f)
                    .div(re.fma(re, im.mul(im)).add(NUDGE * NUDGE / 1e6f).sqrt());
            var cos = re.mul(scale);
            var sin = im.mul(scale);
            var steep = cos.abs().lt(sin.abs());
            var small = sin.abs().blend(cos.abs(), steep);
            var square = small.mul(small);
            var octant = c9.fma(square, c7)
                    .fma(square, c5)
                    .fma(square, c3)
                    .fma(square, c1)
                    .mul(small);
            var quadrant = octant.blend(FloatVector.broadcast(FLOATS, 64f).sub(octant), steep);
            var half = quadrant.blend(FloatVector.broadcast(FLOATS, 128f).sub(quadrant), re.lt(0f));
            var level = half.blend(half.neg(), im.lt(0f));
            var whole = level.add(ROUNDER);
            ((ByteVector) whole.reinterpretAsInts().convertShape(VectorOperators.I2B, BYTES, 0))
                    .intoArray(grey, greyAt + lane);

            // Rounding turns the phase by at most 0.012 rad, so a first-order rotation follows it.
            var turn = whole.sub(ROUNDER).sub(level).mul((float) (2 * Math.PI / 256));
            var dark =
                    FloatVector.fromArray(FLOATS, beam, START + WIDTH + lane).compare(VectorOperators.GT, chordSquared);
            var amplitude = FloatVector.fromArray(FLOATS, beam, START + lane)
                    .mul(rowAmplitude)
                    .blend(0f, dark);
            cos.sub(sin.mul(turn)).mul(amplitude).intoArray(tile, at + lane);
            cos.fma(turn, sin).mul(amplitude).intoArray(tile, at + WIDTH + lane);
        }
    }
}

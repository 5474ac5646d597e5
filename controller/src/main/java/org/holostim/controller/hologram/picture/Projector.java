package org.holostim.controller.hologram.picture;

/** Holds one scene's fields, from their start. Equal inputs give equal bits, whatever the number of threads. */
public interface Projector extends AutoCloseable {
    /** How far a pixel's weight may stray from its wanted amplitude, as a factor either way. */
    float WEIGHT_RANGE = 8;

    /**
     * What becomes of the far field. A lit pixel keeps its phase and takes its weight, which starts as its wanted amplitude m.
     *
     * @param gain unless it is 0, the weight is first multiplied by scale·√(gain·m/a), where a is the amplitude that came
     * @param freeShare what a free pixel keeps; the other dark ones keep nothing
     */
    record Rule(float gain, float scale, float freeShare) {}

    /** Keeps only the phase on the SLM, measures the far field of that, and applies the rule to it. */
    Sums iterate(Rule rule);

    /** The last step, with the phase rounded into grey levels, row by row. */
    Sums draw(byte[] grey);

    /** After {@link #draw}, as a centred picture that sums to 1. */
    float[] intensities(int plane);

    @Override
    void close();
}

package org.holostim.controller.hologram;

/** The few sums over a pass's fields by which an algorithm decides what to do next. */
public interface Figures {
    /** As in {@link Quality}. */
    double efficiency();

    /** As in {@link Quality}. */
    double uniformity();

    /** The inner product of fields and drive, which is the gain of the fields' linear part. */
    double overlap();

    /** The squared distance of the fields from the wanted amplitudes at the drive's phases, at the best common gain. */
    double misfit();

    /** The squares of the angles by which the fields lead the drive, each weighted by its field's intensity. */
    double leadSquares();
}

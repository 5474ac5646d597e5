package org.holostim.controller.hologram.kernel;

import java.util.List;
import org.holostim.drivers.device.PhaseFrame;

/**
 * Targets to pixels and back. Each pass superposes the loaded wavefronts with the given complex {@code drive}, keeps
 * only the phase, and returns the field that the lit pupil then makes at each target, where a perfect single focus is 1.
 * Equal inputs give equal bits, whatever the number of threads. One caller at a time.
 */
public interface Kernel extends AutoCloseable {
    /** The back end's name, as replies and {@code --backend} spell it. */
    String name();

    Pupil pupil();

    void load(List<Wavefront> wavefronts);

    /**
     * Estimates the fields from some of the pixels.
     *
     * @param linearGain Most of a field is just the drive times a gain, and most sampling noise is the crosstalk of that
     *     part. So {@code linearGain} times the superposition is taken off every pixel, and {@code linearGain} times the
     *     drive is added to the result. With 0 it is the papers' plain estimate.
     */
    Phasors estimate(Phasors drive, Sample sample, double linearGain);

    /** Sums over every pixel, with unrounded phases. */
    Phasors measure(Phasors drive);

    /** Writes the pupil's grey levels, leaves other pixels alone, and returns the fields of those grey levels. */
    Phasors render(Phasors drive, PhaseFrame frame);

    @Override
    void close();
}

package org.holostim.controller.hologram.kernel;

/**
 * About one pixel in {@code compression}. Samples with consecutive draws share no pixel until they have gone round the
 * pupil. {@link Dealing} says which pixels they are.
 */
public record Sample(int compression, int draw) {
    public Sample {
        if (compression < 1 || draw < 0) {
            throw new IllegalArgumentException("no such sample: compression " + compression + ", draw " + draw);
        }
    }
}

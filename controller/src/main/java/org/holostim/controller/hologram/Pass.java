package org.holostim.controller.hologram;

import org.holostim.controller.hologram.kernel.Kernel;
import org.holostim.controller.hologram.kernel.Sample;

/** One trip from the drive to the pixels and back to the targets. {@link Kernel} says what each one sums. */
public sealed interface Pass {
    /** Every pixel, with unrounded phases. */
    record Measure() implements Pass {}

    /** Every pixel, as the grey levels of a frame. */
    record Draw() implements Pass {}

    /** Some of the pixels. */
    record Sampled(Sample sample, double linearGain, Use use) implements Pass {}

    /** What becomes of a sample's estimate. */
    enum Use {
        /** It is taken for the fields. */
        ESTIMATE,
        /** The last pass's fields stand, and the estimate's error against them is remembered. */
        CALIBRATE,
        /** It is taken for the fields, less the remembered error. */
        REHEARSE
    }

    /** One pixel in this many is used. */
    default int compression() {
        return this instanceof Sampled sampled ? sampled.sample().compression() : 1;
    }
}

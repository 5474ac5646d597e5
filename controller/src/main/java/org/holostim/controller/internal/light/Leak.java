package org.holostim.controller.internal.light;

/**
 * What the modulator passes at 0 V, and so between flashes for as long as the shutter is open.
 *
 * @param targetsMw the part of it that the step's hologram puts on targets
 * @param marginNanos the dark time that the step's waveform needs before its first flash and after its last
 */
public record Leak(double tissueMw, double targetsMw, long marginNanos) {
    public static final Leak NONE = new Leak(0, 0, 0);
}

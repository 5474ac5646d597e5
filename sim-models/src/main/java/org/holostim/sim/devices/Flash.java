package org.holostim.sim.devices;

/** A stretch of time in which the laser's power was steady and the shutter was open. */
public record Flash(long startNanos, long endNanos, double laserMw) {
    public long nanos() {
        return endNanos - startNanos;
    }
}

package org.holostim.controller.bench;

import org.holostim.controller.hologram.Hologram;
import org.holostim.controller.internal.bench.Readings;

/** The quality and time of several solves. */
final class Trials {
    final Readings efficiency = new Readings();
    final Readings uniformity = new Readings();
    final Readings variance = new Readings();
    final Readings millis = new Readings();

    void add(Hologram hologram) {
        efficiency.add(hologram.quality().efficiency());
        uniformity.add(hologram.quality().uniformity());
        variance.add(hologram.quality().variance());
        millis.add(hologram.effort().solveMs());
    }
}

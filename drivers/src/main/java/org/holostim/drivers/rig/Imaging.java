package org.holostim.drivers.rig;

/** The microscope's image, in whose coordinates targets are given. */
public record Imaging(double umPerPx, int widthPx, int heightPx) {
    public Imaging {
        Ranges.require("imaging.um_per_px", umPerPx, 1e-6, 1e6);
        Ranges.require("imaging.width_px", widthPx, 1, 1_000_000);
        Ranges.require("imaging.height_px", heightPx, 1, 1_000_000);
    }
}

package org.holostim.drivers.rig;

/**
 * The microscope's image, in whose coordinates targets are given.
 *
 * @param umPerPx a pixel's width
 * @param umPerPxY a pixel's height
 */
public record Imaging(double umPerPx, int widthPx, int heightPx, double umPerPxY) {
    public Imaging {
        Ranges.require("imaging.um_per_px", umPerPx, 1e-6, 1e6);
        Ranges.require("imaging.width_px", widthPx, 1, 1_000_000);
        Ranges.require("imaging.height_px", heightPx, 1, 1_000_000);
        Ranges.require("imaging.um_per_px_y", umPerPxY, 1e-6, 1e6);
    }

    /** With square pixels. */
    public Imaging(double umPerPx, int widthPx, int heightPx) {
        this(umPerPx, widthPx, heightPx, umPerPx);
    }
}

package org.holostim.drivers.device;

/** A spatial light modulator. */
public interface Slm {
    /**
     * Returns once the device has its own copy of the frame. The panel shows it from its next refresh, and the liquid
     * crystal then has to settle: light passing earlier forms a mix of both patterns.
     *
     * @throws DeviceException if the upload fails, after which the panel's content is unknown
     */
    void show(PhaseFrame frame);
}

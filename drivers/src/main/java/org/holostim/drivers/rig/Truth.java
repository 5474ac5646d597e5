package org.holostim.drivers.rig;

/**
 * The simulated world, where it can differ from the controller's belief. Only simulated devices may read it.
 *
 * @param rotationDeg turns the field about the axis, from +x towards +y
 * @param scale magnifies the field laterally, before the shift
 * @param triggerHz how often an edge arrives on the trigger line; 0 for never
 */
public record Truth(
        double wavelengthNm,
        double settleMs,
        double transmission,
        double rotationDeg,
        double scale,
        double shiftXUm,
        double shiftYUm,
        double shiftZUm,
        double triggerHz,
        double imagingFrameHz) {
    public Truth {
        Ranges.require("truth.wavelength_nm", wavelengthNm, 300, 3000);
        Ranges.require("truth.settle_ms", settleMs, 0, 1000);
        Ranges.require("truth.transmission", transmission, 0, 1);
        Ranges.require("truth.rotation_deg", rotationDeg, -360, 360);
        Ranges.require("truth.scale", scale, 0.1, 10);
        Ranges.require("truth.shift_x_um", shiftXUm, -10_000, 10_000);
        Ranges.require("truth.shift_y_um", shiftYUm, -10_000, 10_000);
        Ranges.require("truth.shift_z_um", shiftZUm, -10_000, 10_000);
        Ranges.require("truth.trigger_hz", triggerHz, 0, 10_000);
        Ranges.require("truth.imaging_frame_hz", imagingFrameHz, 0, 10_000);
    }

    public Truth withoutTriggers() {
        return new Truth(
                wavelengthNm,
                settleMs,
                transmission,
                rotationDeg,
                scale,
                shiftXUm,
                shiftYUm,
                shiftZUm,
                0,
                imagingFrameHz);
    }
}

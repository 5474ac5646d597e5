package org.holostim.drivers.rig;

/**
 * The simulated world, where it can differ from the controller's belief. Only simulated devices may read it.
 *
 * @param rotationDeg turns the field about the axis, from +x towards +y
 * @param scale magnifies the field laterally, before the shift
 * @param triggerHz how often an edge arrives on the trigger line; 0 for never
 * @param asCalibrated whether light lands as the rig's calibration says, which is all that is known of a real rig
 * @param map that of the engine in use, if so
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
        double imagingFrameHz,
        Scanners scanners,
        TissueSpec tissue,
        Objective objective,
        boolean asCalibrated,
        FieldMap map) {
    /**
     * Factors on what the rig file says of the galvos and the AODs.
     *
     * @param mirrorSpeed on both mirrors' natural frequency, at the same damping
     * @param mirrorGain on their micrometres for a volt
     * @param aodAccess on the access time
     * @param aodAcceptance on the width of the second cells' acceptance
     */
    public record Scanners(double mirrorSpeed, double mirrorGain, double aodAccess, double aodAcceptance) {
        public static final Scanners AS_BELIEVED = new Scanners(1, 1, 1, 1);

        public Scanners {
            Ranges.require("truth.mirror_speed", mirrorSpeed, 0.1, 10);
            Ranges.require("truth.mirror_gain", mirrorGain, 0.1, 10);
            Ranges.require("truth.aod_access", aodAccess, 0.1, 10);
            Ranges.require("truth.aod_acceptance", aodAcceptance, 0.1, 10);
        }
    }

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

    /** With the scanners as they are believed to be, no cells, and the papers' lens. */
    public Truth(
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
        this(
                wavelengthNm,
                settleMs,
                transmission,
                rotationDeg,
                scale,
                shiftXUm,
                shiftYUm,
                shiftZUm,
                triggerHz,
                imagingFrameHz,
                Scanners.AS_BELIEVED,
                TissueSpec.NONE,
                Objective.PARABOLIC,
                false,
                FieldMap.IDENTITY);
    }

    public Truth withoutTriggers() {
        return with(0, map);
    }

    /** The world as an engine with this calibration has it. */
    public Truth through(FieldMap engines) {
        return with(triggerHz, asCalibrated ? engines : FieldMap.IDENTITY);
    }

    private Truth with(double newTriggerHz, FieldMap newMap) {
        return new Truth(
                wavelengthNm,
                settleMs,
                transmission,
                rotationDeg,
                scale,
                shiftXUm,
                shiftYUm,
                shiftZUm,
                newTriggerHz,
                imagingFrameHz,
                scanners,
                tissue,
                objective,
                asCalibrated,
                newMap);
    }

    /** Of a short length, from the optics to the sample. */
    public double magnification() {
        return scale / Math.sqrt(Math.abs(map.area()));
    }

    /** Where light really lands that the optics send to a point. */
    public SamplePoint landing(SamplePoint sent) {
        return map.imaged(sent).turned(rotationDeg, scale).plus(shiftXUm, shiftYUm, shiftZUm);
    }

    /** The inverse of {@link #landing}. */
    public SamplePoint sending(SamplePoint landed) {
        return map.sent(landed.plus(-shiftXUm, -shiftYUm, -shiftZUm).turned(-rotationDeg, 1 / scale));
    }
}

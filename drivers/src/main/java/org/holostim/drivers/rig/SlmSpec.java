package org.holostim.drivers.rig;

/**
 * An 8-bit phase modulator whose 256 grey levels span one wave.
 *
 * @param pupilPx diameter of the centred, round area whose light enters the objective
 * @param settleMs from the refresh that shows a frame until every pixel is within half a grey level of it
 * @param zeroOrderFraction share of the light that the panel reflects unmodulated
 * @param present false on a rig that has only AODs
 */
public record SlmSpec(
        int widthPx,
        int heightPx,
        double pitchUm,
        int pupilPx,
        double refreshHz,
        double settleMs,
        double zeroOrderFraction,
        boolean present) {
    public SlmSpec {
        Ranges.require("slm.width_px", widthPx, 8, 4200);
        Ranges.require("slm.height_px", heightPx, 8, 4200);
        Ranges.require("slm.pitch_um", pitchUm, 0.5, 100);
        Ranges.require("slm.pupil_px", pupilPx, 8, 2600);
        Ranges.require("slm.refresh_hz", refreshHz, 1, 100_000);
        Ranges.require("slm.settle_ms", settleMs, 0, 1000);
        Ranges.require("slm.zero_order_fraction", zeroOrderFraction, 0, 0.9);
    }

    /** One that is present. */
    public SlmSpec(
            int widthPx,
            int heightPx,
            double pitchUm,
            int pupilPx,
            double refreshHz,
            double settleMs,
            double zeroOrderFraction) {
        this(widthPx, heightPx, pitchUm, pupilPx, refreshHz, settleMs, zeroOrderFraction, true);
    }
}

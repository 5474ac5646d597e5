package org.holostim.controller.hologram;

import java.util.Arrays;
import org.holostim.controller.hologram.kernel.Phasors;

/** The steps that turn a drive, and the fields that it made, into a better drive. */
final class Updates {

    private Updates() {}

    /** How far each field's phase leads its drive's. Turning the drive that way raises the efficiency. */
    static double[] phaseLeads(Phasors drive, Phasors fields) {
        double[] leads = new double[drive.size()];
        Arrays.setAll(
                leads,
                n -> StrictMath.atan2(
                        fields.im(n) * drive.re(n) - fields.re(n) * drive.im(n),
                        fields.re(n) * drive.re(n) + fields.im(n) * drive.im(n)));
        return leads;
    }

    /** Weights each drive by (wanted / reached amplitude) to the {@code exponent}, and turns it. */
    static Phasors reweighted(Aim aim, Phasors drive, Phasors fields, double exponent, double[] turnRadians) {
        double gain = aim.gain(fields);
        var next = new Phasors(drive.size());
        for (int n = 0; n < drive.size(); n++) {
            double reached = Math.max(fields.abs(n) / (gain * aim.wanted(n)), Update.LEAST_RELATIVE_FIELD);
            next.setPolar(n, drive.abs(n) * StrictMath.pow(reached, -exponent), drive.angle(n) + turnRadians[n]);
        }
        return next.normalised();
    }

    /**
     * What to add to the drive so that each field gets its wanted amplitude and keeps its phase, if fields were just the
     * drive times a gain. Unlike a weight, it can cancel stray light that falls on a weak target.
     */
    static Phasors shortfall(Aim aim, Phasors fields) {
        double gain = aim.gain(fields);
        var shortfall = new Phasors(fields.size());
        for (int n = 0; n < fields.size(); n++) {
            double reached = fields.abs(n);
            if (reached == 0) {
                shortfall.set(n, aim.wanted(n), 0);
            } else {
                double factor = aim.wanted(n) / reached - 1 / gain;
                shortfall.set(n, factor * fields.re(n), factor * fields.im(n));
            }
        }
        return shortfall;
    }
}

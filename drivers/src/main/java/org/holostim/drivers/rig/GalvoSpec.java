package org.holostim.drivers.rig;

/**
 * Two scan mirrors after the SLM or the AODs, which shift the whole field.
 *
 * @param maxVolts commands stay within this, either way
 * @param maxSpeedUmPerUs of the beam, along each axis; infinite if the rig states none
 * @param maxAccelerationUmPerUs2 likewise
 * @param settleUs a dark wait after each move, for what the model of the mirrors leaves out
 * @param minDwellUs how long a scan's beam must be within each soma in every cycle
 */
public record GalvoSpec(
        Axis x,
        Axis y,
        double umPerVolt,
        double maxVolts,
        double maxSpeedUmPerUs,
        double maxAccelerationUmPerUs2,
        double settleUs,
        double somaDiameterUm,
        double minDwellUs) {
    /** J·θ″ + k·θ′ + c·θ = c·command, which is Eq. 1 of Schuck et al. with the servo's gain in it. */
    public record Axis(double inertiaKgM2, double frictionKgM2PerS, double stiffnessNMPerRad) {
        public Axis {
            Ranges.require("galvos.inertia_kg_m2", inertiaKgM2, 1e-12, 1e-3);
            Ranges.require(
                    "a galvo's natural frequency in rad/s, the root of stiffness over inertia,",
                    Math.sqrt(stiffnessNMPerRad / inertiaKgM2),
                    500,
                    1e6);
            Ranges.require(
                    "a galvo's damping factor, friction over twice the root of stiffness times inertia,",
                    frictionKgM2PerS / (2 * Math.sqrt(stiffnessNMPerRad * inertiaKgM2)),
                    0.1,
                    5);
        }

        public double naturalRadPerS() {
            return Math.sqrt(stiffnessNMPerRad / inertiaKgM2);
        }

        public double damping() {
            return frictionKgM2PerS / (2 * inertiaKgM2 * naturalRadPerS());
        }

        /** Of its slowest mode. */
        public double decayPerS() {
            double damping = damping();
            return naturalRadPerS() * (damping - Math.sqrt(Math.max(0, damping * damping - 1)));
        }
    }

    public GalvoSpec {
        Ranges.require("galvos.um_per_volt", umPerVolt, 1, 10_000);
        Ranges.require("galvos.max_volts", maxVolts, 0.01, 1000);
        Ranges.require("galvos.max_speed_um_per_us", maxSpeedUmPerUs, 0.01, Double.POSITIVE_INFINITY);
        Ranges.require("galvos.max_acceleration_um_per_us2", maxAccelerationUmPerUs2, 1e-5, Double.POSITIVE_INFINITY);
        Ranges.require("galvos.settle_us", settleUs, 0, 100_000);
        Ranges.require("galvos.soma_diameter_um", somaDiameterUm, 2, 200);
        Ranges.require("galvos.min_dwell_us", minDwellUs, 0.1, 1000);
    }

    /** 0 for x and 1 for y. */
    public Axis axis(int index) {
        return index == 0 ? x : y;
    }

    /** How far the beam can be held from the axis. The last tenth of the voltage is left for moving there. */
    public double reachUm() {
        return 0.9 * maxVolts * umPerVolt;
    }
}

package org.holostim.controller.plan;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.holostim.controller.galvo.Flight;
import org.holostim.controller.internal.light.AskedLight;
import org.holostim.controller.internal.light.Illumination;
import org.holostim.controller.protocol.Step;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.rig.Pose;

/**
 * One stimulus, ready to play. Where the power varies within a flash, the last two powers are means over the brightest flash.
 *
 * @param solution what the SLM must show; empty if the beam does not pass it
 * @param expectedMw what each target should really get while it is lit
 * @param laserMw the most that the modulator passes
 * @param targetsMw the light on all targets together
 * @param tissueMw all the light that may enter the tissue, stray light too
 * @param light where all of that goes
 */
public record StepPlan(
        Step step,
        Optional<Solution> solution,
        List<Double> expectedMw,
        double laserMw,
        double targetsMw,
        double tissueMw,
        PulseTrain train,
        Drive drive,
        Illumination light) {
    private static final double USUAL_SOMA_UM = 15;

    /** For a plan that knows no more of its light than its step and powers say. The planner's own all know more. */
    public StepPlan(
            Step step,
            Optional<Solution> solution,
            List<Double> expectedMw,
            double laserMw,
            double targetsMw,
            double tissueMw,
            PulseTrain train,
            Drive drive) {
        this(
                step,
                solution,
                expectedMw,
                laserMw,
                targetsMw,
                tissueMw,
                train,
                drive,
                AskedLight.of(
                        step,
                        Pose.AT_REST,
                        USUAL_SOMA_UM,
                        expectedMw::get,
                        solution.map(solved -> solved.hologram().peakPerUm2()).orElse(0.0)));
    }

    /**
     * Returns the catch trial for this plan, whose modulator stays at 0 V, so that only its leak passes. It keeps the real
     * patterns, since a catch trial that could not be a real one is no control for it.
     */
    public StepPlan asSham(double leakingLaserMw) {
        Track dark = Track.level(0, train.litSamples());
        return new StepPlan(
                step,
                solution,
                expectedMw.stream().map(mw -> mw * leakingLaserMw / laserMw).toList(),
                leakingLaserMw,
                light.leak().targetsMw(),
                light.leak().tissueMw(),
                train,
                new Drive(_ -> dark, drive.flight(), drive.deflection(), drive.readout(), drive.facts()),
                light);
    }

    /** With the step as the client gave it, in place of the one that was sent to the engine. */
    public StepPlan asked(Step given) {
        return new StepPlan(given, solution, expectedMw, laserMw, targetsMw, tissueMw, train, drive, light);
    }

    /** The same plan, with the galvos' moves worked out now and not when it is played. With many stops, that is slow. */
    public StepPlan laidOut() {
        Optional<Supplier<Flight>> flight = drive.flight().map(Supplier::get).map(done -> () -> done);
        return new StepPlan(
                step,
                solution,
                expectedMw,
                laserMw,
                targetsMw,
                tissueMw,
                train,
                new Drive(drive.flash(), flight, drive.deflection(), drive.readout(), drive.facts()),
                light);
    }
}

package org.holostim.controller.selftest;

import static org.holostim.controller.selftest.Finding.figure;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.holostim.controller.galvo.Servo;
import org.holostim.controller.selftest.Finding.Result;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Digitiser;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.GalvoSpec;

/** Steps one mirror to and fro, and compares what its position output did with the rig file. */
final class GalvoCheck {
    /** Small enough that no servo's slew limit shapes the response. */
    private static final double STEP_VOLTS = 0.2;

    private static final int STEPS = 16;
    private static final double FREQUENCY_TOLERANCE = 0.05;
    private static final double DAMPING_TOLERANCE = 0.1;
    private static final double GAIN_TOLERANCE = 0.02;
    private static final double MAX_RESIDUAL = 0.05;

    private GalvoCheck() {}

    static Result run(Jig jig, int axis) {
        GalvoSpec galvos = jig.rig().galvos().orElse(null);
        if (galvos == null || !jig.probes().feedback()) {
            return Result.skip(
                    galvos == null ? "the rig has no galvos" : "daqmx.feedback_x and feedback_y are not wired");
        }
        GalvoSpec.Axis believed = galvos.axis(axis);
        double[] response =
                meanStep(jig, axis, stepVolts(galvos, believed), (int) jig.samples(Servo.memorySeconds(believed)));
        StepFit fit = StepFit.of(response, jig.rig().laser().sampleRateHz(), believed);
        if (!(Math.abs(fit.gain()) > 0.05)) {
            return Result.fail(
                    "the position output does not follow the command; check the servo's power and both cables");
        }
        String measured = "%s Hz (rig file %s), damping %s (%s), gain %s, misfit %s %%"
                .formatted(
                        figure(fit.naturalRadPerS() / Math.TAU),
                        figure(believed.naturalRadPerS() / Math.TAU),
                        figure(fit.damping()),
                        figure(believed.damping()),
                        figure(fit.gain()),
                        figure(100 * fit.residual()));
        if (!(fit.residual() <= MAX_RESIDUAL)) {
            return Result.of(false, measured, "the response is noisy, or not that of a second-order system");
        }
        if (Math.abs(fit.gain() - 1) > GAIN_TOLERANCE) {
            return Result.of(false, measured, "if the mirror is sound, divide daqmx.feedback_gain by that gain");
        }
        double inertia = believed.inertiaKgM2();
        return Result.of(
                Math.abs(fit.naturalRadPerS() / believed.naturalRadPerS() - 1) <= FREQUENCY_TOLERANCE
                        && Math.abs(fit.damping() / believed.damping() - 1) <= DAMPING_TOLERANCE,
                measured,
                "this axis fits stiffness_n_m_per_rad %s and friction_kg_m2_per_s %s"
                        .formatted(
                                figure(inertia * Math.pow(fit.naturalRadPerS(), 2)),
                                figure(2 * inertia * fit.damping() * fit.naturalRadPerS())));
    }

    /** A step of height h moves the beam at under hω, and accelerates it at hω². */
    private static double stepVolts(GalvoSpec galvos, GalvoSpec.Axis axis) {
        double perUs = axis.naturalRadPerS() / 1e6;
        double mostUm = Math.min(galvos.maxSpeedUmPerUs() / perUs, galvos.maxAccelerationUmPerUs2() / (perUs * perUs));
        return Math.min(Math.min(STEP_VOLTS, galvos.maxVolts() / 2), mostUm / galvos.umPerVolt());
    }

    /** Rises and falls are averaged with opposite signs, which cancels any offset. */
    private static double[] meanStep(Jig jig, int axis, double volts, int hold) {
        int samples = (STEPS + 1) * hold;
        Track stepped = Track.loop(Track.chain(Track.level(0, hold), Track.level(volts, hold)), samples);
        Track still = Track.level(0, samples);
        var _ = jig.playThrough(jig.dark(
                samples,
                Optional.of(axis == 0 ? new Waveform.Mirrors(stepped, still) : new Waveform.Mirrors(still, stepped)),
                Optional.empty(),
                true));
        var recorded = DoubleBuffer.allocate(samples);
        BooleanSupplier complete = () -> {
            Digitiser.Block block = jig.devices().digitiser().read();
            recorded.put(axis == 0 ? block.x() : block.y());
            return !recorded.hasRemaining();
        };
        if (jig.await(complete, jig.patienceNanos()).isEmpty()) {
            throw new DeviceException("only " + recorded.position() + " of " + samples + " samples came in");
        }
        double[] mean = new double[hold];
        for (int step = 1; step <= STEPS; step++) {
            for (int k = 0; k < hold; k++) {
                mean[k] += (step % 2 == 1 ? 1 : -1) * recorded.get(step * hold + k) / (volts * STEPS);
            }
        }
        // That runs from minus half the step to plus half.
        double settled =
                Arrays.stream(mean, hold - hold / 4 - 1, hold).average().orElseThrow();
        return Arrays.stream(mean).map(value -> value + settled).toArray();
    }
}

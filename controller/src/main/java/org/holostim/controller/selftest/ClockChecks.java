package org.holostim.controller.selftest;

import static org.holostim.controller.selftest.Finding.figure;
import static org.holostim.controller.selftest.Finding.ms;

import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import org.holostim.controller.selftest.Finding.Result;
import org.holostim.drivers.ad9959.PointStream;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.AodSpec;

/** That waveforms start when they should, and that their lines keep time. */
record ClockChecks(Jig jig) {
    private static final long QUIET_NANOS = 100_000_000;

    /** Longer than the drivers' buffers, so that streaming is tested too. */
    private static final double DDS_SECONDS = 1;

    private static final double MAX_OVERRUN = 0.25;

    Result trigger() {
        if (!jig.rig().lines().trigger() || jig.probes().trigger().isEmpty()) {
            return Result.skip(
                    jig.rig().lines().trigger() ? "daqmx.loopback is not wired" : "the rig has no trigger line");
        }
        jig.light()
                .playDark(
                        jig.dark(jig.samples(0.05), Optional.empty(), Optional.empty(), false),
                        Modulator.Start.ON_TRIGGER);
        BooleanSupplier begun = () -> jig.light().playback().startNanos().isPresent();
        if (jig.await(begun, QUIET_NANOS).isPresent()) {
            return Result.fail(
                    "a waveform began before the test's edge; the trigger line floats, or something else drives it");
        }
        jig.probes().trigger().get().run();
        OptionalLong seen = jig.await(begun, jig.patienceNanos());
        return seen.isPresent()
                ? new Result(
                        Finding.Verdict.PASS,
                        "waited " + ms(QUIET_NANOS) + " for the edge, and was seen to begin " + ms(seen.getAsLong())
                                + " after it")
                : Result.fail("the edge on daqmx.loopback did not start a waveform; connect it to daqmx.trigger");
    }

    Result dds() {
        AodSpec aod = jig.rig().aod().orElse(null);
        if (aod == null) {
            return Result.skip("the rig has no AODs");
        }
        long samples = jig.samples(DDS_SECONDS);
        long pins = Math.round(
                samples * aod.dds().sampleRateHz() / jig.rig().laser().sampleRateHz());
        Waveform waveform = jig.dark(samples, Optional.empty(), Optional.of(PointStream.centred(aod, pins)), false);
        long tookNanos = jig.playThrough(waveform);
        String measured =
                figure(pins / 1e6) + " million samples in " + ms(tookNanos) + ", of " + ms(waveform.durationNanos());
        if (Math.abs((double) tookNanos / waveform.durationNanos() - 1) > MAX_OVERRUN) {
            return Result.of(false, measured, "a clock is not at its rate");
        }
        if (jig.probes().ddsSkewUs().isEmpty()) {
            return new Result(Finding.Verdict.PASS, measured);
        }
        double skewUs = jig.probes().ddsSkewUs().get().getAsDouble();
        // The modulator is dark for the access time at each point, which hides that much.
        return Result.of(
                skewUs <= aod.accessUs(),
                measured + ", " + figure(skewUs) + " µs seen from the modulator's clock",
                "lock both to one source with daqmx.dds_clock and reference_clock");
    }
}

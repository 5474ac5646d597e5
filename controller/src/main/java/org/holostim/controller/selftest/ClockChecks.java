package org.holostim.controller.selftest;

import static org.holostim.controller.selftest.Finding.figure;
import static org.holostim.controller.selftest.Finding.ms;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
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
    private static final int TRIES = 5;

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
        OptionalLong before = jig.devices().modulator().triggerEdges();
        jig.probes().trigger().get().run();
        OptionalLong seen = jig.await(begun, jig.patienceNanos());
        long counted = jig.devices().modulator().triggerEdges().orElse(1) - before.orElse(0);
        if (seen.isPresent() && counted != 1) {
            return Result.fail("daqmx.trigger_counter counted " + counted + " edges for one; the line may ring");
        }
        return seen.isPresent()
                ? new Result(
                        Finding.Verdict.PASS,
                        "waited " + ms(QUIET_NANOS) + " for the edge, and was seen to begin " + ms(seen.getAsLong())
                                + " after it")
                : Result.fail("the edge on daqmx.loopback did not start a waveform; connect it to daqmx.trigger");
    }

    /** The waveforms are dark, so the cut is timed by its calls, which return once 0 V has been written. */
    Result startAndCut() {
        long[] starts = new long[TRIES];
        long[] closes = new long[TRIES];
        long[] cuts = new long[TRIES];
        Waveform dark = jig.dark(jig.samples(0.05), Optional.empty(), Optional.empty(), false);
        for (int i = 0; i < TRIES; i++) {
            jig.devices().modulator().prepare(Modulator.Start.NOW);
            long askedNanos = jig.clock().nowNanos();
            jig.light().playDark(dark, Modulator.Start.NOW);
            if (jig.await(() -> jig.light().playback().startNanos().isPresent(), jig.patienceNanos())
                    .isEmpty()) {
                return Result.fail("a waveform never began");
            }
            starts[i] = jig.light().playback().startNanos().orElseThrow() - askedNanos;
            long cutNanos = jig.clock().nowNanos();
            jig.light().closeShutter();
            closes[i] = jig.clock().nowNanos() - cutNanos;
            jig.light().cutModulator();
            cuts[i] = jig.clock().nowNanos() - cutNanos;
        }
        Stream.of(starts, closes, cuts).forEach(Arrays::sort);
        return Result.of(
                starts[TRIES / 2] <= jig.patienceNanos() / 2
                        && cuts[TRIES / 2] <= jig.light().watchdogNanos(),
                "play to start " + ms(starts[TRIES / 2]) + "; cut to dark " + ms(closes[TRIES / 2])
                        + " for the shutter's line, and " + ms(cuts[TRIES / 2]) + " for every output (medians)",
                "that is too slow for device_timeout_ms or watchdog_ms");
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

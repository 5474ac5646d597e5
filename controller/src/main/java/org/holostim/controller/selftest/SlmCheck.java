package org.holostim.controller.selftest;

import static org.holostim.controller.selftest.Finding.ms;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.holostim.controller.selftest.Finding.Result;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.device.Slm;
import org.holostim.drivers.wiring.SlmLink;

/** Writes flat frames back to back, and times each write and flip. */
final class SlmCheck {
    private static final int FRAMES = 21;

    /** For the calls themselves, and the computer's timer. */
    private static final long SLACK_NANOS = 1_000_000;

    private final Jig jig;
    private final List<Slm.Timing> timings = new ArrayList<>();

    SlmCheck(Jig jig) {
        this.jig = jig;
    }

    Result write() {
        if (!jig.rig().slm().present()) {
            return Result.skip("the rig has no SLM");
        }
        PhaseFrame frame = PhaseFrame.blank(jig.rig().slm());
        Slm slm = jig.devices().slm();
        for (int left = FRAMES - 1; left >= 0; left--) {
            Arrays.fill(frame.grey(), (byte) (128 * (left % 2)));
            slm.show(frame);
            slm.requireSound();
            timings.add(slm.timing().orElseThrow());
        }
        long[] nanos = sorted(Slm.Timing::writeNanos);
        String temperature = slm.temperatureC().stream()
                .mapToObj(degrees -> ", at " + Finding.figure(degrees) + " °C")
                .collect(Collectors.joining());
        return Result.of(
                nanos[FRAMES - 1] <= jig.patienceNanos() / 2,
                describe(nanos) + temperature,
                "that is over half of device_timeout_ms");
    }

    Result flip(SlmLink link) {
        if (timings.size() < FRAMES) {
            return Result.skip(jig.rig().slm().present() ? "no frames were written" : "the rig has no SLM");
        }
        long[] nanos = sorted(Slm.Timing::flipNanos);
        long refreshNanos = Math.round(1e9 / jig.rig().slm().refreshHz());
        String measured = describe(nanos) + ", of a refresh of " + ms(refreshNanos);
        if (link instanceof SlmLink.Pcie pcie && pcie.triggered()) {
            return Result.skip("each flip waited for its trigger: " + measured);
        }
        if (link instanceof SlmLink.Monitor) {
            long periodNanos = sorted(timing -> timing.writeNanos() + timing.flipNanos())[FRAMES / 2];
            if (periodNanos < refreshNanos * 3 / 4) {
                return Result.fail("a frame every " + ms(periodNanos)
                        + " is faster than the refresh; turn on vertical sync in the graphics driver");
            }
        }
        return Result.of(nanos[FRAMES / 2] <= refreshNanos + SLACK_NANOS, measured, "lower slm.refresh_hz to match");
    }

    private long[] sorted(ToLongFunction<Slm.Timing> part) {
        return timings.stream().mapToLong(part).sorted().toArray();
    }

    private static String describe(long[] sorted) {
        return "median " + ms(sorted[FRAMES / 2]) + ", worst " + ms(sorted[FRAMES - 1]);
    }
}

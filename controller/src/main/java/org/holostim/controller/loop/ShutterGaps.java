package org.holostim.controller.loop;

import static java.util.Objects.requireNonNull;

import org.holostim.controller.internal.shutter.ShutterTimes;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.StepPlan;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.safety.LightSwitch;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.jspecify.annotations.Nullable;

/** Closes the shutter in the long gaps of a train that is playing, and opens it again in time for the next flash. */
final class ShutterGaps {
    private final ShutterTimes times;
    private final LightSwitch light;
    private final RigClock clock;
    private final Tally tally;
    private ShutterTimes.@Nullable Gap gap;
    private boolean closed;

    ShutterGaps(StepPlan plan, Tally tally, Parts parts) {
        this.tally = tally;
        times = new ShutterTimes(plan.train(), parts.setup().rig().laser());
        light = parts.lightSwitch();
        clock = parts.clock();
        gap = parts.hindsight().isFirstRelease() ? null : times.after(0).orElse(null);
    }

    boolean isClosed() {
        return closed;
    }

    /** No flash after this has passed the shutter, whatever the modulator has played. */
    long litUntilNanos(long onsetNanos) {
        return closed ? onsetNanos + requireNonNull(gap).closeNanos() : Nanos.NEVER;
    }

    long wakeNanos(long onsetNanos) {
        return gap == null ? Nanos.NEVER : onsetNanos + (closed ? gap.openNanos() : gap.closeNanos());
    }

    /** @throws Trip if the shutter cannot be open in time, so that no pulse is counted that came weak or not at all */
    void advance(long onsetNanos) {
        while (gap != null && clock.nowNanos() >= wakeNanos(onsetNanos)) {
            if (closed) {
                open(gap, onsetNanos);
            } else if (clock.nowNanos() < onsetNanos + gap.openNanos()) {
                light.closeShutter();
                tally.countUpTo(onsetNanos, onsetNanos + gap.closeNanos());
                tally.closed(clock.nowNanos());
                closed = true;
                continue;
            }
            gap = times.after(gap.nextFlash()).orElse(null);
        }
    }

    private void open(ShutterTimes.Gap ended, long onsetNanos) {
        requireInTime(ended, onsetNanos);
        tally.opened(clock.nowNanos());
        light.openShutter();
        closed = false;
        requireInTime(ended, onsetNanos);
    }

    private void requireInTime(ShutterTimes.Gap ended, long onsetNanos) {
        long lateNanos = clock.nowNanos() - onsetNanos - ended.latestNanos();
        if (lateNanos > 0) {
            throw new Trip(
                    Code.LATE,
                    "the computer was " + Json.plain(Nanos.toMillis(lateNanos))
                            + " ms too late to open the shutter for the train's next pulse");
        }
    }
}

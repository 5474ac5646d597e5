package org.holostim.twin.cli;

import java.util.function.Consumer;
import org.holostim.drivers.clock.RigClock;
import org.holostim.twin.report.Report;
import org.holostim.twin.report.Summary;

/** Says now and then how far a replay is, and how long the rest will take. */
final class Progress implements Report.Listener {
    private static final long PERIOD_NANOS = 5_000_000_000L;

    private final RigClock clock;
    private final Consumer<String> lines;
    private final long startNanos;
    private long dueNanos;

    Progress(RigClock clock, Consumer<String> lines) {
        this.clock = clock;
        this.lines = lines;
        startNanos = clock.nowNanos();
        dueNanos = startNanos + PERIOD_NANOS;
    }

    @Override
    public void warning(String what) {
        lines.accept(what);
    }

    @Override
    public void progress(double share, Summary soFar) {
        long now = clock.nowNanos();
        if (now >= dueNanos && share > 0 && share < 1) {
            dueNanos = now + PERIOD_NANOS;
            long leftS = Math.round((now - startNanos) / 1e9 * (1 - share) / share);
            lines.accept("%d %%: %d checked, %d failed, about %s left"
                    .formatted(
                            (int) (100 * share),
                            soFar.stimuli(),
                            soFar.failedStimuli(),
                            leftS < 120 ? leftS + " s" : leftS / 60 + " min"));
        }
    }
}

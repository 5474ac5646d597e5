package org.holostim.controller.loop;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.OptionalLong;
import org.holostim.controller.plan.PulseTrain;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.FrameCounter;

/** Gives each pulse the imaging frame in which it began. Where the board does not note that, software reads the first pulse's. */
final class FrameStamps {
    /** A frame number that is read later than this after the onset may well be the next one, so it is left out. */
    private static final long STALE_NANOS = 10_000_000;

    private final FrameCounter counter;
    private final RigClock clock;
    private final boolean wired;
    private final Deque<Long> latched = new ArrayDeque<>();
    private OptionalLong read = OptionalLong.empty();
    private boolean looked;

    /** How many frames belong to steps that were recorded before the board had handed them over. */
    private int owed;

    FrameStamps(Parts parts) {
        counter = parts.setup().devices().frameCounter();
        clock = parts.clock();
        wired = parts.setup().rig().lines().frameClock();
        if (wired) {
            // These are left from light that was cut.
            var _ = counter.latched();
        }
    }

    /** Whether software has yet to read the frame of the step under way. */
    boolean awaitsOnset() {
        return wired && !looked && !counter.latches();
    }

    void observe(long onsetNanos) {
        if (awaitsOnset() && clock.nowNanos() >= onsetNanos) {
            long frame = counter.currentFrame();
            read = clock.nowNanos() - onsetNanos > STALE_NANOS ? OptionalLong.empty() : OptionalLong.of(frame);
            looked = true;
        }
    }

    /** Takes out the frames of a step that has ended. It never throws, since a halt may be under way. */
    List<Long> take(PulseTrain train, int begunFlashes) {
        List<Long> frames = read.stream().boxed().toList();
        read = OptionalLong.empty();
        looked = false;
        return wired && counter.latches() && begunFlashes > 0 ? takeLatched(train, begunFlashes) : frames;
    }

    private List<Long> takeLatched(PulseTrain train, int begunFlashes) {
        try {
            latched.addAll(counter.latched());
        } catch (DeviceException e) {
            // The counter starts anew, so its order can no longer be trusted for this command.
            owed = Integer.MAX_VALUE / 2;
        }
        for (; owed > 0 && !latched.isEmpty(); owed--) {
            latched.remove();
        }
        List<Long> frames = new ArrayList<>();
        for (int flash = 0; flash < begunFlashes; flash++) {
            // Flashes with no dark sample between them have one rise, and so only the first has a frame.
            boolean rises = flash == 0 || train.onsetSample(flash) > train.onsetSample(flash - 1) + train.litSamples();
            Long frame = rises ? latched.poll() : null;
            owed += rises && frame == null ? 1 : 0;
            if (frame != null && flash == frames.size() * train.visits().size()) {
                frames.add(frame);
            }
        }
        return frames;
    }
}

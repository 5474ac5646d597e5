package org.holostim.controller.internal.shutter;

import java.util.Optional;
import java.util.stream.IntStream;
import org.holostim.controller.plan.PulseTrain;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.rig.LaserSpec;

/** The gaps of a train in which the shutter closes. Times count from the train's first onset. */
public final class ShutterTimes {
    /** How long before a timed onset the step is recorded and handed to the devices, and so the shutter opens. */
    public static final long PRE_ROLL_NANOS = 50_000_000;

    /** Software moves the blade while the board's clock times the pulses, so it opens with time to spare for a busy computer. */
    private static final long EARLY_NANOS = 100_000_000;

    /** The computer knows the board's start only roughly. */
    private static final long LATE_NANOS = 10_000_000;

    /** Two crystal clocks part by less than one part in this many. */
    private static final long DRIFT = 5000;

    /** A shutter wears out, so it closes only if it can stay closed for this long, and for ten of its own delays. */
    private static final long LEAST_CLOSED_NANOS = 200_000_000;

    /**
     * A time for which the shutter is closed.
     *
     * @param nextFlash the one that ends it
     * @param latestNanos the last moment at which an order to open leaves the blade time to clear that flash
     */
    public record Gap(int nextFlash, long closeNanos, long openNanos, long latestNanos) {}

    private final PulseTrain train;
    private final long bladeNanos;

    public ShutterTimes(PulseTrain train, LaserSpec laser) {
        this.train = train;
        bladeNanos = Nanos.ofMillis(laser.shutterOpenMs());
    }

    /** The gap between a flash and the one before it, if the shutter closes there. */
    public Optional<Gap> before(int flash) {
        long onsetNanos = train.onsetNanos(flash);
        long driftNanos = onsetNanos / DRIFT;
        long closeNanos = train.onsetNanos(flash - 1) + train.flashNanos() + LATE_NANOS + driftNanos;
        long latestNanos = onsetNanos - bladeNanos - driftNanos;
        return latestNanos - EARLY_NANOS - closeNanos < Math.max(LEAST_CLOSED_NANOS, 10 * bladeNanos)
                ? Optional.empty()
                : Optional.of(new Gap(flash, closeNanos, latestNanos - EARLY_NANOS, latestNanos));
    }

    /** The first gap after a flash. */
    public Optional<Gap> after(int flash) {
        return IntStream.range(flash + 1, train.flashes())
                .mapToObj(this::before)
                .flatMap(Optional::stream)
                .findFirst();
    }
}

package org.holostim.drivers.ad9959;

import java.util.List;

/**
 * What the four channels do during one dwell.
 *
 * @param triggers how often the ramps are started, evenly through the dwell
 * @param amplitude of channel 0, in 1024ths; {@link #FULL} turns the multiplier off
 */
public record DdsPoint(List<Sweep> channels, int triggers, int amplitude) {
    public static final int CHANNELS = 4;
    public static final int FULL = 1024;

    public DdsPoint {
        channels = List.copyOf(channels);
        if (channels.size() != CHANNELS
                || !channels.stream().allMatch(Sweep::isPossible)
                || triggers < 1
                || amplitude < 0
                || amplitude > FULL) {
            throw new IllegalArgumentException(
                    "an AD9959 cannot play " + channels + " with " + triggers + " triggers at " + amplitude);
        }
    }
}

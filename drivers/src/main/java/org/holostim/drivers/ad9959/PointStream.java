package org.holostim.drivers.ad9959;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.holostim.drivers.device.Pins;
import org.holostim.drivers.rig.AodSpec;

/**
 * The pins for bursts that each go round a list of points a whole number of times. The last dwell of a burst loads the first
 * of the next. It holds the list and no samples, however long it lasts.
 */
public final class PointStream implements Pins {
    private final Dwells dwells;
    private final List<DdsPoint> points;
    private final short[] preamble;
    private final long[] burstStarts;
    private final long burstSamples;
    private final long samples;

    /**
     * Describes a stream.
     *
     * @param burstStarts rising, the first no sooner than {@link #leadSamples}, and the last ending before {@code samples}
     */
    public PointStream(Dwells dwells, List<DdsPoint> points, long rounds, long[] burstStarts, long samples) {
        this.dwells = dwells;
        this.points = List.copyOf(points);
        this.burstStarts = burstStarts.clone();
        this.samples = samples;
        preamble = dwells.preamble(points.getFirst());
        burstSamples = rounds * points.size() * dwells.samples;
        long free = preamble.length;
        for (long start : burstStarts) {
            if (start < free) {
                throw new IllegalArgumentException("a burst at sample " + start + " would begin before " + free);
            }
            free = start + burstSamples;
        }
        if (free >= samples) {
            throw new IllegalArgumentException("the last burst leaves no time to turn the chip off");
        }
    }

    /** A test pattern of some milliseconds or more: one point on the axis, loaded anew in every dwell. */
    public static PointStream centred(AodSpec aod, long samples) {
        var dwells = new Dwells(aod.dds(), aod.dwellUs(), false);
        Sweep tone = Sweep.about(aod.centreMhz(), 0, aod.dwellUs(), aod.dds());
        var point = new DdsPoint(Collections.nCopies(DdsPoint.CHANNELS, tone), 1, DdsPoint.FULL);
        long lead = leadSamples(dwells, point);
        return new PointStream(
                dwells, List.of(point), (samples - lead - 1) / dwells.samples, new long[] {lead}, samples);
    }

    /** How long the chip needs before the first burst. */
    public static int leadSamples(Dwells dwells, DdsPoint first) {
        return dwells.preamble(first).length;
    }

    @Override
    public double rateHz() {
        return dwells.dds.sampleRateHz();
    }

    @Override
    public long samples() {
        return samples;
    }

    /** −1 before the first. */
    private int latestBurst(long sample) {
        int found = Arrays.binarySearch(burstStarts, sample);
        return found < 0 ? -found - 2 : found;
    }

    @Override
    public long steadyUntil(long sample) {
        int burst = latestBurst(sample);
        if (sample < preamble.length
                || (burst >= 0 && sample < burstStarts[burst] + burstSamples)
                || sample >= samples - 1) {
            return sample + 1;
        }
        return burst + 1 < burstStarts.length ? burstStarts[burst + 1] : samples - 1;
    }

    @Override
    public void fill(long first, short[] into, int count) {
        short[] dwell = new short[dwells.samples];
        for (int done = 0; done < count; ) {
            long sample = first + done;
            int burst = latestBurst(sample);
            int length;
            if (sample < preamble.length) {
                length = (int) Math.min(count - done, preamble.length - sample);
                System.arraycopy(preamble, (int) sample, into, done, length);
            } else if (burst >= 0 && sample < burstStarts[burst] + burstSamples) {
                int point = (int) ((sample - burstStarts[burst]) / dwells.samples % points.size());
                int within = (int) ((sample - burstStarts[burst]) % dwells.samples);
                length = Math.min(count - done, dwells.samples - within);
                dwells.encode(points.get(point), points.get((point + 1) % points.size()), dwell);
                System.arraycopy(dwell, within, into, done, length);
            } else {
                length = (int) Math.min(count - done, steadyUntil(sample) - sample);
                Arrays.fill(into, done, done + length, (short) between(sample, burst));
            }
            done += length;
        }
    }

    /** After the last burst a reset stops the sound, and so the light. The very last sample gives the beam back to the SLM. */
    private int between(long sample, int burst) {
        if (burst + 1 < burstStarts.length) {
            return Dwells.IDLE;
        }
        return sample == samples - 1 ? Pins.CS | Pins.MASTER_RESET : Dwells.IDLE | Pins.MASTER_RESET;
    }
}

package org.holostim.sim.aod;

import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.holostim.drivers.device.Pins;
import org.holostim.drivers.rig.AodSpec;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Truth;

/**
 * The four cells behind the DDS. Channels 0 and 1 drive the first cells for x and y, and 2 and 3 the second. Deflection and
 * focus follow Eqs. 1 to 3 of Ricci et al. 2022; docs/aod.md says what is assumed and what is fitted. It only moves forward.
 */
public final class AcoustoLens {
    private static final int CHUNK = 4096;
    private static final double TABLE_STEP_MHZ = 0.01;

    /** Two focal lines further apart than this make no focus. */
    private static final double MAX_ASTIGMATISM_UM = 1;

    private static final double SAME_PLACE_UM = 1e-3;
    private static final SamplePoint NOWHERE = new SamplePoint(0, 0, 0);

    private final AodSpec spec;
    private final Pins pins;
    private final Ad9959 chip;
    private final double accessUs;
    private final double umPerMhz;
    private final double[] firstCell;
    private final double[] secondCell;
    private final short[] words = new short[CHUNK];
    private long chunkStart;
    private long chunkEnd;
    private long next;
    private int levels;

    public AcoustoLens(AodSpec spec, Truth.Scanners truth, Pins pins) {
        this.spec = spec;
        this.pins = pins;
        chip = new Ad9959(spec.dds().referenceMhz(), pins.rateHz());
        accessUs = spec.accessUs() * truth.aodAccess();
        // Sound goes as many micrometres in a microsecond as metres in a second.
        double radiansPerMhz = spec.wavelengthNm() / 1000 / spec.soundMPerS();
        double lensUm = spec.soundMPerS() / (2 * radiansPerMhz);
        umPerMhz = radiansPerMhz * Math.sqrt(spec.depthUmPerChirp() * lensUm);
        secondCell = table(spec.band()::at);
        firstCell = table(mhz -> spec.band().at(mhz)
                * spec.acceptance().at(spec.centreMhz() + (mhz - spec.centreMhz()) / truth.aodAcceptance()));
    }

    private double[] table(DoubleUnaryOperator efficiency) {
        return IntStream.rangeClosed(0, (int) (spec.dds().clockMhz() / 2 / TABLE_STEP_MHZ) + 1)
                .mapToDouble(i -> efficiency.applyAsDouble(i * TABLE_STEP_MHZ))
                .toArray();
    }

    public Ad9959 chip() {
        return chip;
    }

    /** Clocks the chip up to and including a sample. Returns whether the beam then goes through the cells. */
    public boolean moveTo(long sample) {
        while (next <= sample) {
            if (next >= chunkEnd) {
                chunkStart = next;
                long steady = pins.steadyUntil(next);
                chunkEnd = steady - next > CHUNK ? next + 1 : Math.min(next + CHUNK, pins.samples());
                pins.fill(next, words, (int) (chunkEnd - next));
                if (steady - next > CHUNK) {
                    clock(words[0]);
                    next = steady;
                    return moveTo(sample);
                }
            }
            clock(words[(int) (next - chunkStart)]);
            next++;
        }
        return (levels & Pins.AOD_PATH) != 0;
    }

    private void clock(int word) {
        levels = word;
        chip.clock(next, word);
    }

    /** What becomes of the light that enters during these samples. */
    public void pass(long first, long end, Consumer<Glint> sample) {
        SamplePoint at = NOWHERE;
        double ghostUm = 0;
        double overlap = 0;
        double focused = 0;
        double stray = 0;
        long since = first;
        for (long i = first; i < end; i++) {
            double time = i + 0.5;
            double passed = moveTo(i) && chip.isLocked(i) ? efficiency(time) : 0;
            double xChirp = (chirp(0, time) + chirp(2, time)) / 2;
            double yChirp = (chirp(1, time) + chirp(3, time)) / 2;
            if (chip.channel(0).isBetweenRamps(time, accessUs)
                    || Math.abs(xChirp - yChirp) * spec.depthUmPerChirp() > MAX_ASTIGMATISM_UM) {
                stray += passed;
                continue;
            }
            var now = new SamplePoint(
                    umPerMhz * (mhz(2, time) - mhz(0, time)),
                    umPerMhz * (mhz(3, time) - mhz(1, time)),
                    spec.depthUmPerChirp() * (xChirp + yChirp) / 2);
            // The part of the aperture that still holds the ramp before.
            double periodUs = chip.channel(0).rampPeriodUs();
            double nowOverlap = Math.max(0, 1 - periodUs / accessUs - 1e-9);
            if (now.distanceUm(at) > SAME_PLACE_UM || nowOverlap != overlap) {
                emit(since, i, at, focused, overlap, ghostUm, sample);
                at = now;
                overlap = nowOverlap;
                ghostUm = overlap > 0 ? umPerMhz * Math.abs(xChirp) * periodUs : 0;
                focused = 0;
                since = i;
            }
            double filled = Math.min(1, (time - chip.updateSample()) * 1e6 / pins.rateHz() / accessUs);
            focused += filled * passed;
            stray += (1 - filled) * passed;
        }
        emit(since, end, at, focused, overlap, ghostUm, sample);
        if (stray > 0) {
            sample.accept(new Glint(first, (int) (end - first), Glint.Kind.STRAY, NOWHERE, stray / (end - first)));
        }
    }

    /** Along each axis, the overlapping rays go one ramp's bandwidth to either side. */
    private static void emit(
            long first, long end, SamplePoint at, double sum, double overlap, double ghostUm, Consumer<Glint> sample) {
        int sides = overlap > 0 ? 1 : 0;
        for (int x = -sides; x <= sides && sum > 0; x++) {
            for (int y = -sides; y <= sides; y++) {
                double part = (x == 0 ? 1 - overlap : overlap / 2) * (y == 0 ? 1 - overlap : overlap / 2);
                sample.accept(new Glint(
                        first,
                        (int) (end - first),
                        x == 0 && y == 0 ? Glint.Kind.FOCUS : Glint.Kind.GHOST,
                        at.plus(x * ghostUm, y * ghostUm, 0),
                        part * sum / (end - first)));
            }
        }
    }

    private double efficiency(double time) {
        double share = spec.peakEfficiency();
        for (int i = 0; i < 4; i++) {
            share *= (i < 2 ? firstCell : secondCell)
                    [(int) Math.min(mhz(i, time) / TABLE_STEP_MHZ + 0.5, firstCell.length - 1)];
            double amplitude = chip.channel(i).amplitude();
            if (amplitude < 1) {
                // Bragg diffraction, with the full amplitude just saturating it.
                share *= Math.pow(Math.sin(Math.PI / 2 * amplitude), 2);
            }
        }
        return share;
    }

    private double mhz(int channel, double time) {
        return chip.channel(channel).mhz(time);
    }

    private double chirp(int channel, double time) {
        return chip.channel(channel).chirpMhzPerUs(time);
    }
}

package org.holostim.drivers.device;

import java.util.Optional;
import java.util.OptionalLong;
import org.holostim.drivers.rig.Rig;

/**
 * All that plays on the sample clock, from one start. A stopped output holds its last sample, so a waveform whose
 * modulator does not end at 0 V cannot be built.
 *
 * @param mirrors empty to leave the galvos where they are
 * @param dds on its own, faster clock; empty to leave the chip silent
 * @param recorded whether the {@link Digitiser} takes a sample for each of these
 */
public record Waveform(
        double sampleRateHz,
        Track modulator,
        Optional<Mirrors> mirrors,
        Optional<Pins> dds,
        boolean recorded,
        Marks marks) {
    /** The two galvos' commands, in volts. */
    public record Mirrors(Track x, Track y) {}

    /**
     * The digital lines on the same clock.
     *
     * @param light 1 throughout each flash and otherwise 0, also after its end
     * @param flipSample where an edge tells the SLM to change its frame
     */
    public record Marks(Track light, OptionalLong flipSample) {
        public static final Marks NONE = new Marks(Track.level(0, 0), OptionalLong.empty());

        public boolean isLit(long sample) {
            return sample < light.samples() && light.at(sample) != 0;
        }
    }

    public Waveform {
        long samples = modulator.samples();
        if (!(sampleRateHz > 0) || samples == 0 || modulator.at(samples - 1) != 0) {
            throw new IllegalArgumentException("a waveform needs a sample rate, and must end at 0 V");
        }
        if (mirrors.filter(both -> both.x().samples() != samples || both.y().samples() != samples)
                        .isPresent()
                || dds.filter(pins -> pins.samples() != Math.round(samples * pins.rateHz() / sampleRateHz))
                        .isPresent()) {
            throw new IllegalArgumentException("all lines of a waveform must last equally long");
        }
    }

    /** Makes one with no marks. */
    public Waveform(
            double sampleRateHz, Track modulator, Optional<Mirrors> mirrors, Optional<Pins> dds, boolean recorded) {
        this(sampleRateHz, modulator, mirrors, dds, recorded, Marks.NONE);
    }

    /** Returns a copy with an edge to the SLM. */
    public Waveform flippingAt(long sample) {
        return new Waveform(
                sampleRateHz, modulator, mirrors, dds, recorded, new Marks(marks.light(), OptionalLong.of(sample)));
    }

    public Waveform(double sampleRateHz, Track modulator) {
        this(sampleRateHz, modulator, Optional.empty(), Optional.empty(), false);
    }

    /** Throws a {@link DeviceException} if it was made for another rig. */
    public void requireFit(Rig rig) {
        if ((mirrors.isPresent() && rig.galvos().isEmpty())
                || (dds.isPresent() && rig.aod().isEmpty())) {
            throw new DeviceException("the waveform has lines that this rig lacks");
        }
        if (sampleRateHz != rig.laser().sampleRateHz()) {
            throw new DeviceException(
                    "the modulator runs at " + rig.laser().sampleRateHz() + " Hz, not " + sampleRateHz);
        }
    }

    public long samples() {
        return modulator.samples();
    }

    /** When sample number {@code sample} begins, from the start of the waveform. */
    public long nanosAt(long sample) {
        return Math.round(sample * 1e9 / sampleRateHz);
    }

    /** The sample that is being held at a time. */
    public long sampleAt(long nanos) {
        long sample = Math.round(nanos * sampleRateHz / 1e9);
        return nanosAt(sample) > nanos ? sample - 1 : sample;
    }

    public long durationNanos() {
        return nanosAt(samples());
    }
}

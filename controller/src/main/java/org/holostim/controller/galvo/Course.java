package org.holostim.controller.galvo;

import java.util.Arrays;
import java.util.List;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.GalvoSpec;

/** Where the beam should be at the middle of each sample, in µm. */
public record Course(Track x, Track y) {
    public static Course still(Motion at, long samples) {
        return new Course(Track.level(at.x(), samples), Track.level(at.y(), samples));
    }

    public static Course chain(List<Course> parts) {
        // A long sequence makes millions of these, and streams would leave more garbage than a collector keeps up with.
        Track[] x = new Track[parts.size()];
        Track[] y = new Track[parts.size()];
        for (int i = 0; i < x.length; i++) {
            x[i] = parts.get(i).x();
            y[i] = parts.get(i).y();
        }
        return new Course(Track.chain(Arrays.asList(x)), Track.chain(Arrays.asList(y)));
    }

    public long samples() {
        return x.samples();
    }

    /** The voltages that make the mirrors follow it. It must begin and end at rest. */
    public Waveform.Mirrors volts(GalvoSpec spec, double sampleRateHz) {
        return new Waveform.Mirrors(
                new Commands(x, new Servo(spec.x(), 1 / sampleRateHz), spec.umPerVolt()),
                new Commands(y, new Servo(spec.y(), 1 / sampleRateHz), spec.umPerVolt()));
    }

    private record Commands(Track wanted, Servo servo, double umPerVolt) implements Track {
        @Override
        public long samples() {
            return wanted.samples();
        }

        private double place(long sample) {
            return wanted.at(Math.clamp(sample, 0, samples() - 1));
        }

        @Override
        public double at(long sample) {
            return servo.feedForward(place(sample - 1), place(sample), place(sample + 1)) / umPerVolt;
        }

        @Override
        public long steadyUntil(long sample) {
            long until = wanted.steadyUntil(Math.max(0, sample - 1));
            return until == samples() ? until : Math.max(sample + 1, until - 1);
        }

        /** Works out each place once, where {@link #at} would do so three times. */
        @Override
        public void fill(long first, double[] into, int offset, int count) {
            wanted.fill(first, into, offset, count);
            double previous = place(first - 1);
            for (int i = 0; i < count; i++) {
                double here = into[offset + i];
                into[offset + i] =
                        servo.feedForward(previous, here, i + 1 < count ? into[offset + i + 1] : place(first + count))
                                / umPerVolt;
                previous = here;
            }
        }
    }
}

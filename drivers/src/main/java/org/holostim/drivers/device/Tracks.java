package org.holostim.drivers.device;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongToDoubleFunction;

/** The kinds of {@link Track}. */
final class Tracks {
    private Tracks() {}

    record Level(double value, long samples) implements Track {
        @Override
        public double at(long sample) {
            return value;
        }

        @Override
        public long steadyUntil(long sample) {
            return samples;
        }
    }

    record Computed(long samples, LongToDoubleFunction value) implements Track {
        @Override
        public double at(long sample) {
            return value.applyAsDouble(sample);
        }

        @Override
        public long steadyUntil(long sample) {
            return sample + 1;
        }
    }

    record Loop(Track cycle, long samples) implements Track {
        @Override
        public double at(long sample) {
            return cycle.at(sample % cycle.samples());
        }

        @Override
        public long steadyUntil(long sample) {
            long within = sample % cycle.samples();
            return Math.min(samples, sample - within + cycle.steadyUntil(within));
        }
    }

    static final class Chain implements Track {
        private final List<Track> parts;
        private final long[] starts;

        Chain(List<Track> parts) {
            this.parts = new ArrayList<>(parts);
            this.parts.removeIf(part -> part.samples() == 0);
            starts = new long[this.parts.size() + 1];
            for (int i = 0; i < this.parts.size(); i++) {
                starts[i + 1] = starts[i] + this.parts.get(i).samples();
            }
        }

        private int partOf(long sample) {
            int found = Arrays.binarySearch(starts, sample);
            return found < 0 ? -found - 2 : found;
        }

        @Override
        public long samples() {
            return starts[parts.size()];
        }

        @Override
        public double at(long sample) {
            int part = partOf(sample);
            return parts.get(part).at(sample - starts[part]);
        }

        @Override
        public long steadyUntil(long sample) {
            int part = partOf(sample);
            return starts[part] + parts.get(part).steadyUntil(sample - starts[part]);
        }

        @Override
        public void fill(long first, double[] into, int offset, int count) {
            for (int done = 0, part = partOf(first); done < count; part++) {
                int next = (int) Math.min(count, starts[part + 1] - first);
                parts.get(part).fill(first + done - starts[part], into, offset + done, next - done);
                done = next;
            }
        }
    }
}

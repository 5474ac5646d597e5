package org.holostim.drivers.daqmx;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.holostim.drivers.device.Galvos;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.LaserSpec;
import org.holostim.drivers.wiring.Signal;

/** The waveforms of one run, end to end, as the samples of each line. Past the last, every line rests. */
final class Reel {
    /** The SLM's line idles high, and falls for at least this long. */
    private static final double FLIP_SECONDS = 10e-6;

    /** The mirrors stay at {@code before} unless the waveform moves them. */
    private record Piece(Waveform waveform, long start, Galvos.Volts before) {
        long end() {
            return start + waveform.samples();
        }

        Galvos.Volts mirrorsAt(long sample) {
            long own = Math.min(sample, end() - 1) - start;
            return waveform.mirrors()
                    .map(both -> new Galvos.Volts(both.x().at(own), both.y().at(own)))
                    .orElse(before);
        }
    }

    /** Fills a stretch of one piece, which begins at {@code offset} of the whole request. */
    private interface Filler {
        void fill(Piece piece, long first, int offset, int count);
    }

    private final TreeMap<Long, Piece> pieces = new TreeMap<>();
    private final Galvos.Volts before;
    private final LaserSpec laser;
    private final int lightBit;
    private final int flipBit;
    private final long flipSamples;
    private long samples;

    Reel(Channels channels, Galvos.Volts before) {
        this.before = before;
        laser = channels.rig().laser();
        lightBit = channels.bit(Signal.LIGHT);
        flipBit = channels.bit(Signal.SLM_TRIGGER);
        flipSamples = (long) Math.ceil(FLIP_SECONDS * laser.sampleRateHz());
    }

    void add(Waveform waveform) {
        pieces.put(samples, new Piece(waveform, samples, mirrorsAt(samples - 1)));
        samples += waveform.samples();
    }

    long samples() {
        return samples;
    }

    /** Lets go of the waveforms that end before a sample. */
    void forgetBefore(long sample) {
        Optional.ofNullable(pieces.floorKey(sample))
                .ifPresent(start -> pieces.headMap(start).clear());
    }

    Galvos.Volts mirrorsAt(long sample) {
        Map.Entry<Long, Piece> found = pieces.floorEntry(sample);
        return found == null ? before : found.getValue().mirrorsAt(sample);
    }

    /** Whether outputs that hold this sample are dark, and the marks idle. */
    boolean restsAt(long sample) {
        double[] volts = {0};
        int[] word = {flipBit};
        if (sample >= 0) {
            fill(Signal.MODULATOR, sample, volts, 0, 1);
            fillMarks(sample, word, 1);
        }
        return volts[0] == 0 && word[0] == flipBit;
    }

    void fill(Signal signal, long first, double[] into, int offset, int count) {
        int filled = walk(
                first, count, (piece, from, at, length) -> track(piece, signal).fill(from, into, offset + at, length));
        Galvos.Volts last = mirrorsAt(samples - 1);
        Arrays.fill(
                into,
                offset + filled,
                offset + count,
                signal == Signal.GALVO_X ? last.x() : signal == Signal.GALVO_Y ? last.y() : 0);
        if (signal == Signal.POWER_COPY) {
            toPower(into, offset, count);
        }
    }

    private static Track track(Piece piece, Signal signal) {
        Waveform waveform = piece.waveform();
        if (signal != Signal.GALVO_X && signal != Signal.GALVO_Y) {
            return waveform.modulator();
        }
        boolean x = signal == Signal.GALVO_X;
        return waveform.mirrors()
                .map(both -> x ? both.x() : both.y())
                .orElseGet(() ->
                        Track.level(x ? piece.before().x() : piece.before().y(), waveform.samples()));
    }

    private void toPower(double[] volts, int offset, int count) {
        double driven = 0;
        double copy = 0;
        for (int i = offset; i < offset + count; i++) {
            if (volts[i] != driven) {
                driven = volts[i];
                copy = driven == 0 ? 0 : Channels.COPY_VOLTS * Math.min(1, laser.powerMw(driven) / laser.maxPowerMw());
            }
            volts[i] = copy;
        }
    }

    void fillMarks(long first, int[] into, int count) {
        Arrays.fill(into, 0, count, flipBit);
        var _ = walk(first, count, (piece, from, at, length) -> {
            Waveform.Marks marks = piece.waveform().marks();
            long end = Math.min(from + length, marks.light().samples());
            for (long sample = from, next; sample < end; sample = next) {
                next = Math.min(end, marks.light().steadyUntil(sample));
                if (marks.isLit(sample)) {
                    Arrays.fill(into, (int) (at + sample - from), (int) (at + next - from), flipBit | lightBit);
                }
            }
            marks.flipSample().ifPresent(flip -> {
                long risen = Math.min(flip + flipSamples, piece.waveform().samples() - 1);
                for (long sample = Math.max(flip, from); sample < Math.min(risen, from + length); sample++) {
                    into[(int) (at + sample - from)] &= ~flipBit;
                }
            });
        });
    }

    /** Returns how many of the samples lay within the pieces. */
    private int walk(long first, int count, Filler filler) {
        int done = 0;
        while (done < count && first + done < samples) {
            Piece piece = requireNonNull(pieces.floorEntry(first + done)).getValue();
            int length = (int) Math.min(count - done, piece.end() - first - done);
            filler.fill(piece, first + done - piece.start(), done, length);
            done += length;
        }
        return done;
    }
}

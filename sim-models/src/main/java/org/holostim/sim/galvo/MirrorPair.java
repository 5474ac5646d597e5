package org.holostim.sim.galvo;

import java.util.List;
import org.holostim.drivers.device.Galvos;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.GalvoSpec;
import org.holostim.drivers.rig.Truth;

/** Both mirrors through one waveform. It only moves forward, and gives their true position at the middle of a sample. */
public final class MirrorPair {
    private static final int CHUNK = 512;

    /** After this many time constants, nothing is left of where a mirror was. */
    private static final double FORGETTING = 25;

    private final List<Mirror> mirrors;
    private final List<Track> tracks;
    private final double[][] commands = new double[2][CHUNK];
    private final long memorySamples;
    private long sample = -1;
    private long chunkStart;
    private long chunkEnd;

    /** @param held where they rest when the waveform begins */
    public MirrorPair(GalvoSpec spec, Truth.Scanners truth, Waveform waveform, Galvos.Volts held) {
        double halfSample = 0.5 / waveform.sampleRateHz();
        mirrors = List.of(new Mirror(spec, 0, truth, halfSample), new Mirror(spec, 1, truth, halfSample));
        tracks = waveform.mirrors()
                .map(both -> List.of(both.x(), both.y()))
                .orElseGet(() ->
                        List.of(Track.level(held.x(), waveform.samples()), Track.level(held.y(), waveform.samples())));
        mirrors.get(0).rest(held.x());
        mirrors.get(1).rest(held.y());
        double slowestPerS = Math.min(spec.x().decayPerS(), spec.y().decayPerS()) * truth.mirrorSpeed();
        memorySamples = (long) Math.ceil(FORGETTING / slowestPerS * waveform.sampleRateHz());
    }

    public void moveTo(long wanted) {
        if (wanted - sample > 2 * memorySamples) {
            sample = wanted - memorySamples;
            load(sample);
            mirrors.get(0).rest(commands[0][0]);
            mirrors.get(1).rest(commands[1][0]);
        }
        while (sample < wanted) {
            if (sample >= 0) {
                halfStep();
            }
            if (++sample >= chunkEnd) {
                load(sample);
            }
            halfStep();
        }
    }

    private void load(long first) {
        chunkStart = first;
        chunkEnd = Math.min(first + CHUNK, tracks.getFirst().samples());
        for (int axis = 0; axis < 2; axis++) {
            tracks.get(axis).fill(first, commands[axis], 0, (int) (chunkEnd - first));
        }
    }

    private void halfStep() {
        mirrors.get(0).step(commands[0][(int) (sample - chunkStart)]);
        mirrors.get(1).step(commands[1][(int) (sample - chunkStart)]);
    }

    /** A later sample before which the mirrors do not move. */
    public long stillUntil() {
        long from = Math.max(0, sample - memorySamples);
        long until = Math.min(tracks.get(0).steadyUntil(from), tracks.get(1).steadyUntil(from));
        boolean settled =
                Math.abs(feedbackVolts(0) - commandVolts(0)) + Math.abs(feedbackVolts(1) - commandVolts(1)) < 1e-9;
        return settled ? Math.max(until, sample + 1) : sample + 1;
    }

    public double beamUm(int axis) {
        return mirrors.get(axis).beamUm();
    }

    public double feedbackVolts(int axis) {
        return mirrors.get(axis).feedbackVolts();
    }

    public double commandVolts(int axis) {
        return commands[axis][(int) (sample - chunkStart)];
    }
}

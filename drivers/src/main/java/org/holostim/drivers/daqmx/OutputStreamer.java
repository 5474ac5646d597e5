package org.holostim.drivers.daqmx;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Pins;
import org.holostim.drivers.device.Track;

/** Keeps one finite output task's buffer filled. Nothing regenerates, so a late write is an error and never old light. */
final class OutputStreamer {
    private static final double BUFFER_S = 0.4;
    private static final int CHUNKS_IN_BUFFER = 64;

    /** Writes samples, and returns how many the library took. */
    private interface Source {
        int write(long first, int count);
    }

    private final Task task;
    private final long samples;
    private final int chunk;
    private final Source source;
    private long written;

    private OutputStreamer(Task task, long samples, double rateHz, IntFunction<Source> sourceForChunk) {
        this.task = task;
        this.samples = samples;
        // Some boards take only even counts.
        chunk = (int) Math.min(samples, 2 * (long) Math.ceil(BUFFER_S * rateHz / CHUNKS_IN_BUFFER / 2));
        source = sourceForChunk.apply(chunk);
        int buffer = (int) Math.min(samples, (long) CHUNKS_IN_BUFFER * chunk);
        task.call((api, handle) -> api.setWriteRegenMode(handle, Api.NO_REGENERATION));
        task.call((api, handle) -> api.cfgOutputBuffer(handle, buffer));
    }

    /** Each track holds its last value up to {@code samples}. */
    static OutputStreamer analog(Task task, List<Track> tracks, long samples, double rateHz) {
        List<Track> padded = tracks.stream()
                .map(track -> Track.chain(track, Track.level(track.at(track.samples() - 1), samples - track.samples())))
                .toList();
        return new OutputStreamer(task, samples, rateHz, chunk -> {
            double[] volts = new double[chunk * padded.size()];
            return (first, count) -> {
                for (int channel = 0; channel < padded.size(); channel++) {
                    padded.get(channel).fill(first, volts, channel * count, count);
                }
                return task.get((api, handle, took) ->
                        api.writeAnalogF64(handle, count, 0, Daqmx.TIMEOUT_S, Api.BY_CHANNEL, volts, took, null));
            };
        });
    }

    static OutputStreamer digital(Task task, Pins pins, long samples) {
        return new OutputStreamer(task, samples, pins.rateHz(), chunk -> {
            short[] narrow = new short[chunk];
            int[] words = new int[chunk];
            return (first, count) -> {
                long from = Math.min(first, pins.samples() - 1);
                int own = (int) Math.min(count, pins.samples() - from);
                pins.fill(from, narrow, own);
                for (int i = 0; i < own; i++) {
                    words[i] = Short.toUnsignedInt(narrow[i]);
                }
                Arrays.fill(words, own, count, words[own - 1]);
                return task.get((api, handle, took) ->
                        api.writeDigitalU32(handle, count, 0, Daqmx.TIMEOUT_S, Api.BY_CHANNEL, words, took, null));
            };
        });
    }

    /** Half the buffer, since this holds up the start. */
    void prefill() {
        for (int i = 0; i < CHUNKS_IN_BUFFER / 2 && written < samples; i++) {
            writeChunk();
        }
    }

    /** Writes one chunk if it fits, and says whether it did. */
    boolean topUp() {
        if (written == samples || task.get(Api::getWriteSpaceAvail) < Math.min(chunk, samples - written)) {
            return false;
        }
        writeChunk();
        return true;
    }

    private void writeChunk() {
        int count = (int) Math.min(chunk, samples - written);
        int took = source.write(written, count);
        if (took != count) {
            throw new DeviceException("NI-DAQmx took " + took + " of " + count + " samples");
        }
        written += count;
    }

    long generated() {
        long[] count = {0};
        task.call((api, handle) -> api.getWriteTotalSampPerChanGenerated(handle, count));
        return count[0];
    }

    /** This is where an underflow comes to light. */
    boolean isDone() {
        return task.get(Api::isTaskDone) != 0;
    }
}

package org.holostim.drivers.daqmx;

import java.util.Arrays;
import java.util.List;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Pins;
import org.holostim.drivers.wiring.Signal;

/** One clocked output task. Nothing regenerates, so a late write is an error and never old light. */
final class OutputStreamer {
    private static final double BUFFER_S = 0.4;

    /** No write is longer than this part of the buffer. */
    private static final int WRITES_IN_BUFFER = 4;

    final Task task;
    final List<Signal> signals;
    final int longestWrite;
    private double[] volts = {};
    private int[] words = {};
    private short[] pins = {};

    OutputStreamer(Task task, List<Signal> signals, double rateHz) {
        this.task = task;
        this.signals = signals;
        // Some boards take only even buffers.
        longestWrite = 2 * (int) Math.ceil(BUFFER_S * rateHz / WRITES_IN_BUFFER / 2);
        task.call((api, handle) -> api.setWriteRegenMode(handle, Api.NO_REGENERATION));
        task.call((api, handle) -> api.cfgOutputBuffer(handle, WRITES_IN_BUFFER * longestWrite));
    }

    void write(Reel reel, long first, int count) {
        if (signals.getFirst().port() != Signal.Port.ANALOG_OUT) {
            reel.fillMarks(first, words(count), count);
            writeWords(count);
            return;
        }
        // JNA copies a whole array both ways, so none is longer than its write.
        volts = volts.length == count * signals.size() ? volts : new double[count * signals.size()];
        for (int channel = 0; channel < signals.size(); channel++) {
            reel.fill(signals.get(channel), first, volts, channel * count, count);
        }

        require(
                count,
                task.get((api, handle, took) ->
                        api.writeAnalogF64(handle, count, 0, Daqmx.TIMEOUT_S, Api.BY_CHANNEL, volts, took, null)));
    }

    /** Past its last sample, the chip rests. */
    void write(Pins source, long first, int count) {
        int own = Math.clamp(source.samples() - first, 0, count);
        pins = pins.length < own ? new short[own] : pins;
        source.fill(Math.min(first, source.samples() - 1), pins, own);
        int[] into = words(count);
        for (int i = 0; i < own; i++) {
            into[i] = Short.toUnsignedInt(pins[i]);
        }
        Arrays.fill(into, own, count, SafeLevels.DDS_AT_REST);
        writeWords(count);
    }

    private int[] words(int count) {
        words = words.length == count ? words : new int[count];
        return words;
    }

    private void writeWords(int count) {
        require(
                count,
                task.get((api, handle, took) ->
                        api.writeDigitalU32(handle, count, 0, Daqmx.TIMEOUT_S, Api.BY_CHANNEL, words, took, null)));
    }

    private static void require(int count, int took) {
        if (took != count) {
            throw new DeviceException("NI-DAQmx took " + took + " of " + count + " samples");
        }
    }

    int space() {
        return task.get(Api::getWriteSpaceAvail);
    }

    /** Some boards count all ones until they begin. */
    long generated() {
        long[] count = {0};
        task.call((api, handle) -> api.getWriteTotalSampPerChanGenerated(handle, count));
        return Math.max(0, count[0]);
    }

    /** This is where an underflow comes to light. */
    void requireSound() {
        var _ = task.get(Api::isTaskDone);
    }
}

package org.holostim.drivers.daqmx;

import java.util.List;
import java.util.Map;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Digitiser;
import org.holostim.drivers.wiring.DaqWiring;
import org.holostim.drivers.wiring.Signal;

/**
 * Reads the analog inputs of all boards in step. An input sampled on the edge that begins an output sample still shows the
 * one before, so the first is dropped.
 */
final class InputStreamer {
    private static final int MAX_BLOCK = 65_536;

    private final DaqWiring wiring;
    private final Map<Task, List<Signal>> tasks;
    private final long samples;
    private long read;

    /** For a waveform of so many samples. */
    InputStreamer(DaqWiring wiring, Map<Task, List<Signal>> tasks, long samples) {
        this.wiring = wiring;
        this.tasks = tasks;
        this.samples = tasks.isEmpty() ? 0 : samples + 1;
    }

    boolean isDone() {
        return read == samples;
    }

    /** What has come in. A signal that is not wired reads 0 V. */
    Digitiser.Block next() {
        long ready = Math.min(read == 0 ? 1 : MAX_BLOCK, samples - read);
        for (Task task : tasks.keySet()) {
            ready = ready == 0 ? 0 : Math.min(ready, task.get(Api::getReadAvailSampPerChan));
        }
        int count = (int) ready;
        Digitiser.Block block = Digitiser.Block.of(count);
        if (count > 0) {
            tasks.forEach((task, signals) -> read(task, signals, block));
        }
        read += count;
        return read == count ? Digitiser.Block.of(0) : block;
    }

    private void read(Task task, List<Signal> signals, Digitiser.Block block) {
        int count = block.samples();
        double[] volts = new double[count * signals.size()];
        int got = task.get((api, handle, into) ->
                api.readAnalogF64(handle, count, Daqmx.TIMEOUT_S, Api.BY_CHANNEL, volts, volts.length, into, null));
        if (got != count) {
            throw new DeviceException("NI-DAQmx gave " + got + " of " + count + " samples");
        }
        for (int channel = 0; channel < signals.size(); channel++) {
            Signal signal = signals.get(channel);
            double[] into = signal == Signal.PMT ? block.pmt() : signal == Signal.FEEDBACK_X ? block.x() : block.y();
            double gain = signal == Signal.PMT ? wiring.pmtGain() : wiring.feedbackGain();
            for (int i = 0; i < count; i++) {
                into[i] = gain * volts[channel * count + i];
            }
        }
    }
}

package org.holostim.drivers.daqmx;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Galvos;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.wiring.DaqWiring;
import org.holostim.drivers.wiring.Signal;
import org.jspecify.annotations.Nullable;

/**
 * The clocked tasks of a rig: one for each board's analog outputs and inputs, one for the marks and one for the DDS. The first
 * leads. Making them takes tens of milliseconds, so they stay committed, and each run only writes and starts them.
 */
final class Deck implements AutoCloseable {
    private static final double INPUT_BUFFER_S = 2;
    private static final double RATE_TOLERANCE = 1e-7;
    private static final double TIMEBASE_HZ = 10e6;
    private static final int DDS_LINES = 13;

    /** These share the leader's sample clock, and the leader is the first. */
    final List<OutputStreamer> outputs = new ArrayList<>();

    final Map<Task, List<Signal>> inputs = new LinkedHashMap<>();
    private final Channels channels;
    private final DaqWiring wiring;
    private final List<Task> tasks = new CopyOnWriteArrayList<>();
    private @Nullable OutputStreamer dds;
    private Modulator.Start start = Modulator.Start.NOW;

    /** It has no tasks until {@link #commit}. */
    Deck(Channels channels) {
        this.channels = channels;
        wiring = channels.wiring();
    }

    void commit() {
        double rateHz = channels.rig().laser().sampleRateHz();
        String clock = "/" + channels.leader() + "/ao/SampleClock";
        for (List<Signal> signals : wiring.byBoard(Signal.Port.ANALOG_OUT)) {
            outputs.add(new OutputStreamer(clocked(signals, tasks.isEmpty() ? "" : clock, rateHz), signals, rateHz));
        }
        lockToReference();
        requireRate(leader().task, rateHz, "laser.sample_rate_hz");
        if (!channels.marks().isEmpty()) {
            outputs.add(new OutputStreamer(clocked(channels.marks(), clock, rateHz), channels.marks(), rateHz));
        }
        channels.rig()
                .aod()
                .filter(_ -> wiring.has(Signal.DDS))
                .ifPresent(aod -> addDds(aod.dds().sampleRateHz()));
        for (List<Signal> signals : wiring.byBoard(Signal.Port.ANALOG_IN)) {
            Task task = clocked(signals, clock, rateHz);
            task.call((api, handle) -> api.cfgInputBuffer(handle, 2 * (int) (INPUT_BUFFER_S * rateHz / 2)));
            inputs.put(task, signals);
        }
        tasks.forEach(task -> task.control(Api.COMMIT));
    }

    /** A reference clock would have to be set on every task of the board, and the safe writes would then need it to be present. */
    private void lockToReference() {
        if (wiring.has(Signal.REFERENCE_CLOCK)) {
            leader().task.call((api, handle) -> api.setSampClkTimebaseSrc(handle, wiring.name(Signal.REFERENCE_CLOCK)));
            leader().task.call((api, handle) -> api.setSampClkTimebaseRate(handle, TIMEBASE_HZ));
        }
    }

    private void addDds(double rateHz) {
        Task task =
                clocked(List.of(Signal.DDS), wiring.has(Signal.DDS_CLOCK) ? wiring.name(Signal.DDS_CLOCK) : "", rateHz);
        int lines = task.get((api, handle, into) -> api.getDONumLines(handle, "", into));
        if (lines < DDS_LINES) {
            throw new DeviceException("daqmx.dds has " + lines + " lines, and the chip needs " + DDS_LINES);
        }
        task.call((api, handle) ->
                api.cfgDigEdgeStartTrig(handle, "/" + channels.leader() + "/ao/StartTrigger", Api.RISING));
        dds = new OutputStreamer(task, List.of(Signal.DDS), rateHz);
        requireRate(task, rateHz, "dds.sample_rate_hz");
    }

    private Task clocked(List<Signal> signals, String clock, double rateHz) {
        var task = new Task(channels.daq(), Channels.role(signals));
        tasks.add(task);
        channels.add(task, signals);
        // A finite task would have to be committed again for each new length. The count only hints at a buffer's size.
        task.call((api, handle) -> api.cfgSampClkTiming(handle, clock, rateHz, Api.RISING, Api.CONTINUOUS, 2));
        return task;
    }

    /** A board rounds its rate to a divisor of its timebase, which would stretch every pulse and path. */
    private static void requireRate(Task task, double askedHz, String key) {
        double[] madeHz = {0};
        task.call((api, handle) -> api.getSampClkRate(handle, madeHz));
        if (!(Math.abs(madeHz[0] / askedHz - 1) <= RATE_TOLERANCE)) {
            throw new DeviceException(String.format(
                    Locale.ROOT,
                    "%s is %.3f, which the board cannot make; its nearest is %.3f",
                    key,
                    askedHz,
                    madeHz[0]));
        }
    }

    /** Only a change costs time. */
    void startOn(Modulator.Start next) {
        if (next != start) {
            int edge = wiring.triggerRising() ? Api.RISING : Api.FALLING;
            leader().task
                    .call((api, handle) -> next == Modulator.Start.NOW
                            ? api.disableStartTrig(handle)
                            : api.cfgDigEdgeStartTrig(handle, wiring.name(Signal.TRIGGER), edge));
            leader().task.control(Api.COMMIT);
            start = next;
        }
    }

    OutputStreamer leader() {
        return outputs.getFirst();
    }

    Optional<OutputStreamer> dds() {
        return Optional.ofNullable(dds);
    }

    /** Plays a few dark samples in place of whatever was playing, which is quicker than freeing the channel for a safe write. */
    void blank(Galvos.Volts mirrors) {
        leader().task.stop();
        if (start == Modulator.Start.NOW) {
            var still = new Reel(channels, mirrors);
            leader().write(still, 0, 2);
            leader().task.call(Api::startTask);
        }
    }

    /** Stops the sample clock, and frees the modulator's channel. Safe from any thread. */
    void closeLeader() {
        tasks.stream().limit(1).forEach(Task::close);
    }

    @Override
    public void close() {
        tasks.forEach(Task::close);
    }
}

package org.holostim.drivers.daqmx;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Digitiser;
import org.holostim.drivers.device.Galvos;
import org.holostim.drivers.device.Modulator;
import org.holostim.drivers.device.Pins;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.wiring.DaqWiring;
import org.holostim.drivers.wiring.Signal;
import org.jspecify.annotations.Nullable;

/** The clocked tasks of one waveform: one for each board's analog outputs and inputs, and one for the DDS. The first leads. */
final class Run implements AutoCloseable {
    private static final double INPUT_BUFFER_S = 2;
    private static final double RATE_TOLERANCE = 1e-7;

    private final Channels channels;
    private final DaqWiring wiring;
    private final Waveform waveform;
    private final Galvos.Volts before;
    private final List<Task> tasks = new CopyOnWriteArrayList<>();
    private final List<OutputStreamer> outputs = new ArrayList<>();
    private InputStreamer inputs;
    private @Nullable OutputStreamer dds;
    private long generated;
    private long notBeforeNanos = Nanos.NEVER;
    private OptionalLong startNanos = OptionalLong.empty();
    private double skewUs;

    /** The mirrors rest at {@code before}. It has no tasks until {@link #configure}. */
    Run(Channels channels, Waveform waveform, Galvos.Volts before) {
        this.channels = channels;
        this.waveform = waveform;
        this.before = before;
        wiring = channels.wiring();
        inputs = new InputStreamer(wiring, Map.of(), 0);
    }

    private static long even(long samples) {
        return samples + samples % 2;
    }

    /** Has the driver check every channel, rate and route, and reserves nothing. */
    void configure(Modulator.Start start) {
        double rateHz = waveform.sampleRateHz();
        String clock = "/" + channels.leader() + "/ao/SampleClock";
        long followed = even(waveform.samples() + 1);
        for (List<Signal> signals : wiring.byBoard(Signal.Port.ANALOG_OUT)) {
            // Some boards need more edges than they have samples.
            long samples = tasks.isEmpty() ? followed + 2 : followed;
            Task task = clocked(signals, tasks.isEmpty() ? "" : clock, rateHz, samples);
            outputs.add(OutputStreamer.analog(
                    task, signals.stream().map(this::track).toList(), samples, rateHz));
        }
        if (start == Modulator.Start.ON_TRIGGER) {
            int edge = wiring.triggerRising() ? Api.RISING : Api.FALLING;
            tasks.getFirst().call((api, handle) -> api.cfgDigEdgeStartTrig(handle, wiring.name(Signal.TRIGGER), edge));
        }
        requireRate(tasks.getFirst(), rateHz, "laser.sample_rate_hz");
        waveform.dds().filter(_ -> wiring.has(Signal.DDS)).ifPresent(this::addDds);
        if (waveform.recorded()) {
            Map<Task, List<Signal>> reading = new LinkedHashMap<>();
            for (List<Signal> signals : wiring.byBoard(Signal.Port.ANALOG_IN)) {
                Task task = clocked(signals, clock, rateHz, followed);
                task.call((api, handle) ->
                        api.cfgInputBuffer(handle, (int) Math.min(followed, even((long) (INPUT_BUFFER_S * rateHz)))));
                reading.put(task, signals);
            }
            inputs = new InputStreamer(wiring, reading, waveform.samples());
        }
        tasks.forEach(task -> task.control(Api.VERIFY));
    }

    private void addDds(Pins pins) {
        long samples = even(pins.samples() + 1);
        Task task = clocked(
                List.of(Signal.DDS),
                wiring.has(Signal.DDS_CLOCK) ? wiring.name(Signal.DDS_CLOCK) : "",
                pins.rateHz(),
                samples);
        task.call((api, handle) ->
                api.cfgDigEdgeStartTrig(handle, "/" + channels.leader() + "/ao/StartTrigger", Api.RISING));
        dds = OutputStreamer.digital(task, pins, samples);
        outputs.add(dds);
        requireRate(task, pins.rateHz(), "dds.sample_rate_hz");
    }

    private Task clocked(List<Signal> signals, String clock, double rateHz, long samples) {
        var task = new Task(channels.daq(), Channels.role(signals));
        tasks.add(task);
        channels.add(task, signals);
        task.call((api, handle) -> api.cfgSampClkTiming(handle, clock, rateHz, Api.RISING, Api.FINITE, samples));
        channels.lockToReference(task, signals.getFirst());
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

    private Track track(Signal signal) {
        if (signal == Signal.MODULATOR) {
            return waveform.modulator();
        }
        boolean x = signal == Signal.GALVO_X;
        return waveform.mirrors()
                .map(both -> x ? both.x() : both.y())
                .orElseGet(() -> Track.level(x ? before.x() : before.y(), waveform.samples()));
    }

    /** Leaves every task but the leader waiting for it. */
    void arm() {
        outputs.forEach(OutputStreamer::prefill);
        tasks.forEach(task -> task.control(Api.COMMIT));
        tasks.stream().skip(1).forEach(task -> task.call(Api::startTask));
    }

    void start(RigClock clock) {
        notBeforeNanos = clock.nowNanos();
        tasks.getFirst().call(Api::startTask);
    }

    /** Reads the leader's progress. The start is dated back from the first count, and errs on the early side. */
    void observe(RigClock clock) {
        if (notBeforeNanos == Nanos.NEVER) {
            return;
        }
        long askedNanos = clock.nowNanos();
        try {
            generated = outputs.getFirst().generated();
        } catch (DeviceException e) {
            // Light that may have come is counted.
            startNanos = OptionalLong.of(startNanos.orElse(notBeforeNanos));
            throw e;
        }
        if (generated == 0) {
            notBeforeNanos = askedNanos;
        } else if (startNanos.isEmpty()) {
            long datedNanos = generated < waveform.samples() ? askedNanos - waveform.nanosAt(generated + 1) : 0;
            startNanos = OptionalLong.of(Math.max(notBeforeNanos, datedNanos));
        }
    }

    /** Moves one chunk of each stream, and returns whether more may be waiting. */
    boolean pump(RigClock clock, Consumer<Digitiser.Block> recorded) {
        observe(clock);
        measureSkew();
        boolean moved = false;
        for (OutputStreamer output : outputs) {
            moved |= !output.isDone() && output.topUp();
        }
        Digitiser.Block block = inputs.next();
        if (block.samples() > 0) {
            recorded.accept(block);
        }
        return moved;
    }

    /** The DDS's count is read between two of the leader's, so whatever lies outside them is a true offset. */
    private void measureSkew() {
        if (dds != null && generated > 0) {
            double ddsUs = dds.generated() * 1e6 / waveform.dds().orElseThrow().rateHz();
            long after = outputs.getFirst().generated();
            if (after < waveform.samples()) {
                double earlyUs = ddsUs - waveform.nanosAt(after + 1) / 1e3;
                skewUs = Math.max(skewUs, Math.max(earlyUs, waveform.nanosAt(generated - 1) / 1e3 - ddsUs));
            }
        }
    }

    /** A board's clock may run faster than the computer's, so the end also waits for that. */
    boolean hasEnded(RigClock clock) {
        return startNanos.isPresent()
                && clock.nowNanos() >= startNanos.getAsLong() + waveform.durationNanos()
                && inputs.isDone()
                && outputs.stream()
                        .allMatch(output -> output.generated()
                                >= (output.equals(dds)
                                        ? waveform.dds().orElseThrow().samples()
                                        : waveform.samples()));
    }

    OptionalLong startNanos() {
        return startNanos;
    }

    double skewUs() {
        return skewUs;
    }

    /** Where the mirrors were told to be when the leader was last observed. */
    Galvos.Volts mirrors() {
        long sample = Math.min(generated, waveform.samples()) - 1;
        return sample < 0
                ? before
                : new Galvos.Volts(
                        track(Signal.GALVO_X).at(sample), track(Signal.GALVO_Y).at(sample));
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

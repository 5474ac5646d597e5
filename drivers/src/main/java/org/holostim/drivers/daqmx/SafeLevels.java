package org.holostim.drivers.daqmx;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.holostim.drivers.device.Attempts;
import org.holostim.drivers.device.Pins;
import org.holostim.drivers.wiring.Signal;

/** Writes what the outputs hold between waveforms, since a stopped task leaves its last sample on them. */
final class SafeLevels implements AutoCloseable {
    /** Deselected and in reset: no sound in the AODs, and the beam on the SLM's path. */
    static final int DDS_AT_REST = Pins.CS | Pins.MASTER_RESET;

    private final Map<Signal, OnDemand> tasks = new EnumMap<>(Signal.class);

    private final int flipBit;

    SafeLevels(Channels channels) {
        flipBit = channels.bit(Signal.SLM_TRIGGER);
        for (Signal signal : List.of(
                Signal.MODULATOR,
                Signal.GALVO_X,
                Signal.GALVO_Y,
                Signal.DDS,
                Signal.POWER_COPY,
                Signal.LIGHT,
                Signal.SLM_TRIGGER)) {
            if (channels.wiring().has(signal)) {
                tasks.put(
                        signal,
                        new OnDemand(
                                channels.daq(),
                                Channels.role(List.of(signal)),
                                task -> channels.add(task, List.of(signal))));
            }
        }
    }

    void write(Signal signal, double volts) {
        insist(signal, volts(volts));
    }

    static Consumer<Task> volts(double volts) {
        return task -> task.call((api, handle) -> api.writeAnalogF64(
                handle, 1, 1, Daqmx.TIMEOUT_S, Api.BY_CHANNEL, new double[] {volts}, new int[1], null));
    }

    void restLines() {
        Attempts.all(
                () -> insist(Signal.LIGHT, word(0)),
                () -> insist(Signal.DDS, word(DDS_AT_REST)),
                () -> insist(Signal.SLM_TRIGGER, word(flipBit)));
    }

    static Consumer<Task> word(int word) {
        return task -> task.call((api, handle) ->
                api.writeDigitalU32(handle, 1, 1, Daqmx.TIMEOUT_S, Api.BY_CHANNEL, new int[] {word}, new int[1], null));
    }

    private void insist(Signal signal, Consumer<Task> write) {
        Optional.ofNullable(tasks.get(signal)).ifPresent(task -> task.insist(write));
    }

    @Override
    public void close() {
        tasks.values().forEach(OnDemand::close);
    }
}

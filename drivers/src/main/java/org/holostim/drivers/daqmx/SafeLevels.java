package org.holostim.drivers.daqmx;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.holostim.drivers.device.Pins;
import org.holostim.drivers.wiring.Signal;

/** Writes what the outputs hold between waveforms, since a stopped task leaves its last sample on them. */
final class SafeLevels implements AutoCloseable {
    /** Deselected and in reset: no sound in the AODs, and the beam on the SLM's path. */
    private static final int DDS_AT_REST = Pins.CS | Pins.MASTER_RESET;

    private final Map<Signal, OnDemand> tasks = new EnumMap<>(Signal.class);

    SafeLevels(Channels channels) {
        for (Signal signal : List.of(Signal.MODULATOR, Signal.GALVO_X, Signal.GALVO_Y, Signal.DDS)) {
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
        insist(
                signal,
                task -> task.call((api, handle) -> api.writeAnalogF64(
                        handle, 1, 1, Daqmx.TIMEOUT_S, Api.BY_CHANNEL, new double[] {volts}, new int[1], null)));
    }

    void silenceDds() {
        insist(
                Signal.DDS,
                task -> task.call((api, handle) -> api.writeDigitalU32(
                        handle, 1, 1, Daqmx.TIMEOUT_S, Api.BY_CHANNEL, new int[] {DDS_AT_REST}, new int[1], null)));
    }

    private void insist(Signal signal, Consumer<Task> write) {
        Optional.ofNullable(tasks.get(signal)).ifPresent(task -> task.insist(write));
    }

    @Override
    public void close() {
        tasks.values().forEach(OnDemand::close);
    }
}

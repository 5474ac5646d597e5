package org.holostim.drivers.daqmx;

import java.util.function.Consumer;
import org.holostim.drivers.wiring.DaqWiring;
import org.holostim.drivers.wiring.Signal;

/** One digital line, read or written by software. */
final class Line implements AutoCloseable {
    private final OnDemand task;

    private Line(OnDemand task) {
        this.task = task;
    }

    /** It stays started, so that a write takes microseconds and no other program can take the line. */
    static Line output(Daqmx daq, DaqWiring wiring, Signal signal) {
        return new Line(new OnDemand(daq, "daqmx." + signal.key(), made -> {
            made.call((api, handle) -> api.createDOChan(handle, wiring.name(signal), "", Api.ALL_LINES));
            made.call(Api::startTask);
        }));
    }

    /** It stays started, since it is polled hundreds of times a second. */
    static Line input(Daqmx daq, DaqWiring wiring, Signal signal) {
        return new Line(new OnDemand(daq, "daqmx." + signal.key(), made -> {
            made.call((api, handle) -> api.createDIChan(handle, wiring.name(signal), "", Api.ALL_LINES));
            made.call(Api::startTask);
        }));
    }

    boolean isHigh() {
        byte[] level = {0};
        task.run(used -> used.call((api, handle) -> api.readDigitalLines(
                handle, 1, Daqmx.TIMEOUT_S, Api.BY_CHANNEL, level, 1, new int[1], new int[1], null)));
        return level[0] != 0;
    }

    /** Takes the line without writing it. */
    void claim() {
        task.run(_ -> {});
    }

    void write(boolean high) {
        task.run(writing(high));
    }

    void insist(boolean high) {
        task.insist(writing(high));
    }

    private static Consumer<Task> writing(boolean high) {
        byte[] level = {(byte) (high ? 1 : 0)};
        return used -> used.call((api, handle) ->
                api.writeDigitalLines(handle, 1, 1, Daqmx.TIMEOUT_S, Api.BY_CHANNEL, level, new int[1], null));
    }

    @Override
    public void close() {
        task.close();
    }
}

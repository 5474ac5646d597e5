package org.holostim.drivers.daqmx;

import org.holostim.drivers.wiring.DaqWiring;
import org.holostim.drivers.wiring.Signal;

/** Counts a terminal's edges on a board's counter. One thread at a time. */
final class EdgeCounter implements AutoCloseable {
    private final OnDemand task;
    private long count;

    /** A counter that is made anew after an error goes on from its last count. */
    EdgeCounter(Daqmx daq, DaqWiring wiring, Signal counter, Signal terminal, boolean rising) {
        task = new OnDemand(daq, "daqmx." + counter.key(), made -> {
            countEdges(made, wiring.name(counter), wiring.name(terminal), rising, count);
            made.call(Api::startTask);
        });
    }

    static void countEdges(Task task, String counter, String terminal, boolean rising, long from) {
        task.call((api, handle) -> api.createCICountEdgesChan(
                handle, counter, "", rising ? Api.RISING : Api.FALLING, (int) from, Api.COUNT_UP));
        task.call((api, handle) -> api.setCICountEdgesTerm(handle, "", terminal));
    }

    long count() {
        int read = task.use(
                used -> used.get((api, handle, into) -> api.readCounterScalarU32(handle, Daqmx.TIMEOUT_S, into, null)));
        // The counter has 32 bits, and wraps.
        count += Integer.toUnsignedLong(read - (int) count);
        return count;
    }

    @Override
    public void close() {
        task.close();
    }
}

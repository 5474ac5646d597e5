package org.holostim.drivers.daqmx;

import java.util.function.Consumer;
import org.holostim.drivers.device.FrameCounter;
import org.holostim.drivers.wiring.DaqWiring;
import org.holostim.drivers.wiring.Signal;

/** Counts the frame clock's rising edges on a board's counter. */
final class EdgeCounter implements FrameCounter, AutoCloseable {
    private final OnDemand task;
    private long frame;

    EdgeCounter(Daqmx daq, DaqWiring wiring, Consumer<String> warnings) {
        task = new OnDemand(daq, "daqmx.frame_counter", made -> {
            if (frame > 0) {
                warnings.accept("The frame counter goes on from " + frame + ", without the frames since then");
            }
            made.call((api, handle) -> api.createCICountEdgesChan(
                    handle, wiring.name(Signal.FRAME_COUNTER), "", Api.RISING, (int) frame, Api.COUNT_UP));
            made.call((api, handle) -> api.setCICountEdgesTerm(handle, "", wiring.name(Signal.FRAME_CLOCK)));
            made.call(Api::startTask);
        });
    }

    @Override
    public long currentFrame() {
        int count = task.use(
                used -> used.get((api, handle, into) -> api.readCounterScalarU32(handle, Daqmx.TIMEOUT_S, into, null)));
        // The counter has 32 bits, and wraps.
        frame += Integer.toUnsignedLong(count - (int) frame);
        return frame;
    }

    @Override
    public void close() {
        task.close();
    }
}

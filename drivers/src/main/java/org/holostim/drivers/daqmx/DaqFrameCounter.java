package org.holostim.drivers.daqmx;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.holostim.drivers.device.FrameCounter;
import org.holostim.drivers.wiring.DaqWiring;
import org.holostim.drivers.wiring.Signal;

/**
 * Counts the microscope's frames on a board's counter, which the light's own line samples where that is wired back to it. The 32
 * bits last for 49 days at a thousand frames a second.
 */
final class DaqFrameCounter implements FrameCounter, AutoCloseable {
    /** A command has at most this many flashes, so the buffer holds them all however late it is read. */
    private static final int MOST_FLASHES = 100_000;

    private final OnDemand task;
    private final boolean latches;
    private long frame;

    DaqFrameCounter(Daqmx daq, DaqWiring wiring, double sampleRateHz, Consumer<String> warnings) {
        latches = wiring.has(Signal.LIGHT_RETURN);
        task = new OnDemand(daq, "daqmx.frame_counter", made -> {
            if (frame > 0) {
                warnings.accept("The frame counter goes on from " + frame + ", without the frames since then");
            }
            EdgeCounter.countEdges(
                    made, wiring.name(Signal.FRAME_COUNTER), wiring.name(Signal.FRAME_CLOCK), true, frame);
            if (wiring.has(Signal.FRAME_RESET)) {
                made.call((api, handle) -> api.setCICountEdgesCountResetEnable(handle, "", 1));
                made.call((api, handle) ->
                        api.setCICountEdgesCountResetTerm(handle, "", wiring.name(Signal.FRAME_RESET)));
            }
            if (latches) {
                made.call((api, handle) -> api.cfgSampClkTiming(
                        handle, wiring.name(Signal.LIGHT_RETURN), sampleRateHz / 2, Api.RISING, Api.CONTINUOUS, 2));
                made.call((api, handle) -> api.cfgInputBuffer(handle, 2 * MOST_FLASHES));
            }
            made.call(Api::startTask);
        });
    }

    @Override
    public long currentFrame() {
        frame = Integer.toUnsignedLong(
                task.use(used -> used.get((api, handle, into) -> api.getCICount(handle, "", into))));
        return frame;
    }

    @Override
    public boolean latches() {
        return latches;
    }

    @Override
    public List<Long> latched() {
        return !latches
                ? List.of()
                : task.use(used -> {
                    int[] counts = new int[used.get(Api::getReadAvailSampPerChan)];
                    int read = counts.length == 0
                            ? 0
                            : used.get((api, handle, into) -> api.readCounterU32(
                                    handle, counts.length, Daqmx.TIMEOUT_S, counts, counts.length, into, null));
                    frame = read == 0 ? frame : Integer.toUnsignedLong(counts[read - 1]);
                    return Arrays.stream(counts, 0, read)
                            .mapToObj(Integer::toUnsignedLong)
                            .toList();
                });
    }

    @Override
    public void zero() {
        frame = 0;
        task.discard();
        var _ = currentFrame();
    }

    @Override
    public void close() {
        task.close();
    }
}

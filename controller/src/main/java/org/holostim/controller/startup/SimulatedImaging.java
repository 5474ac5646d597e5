package org.holostim.controller.startup;

import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Outbox;
import org.holostim.controller.protocol.Topics;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.sim.devices.Microscope;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Publishes where a drifting simulated tissue's cells are, as a lab's imaging software would. */
final class SimulatedImaging implements AutoCloseable {
    private final ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor(
            Thread.ofPlatform().daemon().name("imaging").factory());

    /** Stays silent beside any real device, where a client could take made-up places for the animal's. */
    SimulatedImaging(RigFile rig, RigClock clock, Outbox outbox) {
        var microscope = new Microscope(rig.truth());
        if (!rig.wiring().hasRealDevice()) {
            microscope.frameNanos().ifPresent(nanos -> {
                var _ = thread.scheduleWithFixedDelay(
                        () -> outbox.publish(Topics.Out.EVENT, frame(microscope, clock)),
                        0,
                        nanos,
                        TimeUnit.NANOSECONDS);
            });
        }
    }

    private static ObjectNode frame(Microscope microscope, RigClock clock) {
        ObjectNode event = Json.object()
                .put("event", "imaging")
                .put("time", clock.wallTime().toString());
        list(event.putArray("at_rest_um"), microscope.cellsAtRest());
        list(event.putArray("now_um"), microscope.cells(clock.nowNanos()));
        return event;
    }

    private static void list(ArrayNode into, List<SamplePoint> cells) {
        cells.forEach(at -> into.addArray()
                .add(Json.rounded(at.xUm()))
                .add(Json.rounded(at.yUm()))
                .add(Json.rounded(at.zUm())));
    }

    @Override
    public void close() {
        thread.shutdownNow();
    }
}

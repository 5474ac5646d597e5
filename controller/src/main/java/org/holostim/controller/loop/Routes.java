package org.holostim.controller.loop;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.ScanRequest;
import org.holostim.controller.scan.Cycle;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** Has scan paths planned, and keeps the last, so that scanning the same cells again starts at once. */
final class Routes {
    private final SolverSlot slot;
    private final Recorder recorder;
    private @Nullable ScanRequest known;
    private Optional<Cycle> cycle = Optional.empty();

    Routes(SolverSlot slot, Recorder recorder) {
        this.slot = slot;
        this.recorder = recorder;
    }

    /** Whether {@link #cycle} answers this request. If not, that work is started. */
    boolean has(ScanRequest request) {
        if (!request.equals(known)) {
            slot.begin(new RouteTask(request, new AtomicBoolean()));
        }
        return request.equals(known);
    }

    /** Empty if there is no path. */
    Optional<Cycle> cycle() {
        return cycle;
    }

    void routed(Optional<Cycle> found) {
        var done = (RouteTask) slot.finish();
        ObjectNode record = Json.object();
        // A plan that was cut short depends on when that was, so it is neither kept nor named.
        if (!done.cancelled().get()) {
            known = done.request();
            cycle = found;
            found.ifPresent(some -> record.put("cycle_crc", some.checksum()));
        }
        recorder.record(Kind.SOLVED, record);
    }
}

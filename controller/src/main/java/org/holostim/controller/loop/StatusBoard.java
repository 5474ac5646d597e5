package org.holostim.controller.loop;

import java.util.Optional;
import org.holostim.controller.hologram.DeviceWorkspace;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.internal.device.Projectors;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Poses;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Topics;
import org.holostim.drivers.clock.Nanos;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** Publishes the status on each change, and every second. */
final class StatusBoard {
    private static final long PERIOD_NANOS = 1_000_000_000;

    private record Headline(
            String state,
            boolean lightOn,
            boolean interlockClosed,
            Optional<Reason> reason,
            Optional<String> owner,
            Solver.Choice backend,
            Projectors.Choice shapes) {}

    private final Parts parts;
    private final Permit permit;
    private final DarkWatch darkness;
    private final DiskBudget disk;
    private @Nullable Headline published;
    private long dueNanos;
    private final String rigChecksum;

    StatusBoard(Parts parts, Permit permit, DarkWatch darkness, DiskBudget disk) {
        this.darkness = darkness;
        this.disk = disk;
        this.parts = parts;
        this.permit = permit;
        rigChecksum = parts.setup().rig().checksum();
    }

    static String state(Permit permit, @Nullable Job active) {
        if (permit.fault().isPresent()) {
            return "fault";
        }
        return active instanceof LightJob job && job.isLoaded() ? "running" : permit.isArmed() ? "armed" : "idle";
    }

    long dueNanos() {
        return dueNanos;
    }

    void update(@Nullable Job active, int queued) {
        long now = parts.recorder().turnNanos();
        darkness.look(active instanceof LightJob job && job.isShutterOpen(), now);
        var headline = new Headline(
                state(permit, active),
                darkness.mayBeLit(),
                permit.isInterlockClosed(),
                permit.reason(),
                permit.owner(),
                parts.setup().solver().choice(),
                parts.setup().solver().shapesChoice());
        if (headline.equals(published) && now < dueNanos) {
            return;
        }
        published = headline;
        dueNanos = now + PERIOD_NANOS;
        ObjectNode status = Json.object()
                .put("state", headline.state())
                .put("light_on", headline.lightOn())
                .put("session", parts.setup().session())
                .put("time", parts.recorder().wallTime().toString())
                .put("backend", headline.backend().workspace().name())
                .put("backend_reason", headline.backend().reason())
                .put("shapes_backend", headline.shapes().backend())
                .put("shapes_backend_reason", headline.shapes().reason())
                .put("interlock_closed", headline.interlockClosed())
                .put("queued", queued)
                .put("rig_crc", rigChecksum);
        if (!parts.tracking().pose().isAtRest()) {
            status.set("transform", Poses.json(parts.tracking().pose()));
        }
        if (permit.lapseNanos() != Nanos.NEVER) {
            status.put("lease_left_ms", (permit.lapseNanos() - now) / 1_000_000);
        }
        headline.shapes().device().ifPresent(device -> status.put("backend_device", device.device()));
        if (headline.backend().workspace() instanceof DeviceWorkspace device) {
            status.put("backend_device", device.device());
        }
        parts.setup()
                .devices()
                .slm()
                .temperatureC()
                .ifPresent(degrees -> status.put("slm_temperature_c", Json.rounded(degrees)));
        headline.owner().ifPresent(owner -> status.put("owner", owner));
        disk.describe(status);
        headline.reason().ifPresent(reason -> status.set("reason", reason.toJson()));
        parts.setup()
                .outbox()
                .publish(Topics.Out.STATUS, status.setAll(parts.gate().status(now)));
    }
}

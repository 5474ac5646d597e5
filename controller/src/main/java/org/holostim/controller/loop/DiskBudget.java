package org.holostim.controller.loop;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.Journal;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Engine;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Request;
import org.holostim.controller.protocol.Step;
import tools.jackson.databind.node.ObjectNode;

/** Turns away a command whose records would not fit on the journal's disk, and says in the status how long that disk will last. */
final class DiskBudget {
    /** These are generous sizes of the records, before any compression. */
    private static final long STEP_BYTES = 3000;

    private static final long TARGET_BYTES = 300;
    private static final long FLASH_BYTES = 40;
    private static final long TRACE_POINT_BYTES = 8;

    /** The disk's use is judged over an hour, in which compression has freed its share several times. */
    private static final long SAMPLE_NANOS = 10_000_000_000L;

    private static final int SAMPLES = 360;

    private record Sample(long nanos, long freeBytes) {}

    private final Parts parts;
    private final Map<Long, Long> promised = new HashMap<>();
    private final Deque<Sample> samples = new ArrayDeque<>();

    DiskBudget(Parts parts) {
        this.parts = parts;
    }

    /** One that does not fit loses its payload, so that its own record takes none of the reserve. */
    Input.Message screened(Input.Message message) {
        long neededBytes = bytes(message.request().command());
        Optional<Journal.Space> space =
                neededBytes == 0 ? Optional.empty() : parts.setup().journal().space();
        if (space.isEmpty()) {
            return message;
        }
        neededBytes += message.payload().map(payload -> 2L * payload.length).orElse(0L);
        long spareBytes = space.get().spareBytes()
                - promised.values().stream().mapToLong(Long::longValue).sum();
        if (neededBytes <= spareBytes) {
            return message;
        }
        var reason = new Reason(
                Code.DISK_FULL,
                "this command may need %s MB on the journal's disk, which has %s MB to spare above journal.reserve_mb = %s"
                        .formatted(
                                Json.plain(neededBytes / 1e6),
                                Json.plain(Math.max(0, spareBytes) / 1e6),
                                Json.plain(space.get().reserveBytes() / 1e6)));
        return new Input.Message(
                Optional.empty(),
                Request.unread(message.request().id(), reason),
                message.retained(),
                message.overtaken());
    }

    /** A command in the queue keeps its room until it is answered. */
    void promise(Ticket ticket) {
        promised.put(ticket.number(), bytes(ticket.request().command()));
    }

    void settle(Ticket ticket) {
        promised.remove(ticket.number());
    }

    private long bytes(Command command) {
        return switch (command) {
            case Command.Prepare prepare ->
                STEP_BYTES
                        + bytes(prepare.foci())
                        + (prepare.returnFrame()
                                ? 2L
                                        * parts.setup().rig().slm().widthPx()
                                        * parts.setup().rig().slm().heightPx()
                                : 0);
            case Command.Spikes spikes ->
                spikes.spikesMs().stream().mapToLong(List::size).sum() * (STEP_BYTES + 3 * TARGET_BYTES);
            case Command.Light light ->
                light.steps().stream().mapToLong(this::bytes).sum();
            default -> 0;
        };
    }

    private long bytes(Step step) {
        long bytes = STEP_BYTES + bytes(step.foci()) + FLASH_BYTES * step.flashes();
        if (step.engine() instanceof Engine.Scan scan && scan.save()) {
            double samples = step.durationMs() * parts.setup().rig().laser().sampleRateHz() / 1000;
            int cells = step.foci().targets().size();
            // A point covers whole cycles, each of which has a sample of every cell.
            double points =
                    Math.min(samples / cells, 2 * step.durationMs() / Math.max(scan.pointMs(), Double.MIN_NORMAL));
            bytes += (long) (Float.BYTES * samples + points * TRACE_POINT_BYTES * (cells + 2));
        }
        return bytes;
    }

    private static long bytes(Foci foci) {
        long bytes = 0;
        for (Target target : foci.targets()) {
            bytes += TARGET_BYTES + 4L * target.label().length() + 2L * target.pixels();
        }
        return bytes;
    }

    void describe(ObjectNode status) {
        parts.setup().journal().space().ifPresent(space -> {
            long now = parts.recorder().turnNanos();
            if (samples.isEmpty() || now - samples.getLast().nanos() >= SAMPLE_NANOS) {
                samples.add(new Sample(now, space.freeBytes()));
            }
            if (samples.size() > SAMPLES) {
                samples.remove();
            }
            status.put("journal_free_mb", space.freeBytes() / 1_000_000);
            long usedBytes = samples.element().freeBytes() - space.freeBytes();
            if (samples.size() > 1 && usedBytes > 0) {
                double hours = (now - samples.element().nanos()) / 3.6e12;
                status.put("journal_hours_left", Json.rounded(hours * Math.max(0, space.spareBytes()) / usedBytes));
            }
        });
    }
}

package org.holostim.controller.loop;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import org.holostim.controller.journal.Journal;
import org.holostim.controller.journal.Kind;
import org.holostim.controller.journal.Ledger;
import org.holostim.controller.journal.Records;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Replies;
import org.holostim.controller.protocol.Request;
import org.holostim.controller.protocol.Topics;
import tools.jackson.databind.node.ObjectNode;

/** Records each command, and sees that each id is acted on once and answered once. */
final class Desk {
    private final Recorder recorder;
    private final Setup setup;
    private final Ledger ledger;
    private final Map<String, Long> unansweredDigests = new HashMap<>();
    private long commands;

    Desk(Setup setup, Recorder recorder) {
        this.setup = setup;
        this.recorder = recorder;
        ledger = setup.inheritance().ledger();
    }

    void answerInterrupted() {
        var reason = new Reason(
                Code.INTERRUPTED,
                "the controller ended before this command did; any part of it may have been delivered, and it will not be resumed");
        for (Request request : setup.inheritance().interrupted()) {
            send(
                    Json.object(),
                    request,
                    Replies.failed(request.id(), reason)
                            .put(
                                    "next_step",
                                    setup.inheritance().plannedSteps().getOrDefault(String.valueOf(request.id()), 0)),
                    true);
        }
    }

    /** Empty if the id has been seen before, and has been dealt with here. */
    Optional<Ticket> receive(Input.Message message) {
        Request request = message.request();
        var ticket = new Ticket(++commands, request);
        Optional<Ledger.Entry> earlier = earlier(request);
        ObjectNode record = Json.object()
                .put("command", ticket.number())
                .put("id", request.id())
                .put("time", recorder.wallTime().toString());
        flag(record, "retained", message.retained());
        flag(record, "overtaken", message.overtaken());
        flag(record, "repeat", earlier.isPresent());
        message.payload().ifPresent(payload -> Records.withPayload(record, payload));
        recorder.record(Kind.COMMAND, record);
        if (earlier.isPresent()) {
            repeat(ticket, earlier.get());
            return Optional.empty();
        }
        if (request.isRemembered()) {
            unansweredDigests.put(ticket.id(), request.digest().orElseThrow());
        }
        return Optional.of(ticket);
    }

    private static void flag(ObjectNode record, String name, boolean set) {
        if (set) {
            record.put(name, true);
        }
    }

    private Optional<Ledger.Entry> earlier(Request request) {
        String id = request.id();
        if (id == null || (request.digest().isEmpty() && !isTurnedAway(request)) || request.goesDark()) {
            return Optional.empty();
        }
        return Optional.ofNullable(unansweredDigests.get(id))
                .map(digest -> new Ledger.Entry(digest, Journal.NOWHERE))
                .or(() -> ledger.find(id));
    }

    /** There was no room to read it, so it is taken for a copy if its id is known. A refusal would invite a second stimulus. */
    private static boolean isTurnedAway(Request request) {
        return request.command() instanceof Command.Invalid(Reason reason)
                && (reason.code() == Code.BUSY || reason.code() == Code.DISK_FULL);
    }

    private void repeat(Ticket ticket, Ledger.Entry earlier) {
        ObjectNode record = Json.object().put("command", ticket.number());
        if (earlier.digest() != ticket.request().digest().orElse(earlier.digest())) {
            var reason = Reason.inField(
                    Code.DUPLICATE_ID, "id", Json.quoted(ticket.id()) + " was used before, for a different command");
            send(record, ticket.request(), Replies.refused(ticket.id(), reason), false);
        } else if (unansweredDigests.containsKey(ticket.id())) {
            // The first copy's reply, still to come, answers both.
            recorder.record(Kind.REPLY, record);
        } else {
            ObjectNode stored = setup.journal()
                    .read(earlier.replyPosition())
                    .filter(found -> found.at("/reply/id").asString("").equals(ticket.id()))
                    .map(found -> (ObjectNode) found.get("reply"))
                    .orElseGet(() -> Replies.refused(
                            ticket.id(),
                            Reason.inField(
                                    Code.DUPLICATE_ID,
                                    "id",
                                    "was answered before, but that reply is no longer in the journal")));
            send(record, ticket.request(), stored.put("repeat", true), false);
        }
    }

    void answer(Ticket ticket, ObjectNode reply) {
        send(
                Json.object().put("command", ticket.number()),
                ticket.request(),
                reply,
                ticket.request().isRemembered());
    }

    private void send(ObjectNode record, Request request, ObjectNode reply, boolean remember) {
        boolean minor = request.command() instanceof Command.Transform;
        if (remember) {
            flag(record, "minor", minor);
            record.put("digest", HexFormat.of().toHexDigits(request.digest().orElseThrow()));
        }
        long position = recorder.record(Kind.REPLY, record.set("reply", reply));
        if (remember) {
            String id = requireNonNull(request.id());
            ledger.put(id, new Ledger.Entry(request.digest().orElseThrow(), position), minor);
            unansweredDigests.remove(id);
        }
        setup.outbox().publish(Topics.Out.REPLY, reply);
    }
}

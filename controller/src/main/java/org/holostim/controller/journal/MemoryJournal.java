package org.holostim.controller.journal;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.holostim.controller.json.Json;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A journal for a controller on virtual time. It shows each record to a listener, and keeps only the replies. */
public final class MemoryJournal implements Journal {
    /** Sees each record. */
    public interface Listener {
        void record(Kind kind, long nanos, ObjectNode body);
    }

    private final Listener listener;
    private final List<String> replies = new ArrayList<>();

    public MemoryJournal(Listener listener) {
        this.listener = listener;
    }

    @Override
    public long append(Kind kind, long nanos, ObjectNode body) {
        listener.record(kind, nanos, body);
        if (kind != Kind.REPLY || !body.has("digest")) {
            return NOWHERE;
        }
        replies.add(body.toString());
        return replies.size() - 1L;
    }

    @Override
    public Optional<JsonNode> read(long position) {
        return position == NOWHERE ? Optional.empty() : Optional.of(Json.MAPPER.readTree(replies.get((int) position)));
    }

    @Override
    public void sync() {}

    @Override
    public Optional<String> failure() {
        return Optional.empty();
    }

    @Override
    public void retry() {}

    @Override
    public Optional<ScanFiles> beginScan(long command, List<String> labels, int rows, double pointMs) {
        return Optional.empty();
    }
}

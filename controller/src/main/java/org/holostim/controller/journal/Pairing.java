package org.holostim.controller.journal;

import java.util.ArrayDeque;
import java.util.Deque;
import org.holostim.controller.json.Json;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Pairs each plan of a journal with its outcome. */
final class Pairing {
    private static final int FIRST_WITH_TIMELINES = 3;

    private final JournalReader.Stimuli listener;
    private final Deque<JsonNode> plans = new ArrayDeque<>();
    private String session = "";
    private int format;
    private double slipMs;

    Pairing(JournalReader.Stimuli listener) {
        this.listener = listener;
    }

    void take(Line line) {
        switch (line.kind()) {
            case HEADER -> {
                JsonNode header = line.json();
                if (!header.path("session").asString().equals(session)) {
                    endSession();
                    session = header.path("session").asString();
                    listener.session(header, line.nanos());
                }
                format = header.path("format").asInt();
            }
            case PLAN -> plans.add(line.json());
            case STIMULUS -> pair((ObjectNode) line.json());
            case REPLY -> listener.reply(line);
            default -> {}
        }
    }

    void endSession() {
        while (!plans.isEmpty()) {
            pair(Json.object());
        }
    }

    private void pair(ObjectNode stimulus) {
        JsonNode plan = plans.poll();
        if (plan == null || stimulus.path("outcome").asString("").equals("dark")) {
            return;
        }
        // Up to format 2 a late step delayed all later ones, and each recorded only its own part of that.
        slipMs = (plan.path("step").asInt() == 0 ? 0 : slipMs)
                + stimulus.path("late_ms").asDouble(0);
        if (format < FIRST_WITH_TIMELINES && stimulus.has("late_ms")) {
            stimulus.put("late_ms", CsvExport.tidy(slipMs));
        }
        listener.stimulus(session, plan, stimulus);
    }
}

package org.holostim.controller.journal;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.holostim.controller.json.Json;
import org.holostim.controller.sheet.Cells;
import tools.jackson.databind.JsonNode;

/** Writes one CSV row for each target of each stimulus in a journal. */
public final class CsvExport {
    private static final String HEADER =
            "session,command_id,step,outcome,onset_time,onset_ns,imaging_frame,pulses,lit_ms,target,label,x_um,y_um,z_um,power_mw,expected_mw";

    private final PrintWriter out;
    private String session = "";
    private final Deque<JsonNode> plans = new ArrayDeque<>();

    private CsvExport(PrintWriter out) {
        this.out = out;
    }

    public static void write(Path journal, PrintWriter out, Consumer<String> notes) {
        var export = new CsvExport(out);
        JournalReader.read(journal, export::take, notes);
        export.endSession();
        out.flush();
    }

    private void take(Line line) {
        switch (line.kind()) {
            case HEADER -> {
                String next = line.json().path("session").asString();
                if (session.isEmpty()) {
                    out.println(HEADER);
                } else if (!next.equals(session)) {
                    endSession();
                }
                session = next;
            }
            case PLAN -> plans.add(line.json());
            case STIMULUS -> rows(line.json());
            default -> {}
        }
    }

    private void endSession() {
        while (!plans.isEmpty()) {
            rows(Json.object());
        }
    }

    /** @param stimulus empty if a crash came between the plan and its outcome */
    private void rows(JsonNode stimulus) {
        JsonNode planned = plans.poll();
        if (planned == null || stimulus.path("outcome").asString("").equals("dark")) {
            return;
        }
        String shared = String.join(
                ",",
                Cells.text(session),
                Cells.text(planned.path("id").asString()),
                value(planned, "step"),
                stimulus.path("outcome").asString("interrupted"),
                value(stimulus, "onset_time"),
                value(stimulus, "onset_ns"),
                value(stimulus, "imaging_frame"),
                value(stimulus, "pulses"),
                value(stimulus, "lit_ms"));
        int index = 0;
        for (JsonNode target : planned.path("targets")) {
            out.println(String.join(
                    ",",
                    shared,
                    Integer.toString(index++),
                    Cells.text(target.path("label").asString()),
                    value(target, "x_um"),
                    value(target, "y_um"),
                    value(target, "z_um"),
                    value(target, "power_mw"),
                    value(target, "expected_mw")));
        }
    }

    private static String value(JsonNode record, String field) {
        return record.hasNonNull(field) ? record.get(field).asString() : "";
    }
}

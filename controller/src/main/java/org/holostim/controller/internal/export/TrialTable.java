package org.holostim.controller.internal.export;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.holostim.controller.journal.CsvExport;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.json.Json;
import org.holostim.controller.sheet.Cells;
import tools.jackson.databind.JsonNode;

/** Writes one CSV row for each trial of a journal, with the microscope's frames. Scans are no trials. */
public final class TrialTable {
    private TrialTable() {}

    public static void write(Path journal, CsvExport.Selection selection, PrintWriter out, Consumer<String> notes) {
        out.print(
                "trial,session,command_id,step,label,sham,outcome,onset_time,first_frame,last_frame,pulses,span_ms,late_ms,targets,power_mw,cells\n");
        int[] count = {0};
        JournalReader.stimuli(
                journal,
                (session, plan, outcome) -> {
                    var played = new Played(session, plan, outcome);
                    if (!played.isScan() && selection.takes(session, plan, outcome)) {
                        List<Long> frames = played.frames();
                        out.print(Cells.row(
                                ++count[0],
                                session,
                                played.commandId(),
                                played.step(),
                                played.label(),
                                played.isSham(),
                                played.ending(),
                                outcome.path("onset_time").asString(""),
                                frames.isEmpty() ? "" : frames.getFirst(),
                                frames.isEmpty() ? "" : frames.getLast(),
                                number(outcome, "pulses"),
                                number(outcome, "span_ms"),
                                number(outcome, "late_ms"),
                                plan.path("targets").size(),
                                Json.rounded(played.targets()
                                        .mapToDouble(target ->
                                                target.path("expected_mw").asDouble())
                                        .sum()),
                                played.targets()
                                        .map(target -> target.path("label").asString(""))
                                        .collect(Collectors.joining("; "))));
                    }
                },
                notes);
    }

    private static Object number(JsonNode outcome, String field) {
        return outcome.hasNonNull(field) ? outcome.get(field).numberValue() : "";
    }
}

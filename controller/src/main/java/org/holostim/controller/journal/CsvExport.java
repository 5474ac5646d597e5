package org.holostim.controller.journal;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.holostim.controller.json.Json;
import org.holostim.controller.sheet.Cells;
import org.holostim.drivers.rig.SamplePoint;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Writes one CSV row for each target of each stimulus in a journal, or for each of their pulses. */
public final class CsvExport {
    private static final String HEADER =
            "session,command_id,step,outcome,onset_time,onset_ns,imaging_frame,pulses,lit_ms,target,label,x_um,y_um,z_um,power_mw,expected_mw"
                    + ",engine,step_label,sham,late_ms,target_lit_ms,lit_x_um,lit_y_um,lit_z_um";

    /**
     * Which rows to write.
     *
     * @param sessions the beginnings of their ids, or none for all
     * @param commands their ids, or none for all
     * @param from the earliest onset
     * @param to onsets from then on are left out
     */
    public record Selection(List<String> sessions, List<String> commands, Instant from, Instant to, boolean eachPulse) {
        public static final Selection ALL = new Selection(List.of(), List.of(), Instant.MIN, Instant.MAX, false);

        /** Says whether it takes a whole step, by its first onset. */
        public boolean takes(String session, JsonNode plan, JsonNode outcome) {
            return takes(session, plan.path("id").asString()) && takes(Records.onset(plan, outcome));
        }

        private boolean takes(String session, String command) {
            return (sessions.isEmpty() || sessions.stream().anyMatch(session::startsWith))
                    && (commands.isEmpty() || commands.contains(command));
        }

        private boolean takes(Instant onset) {
            return !onset.isBefore(from) && onset.isBefore(to);
        }
    }

    private final PrintWriter out;
    private final Selection selection;
    private String session = "";
    private long rows;

    private CsvExport(PrintWriter out, Selection selection) {
        this.out = out;
        this.selection = selection;
    }

    public static void write(Path journal, PrintWriter out, Consumer<String> notes) {
        write(journal, Selection.ALL, out, notes);
    }

    public static void write(Path journal, Selection selection, PrintWriter out, Consumer<String> notes) {
        var export = new CsvExport(out, selection);
        JournalReader.stimuli(
                journal,
                new JournalReader.Stimuli() {
                    @Override
                    public void session(JsonNode header, long nanos) {
                        export.begin(header.path("session").asString());
                    }

                    @Override
                    public void stimulus(String session, JsonNode plan, JsonNode outcome) {
                        export.rows(plan, outcome);
                    }
                },
                notes);
        out.flush();
        if (export.rows == 0 && !selection.equals(Selection.ALL)) {
            notes.accept("no light in this journal fits the selection");
        }
    }

    private void begin(String next) {
        if (session.isEmpty()) {
            out.println(selection.eachPulse() ? HEADER + ",pulse" : HEADER);
        }
        session = next;
    }

    private void rows(JsonNode plan, JsonNode stimulus) {
        if (!selection.takes(session, plan.path("id").asString())) {
            return;
        }
        var light = new TargetLight(plan, stimulus);
        // A sham keeps its pulses' times, with no light in them.
        double driven = Records.isSham(plan) ? 0 : 1;
        for (int target = 0; target < plan.path("targets").size(); target++) {
            List<TargetLight.Pulse> pulses = light.pulses(target);
            if (selection.eachPulse() && light.isKnown()) {
                for (TargetLight.Pulse pulse : pulses) {
                    row(
                            plan,
                            alone(stimulus, pulse, driven),
                            target,
                            Double.toString(driven * pulse.litMs()),
                            "," + pulse.number());
                }
            } else {
                String litMs = Double.toString(tidy(driven
                        * pulses.stream().mapToDouble(TargetLight.Pulse::litMs).sum()));
                row(plan, stimulus, target, light.isKnown() ? litMs : "", selection.eachPulse() ? "," : "");
            }
        }
    }

    /** Makes the outcome that one pulse on one target would have had by itself. */
    private static JsonNode alone(JsonNode stimulus, TargetLight.Pulse pulse, double driven) {
        ObjectNode own = Json.object()
                .put("outcome", stimulus.path("outcome").asString())
                .put(
                        "onset_time",
                        Records.time(stimulus, "onset_time")
                                .plusNanos(pulse.onsetNanos())
                                .toString())
                .put("onset_ns", stimulus.path("onset_ns").asLong() + pulse.onsetNanos())
                .put("pulses", 1)
                .put("lit_ms", driven * pulse.litMs());
        own.set("late_ms", stimulus.get("late_ms"));
        return own.set(
                "imaging_frame",
                pulse.number() == 0
                        ? stimulus.get("imaging_frame")
                        : stimulus.path("imaging_frames").get(pulse.number()));
    }

    private void row(JsonNode plan, JsonNode stimulus, int index, String targetLitMs, String ending) {
        if (!selection.takes(Records.onset(plan, stimulus))) {
            return;
        }
        JsonNode target = plan.path("targets").path(index);
        SamplePoint lit = Records.pose(plan).moved(Records.place(target));
        rows++;
        out.println(String.join(
                        ",",
                        Cells.text(session),
                        Cells.text(plan.path("id").asString()),
                        value(plan, "step"),
                        stimulus.path("outcome").asString("interrupted"),
                        values(stimulus, "onset_time", "onset_ns", "imaging_frame", "pulses", "lit_ms"),
                        Integer.toString(index),
                        Cells.text(target.path("label").asString()),
                        values(target, "x_um", "y_um", "z_um", "power_mw", "expected_mw"),
                        Cells.text(plan.path("engine").asString("slm")),
                        Cells.text(plan.path("label").asString("")),
                        Boolean.toString(Records.isSham(plan)),
                        value(stimulus, "late_ms"),
                        targetLitMs,
                        tidy(lit.xUm()) + "," + tidy(lit.yUm()) + "," + tidy(lit.zUm()))
                + ending);
    }

    /** Drops the digits that only binary arithmetic has made. */
    static double tidy(double value) {
        return Math.round(value * 1e6) / 1e6;
    }

    private static String values(JsonNode record, String... fields) {
        return Stream.of(fields).map(field -> value(record, field)).collect(Collectors.joining(","));
    }

    private static String value(JsonNode record, String field) {
        return record.hasNonNull(field) ? record.get(field).asString() : "";
    }
}

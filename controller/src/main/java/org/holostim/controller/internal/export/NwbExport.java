package org.holostim.controller.internal.export;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.holostim.controller.internal.export.Hdf5.Datatype;
import org.holostim.controller.journal.CsvExport;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.journal.Line;
import org.holostim.controller.journal.Records;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.PulseTrain;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.clock.RigClock;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Writes a journal as core NWB 2.7, in fixed memory. docs/export.md has the layout. */
public final class NwbExport implements JournalReader.Stimuli {
    private static final String MODULE = "/processing/photostimulation";
    private static final String RIG = "/general/devices/photostimulation_rig";
    private static final DateTimeFormatter DATES =
            DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSSSSxxx", Locale.ROOT);

    /** Beyond this many different targets, one that comes again may get a second row. */
    private static final int MOST_REMEMBERED = 200_000;

    private record Cell(String label, double xUm, double yUm, double zUm, double diameterUm) {}

    /** @param reply that of a scan, which has its baselines */
    private record Row(Played played, double startSeconds, JsonNode reply, String trace) {}

    private final Hdf5 file;
    private final Path journal;
    private final CsvExport.Selection selection;
    private final Details details;
    private final Consumer<String> notes;
    private final NwbTable<Cell> cells;
    private final NwbTable<Row> stimuli;
    private final NwbTable<Row> scans;
    private final Map<Cell, Long> rowsOfCells = new HashMap<>();
    private @Nullable Instant zero;
    private JsonNode header = Json.object();
    private long headerNanos;
    private @Nullable Row unanswered;
    private long traces;

    private NwbExport(Hdf5 file, Path journal, CsvExport.Selection selection, Details details, Consumer<String> notes) {
        this.file = file;
        this.journal = journal;
        this.selection = selection;
        this.details = details;
        this.notes = notes;
        List.of(
                        "/acquisition",
                        "/analysis",
                        "/general",
                        "/general/devices",
                        "/intervals",
                        "/processing",
                        "/stimulus",
                        "/stimulus/presentation",
                        "/stimulus/templates")
                .forEach(file::group);
        NwbTable.typed(file, "/", "core", "NWBFile");
        file.attribute("/", "nwb_version", Datatype.TEXT, "2.7.0");
        described(MODULE, "ProcessingModule", "The targets of two-photon stimulation and of scans.");
        cells = new NwbTable<Cell>(
                        file,
                        MODULE + "/targets",
                        "DynamicTable",
                        "Each target as it was asked for, from the centre of the focal plane, with the tissue at rest.")
                .column("label", Datatype.TEXT, "The user's name for it.", Cell::label)
                .column("x_um", Datatype.DOUBLE, "In micrometres.", Cell::xUm)
                .column("y_um", Datatype.DOUBLE, "In micrometres.", Cell::yUm)
                .column("z_um", Datatype.DOUBLE, "In micrometres.", Cell::zUm)
                .column(
                        "diameter_um",
                        Datatype.DOUBLE,
                        "Of a disc, in micrometres, and otherwise NaN.",
                        Cell::diameterUm);
        stimuli = stimulusTable();
        scans = intervals("/intervals/scans", "Each scan that recorded the targets' fluorescence.")
                .lists(
                        "f0_volts",
                        Datatype.FLOAT,
                        "Each target's baseline, or nothing if the journal lacks it.",
                        row -> row.reply().path("f0_volts").valueStream().map(JsonNode::asDouble))
                .column(
                        "trace",
                        Datatype.TEXT,
                        "The name of its series in acquisition, or empty if none was saved.",
                        Row::trace);
    }

    /** Throws a {@link Problem} if the selection has no light, since such a file would have no start. */
    public static void write(
            Path journal, CsvExport.Selection selection, Details details, Path out, Consumer<String> notes) {
        try (var file = new Hdf5(out)) {
            var export = new NwbExport(file, journal, selection, details, notes);
            JournalReader.stimuli(journal, export, notes);
            export.endScan(Json.object());
            if (export.zero == null) {
                throw new Problem("the journal has no stimulus or scan"
                        + (selection.equals(CsvExport.Selection.ALL) ? "" : " that fits the selection"));
            }
            List.of(export.cells, export.stimuli, export.scans).forEach(NwbTable::close);
        }
    }

    private void described(String path, String type, String description) {
        file.group(path);
        NwbTable.typed(file, path, "core", type);
        file.attribute(path, "description", Datatype.TEXT, description);
    }

    private NwbTable<Row> intervals(String path, String description) {
        return new NwbTable<Row>(file, path, "TimeIntervals", description)
                .column(
                        "start_time",
                        Datatype.DOUBLE,
                        "The first onset, in seconds. If it was interrupted, the time of its plan.",
                        Row::startSeconds)
                .column(
                        "stop_time",
                        Datatype.DOUBLE,
                        "The end of the last pulse, in seconds, or NaN if it was interrupted.",
                        row -> row.startSeconds()
                                + row.played().outcome().path("span_ms").asDouble(Double.NaN) / 1000)
                .column(
                        "session",
                        Datatype.TEXT,
                        "The run of the controller.",
                        row -> row.played().session())
                .column(
                        "command_id",
                        Datatype.TEXT,
                        "The id of its command.",
                        row -> row.played().commandId())
                .column(
                        "outcome",
                        Datatype.TEXT,
                        "complete, cut if it was ended early, or interrupted if a crash left that unknown.",
                        row -> row.played().ending())
                .column(
                        "imaging_frame",
                        Datatype.INTEGER,
                        "The microscope's frame at the first onset, or -1.",
                        row -> row.played().outcome().path("imaging_frame").asLong(-1))
                .rowsOf(
                        cells,
                        "targets",
                        "Its targets.",
                        row -> row.played().targets().map(this::rowOf))
                .lists(
                        "power_per_roi",
                        Datatype.FLOAT,
                        "What each target got while it was lit, in watts, by the controller's model.",
                        row -> watts(row, "expected_mw"))
                .lists(
                        "asked_power_per_roi",
                        Datatype.FLOAT,
                        "What was asked for each, in watts. For a sham it is that of the real trial.",
                        row -> watts(row, "power_mw"));
    }

    private NwbTable<Row> stimulusTable() {
        NwbTable<Row> table = intervals(
                        "/intervals/photostimulation", "Each trial of two-photon stimulation, shams included.")
                .column(
                        "step",
                        Datatype.INTEGER,
                        "Its place in its command, from 0.",
                        row -> row.played().step())
                .column(
                        "label",
                        Datatype.TEXT,
                        "The user's name for the trial.",
                        row -> row.played().label())
                .column(
                        "sham",
                        Datatype.FLAG,
                        "True for a catch trial, in which the laser stayed at 0 V.",
                        row -> row.played().isSham())
                .column(
                        "engine",
                        Datatype.TEXT,
                        "slm, galvo or aod.",
                        row -> row.played().engine())
                .column(
                        "pattern",
                        Datatype.TEXT,
                        "point, disc or picture, or spiral if the galvos swept it.",
                        row -> row.played().pattern())
                .column(
                        "pulses",
                        Datatype.INTEGER,
                        "How many began, or -1 if that is not known.",
                        row -> row.played().outcome().path("pulses").asLong(-1))
                .column(
                        "pulse_width",
                        Datatype.DOUBLE,
                        "In seconds.",
                        row -> row.played().train().flashNanos() / 1e9)
                .column(
                        "frequency",
                        Datatype.DOUBLE,
                        "Of the pulses, in hertz, or NaN for one alone.",
                        row -> frequencyHz(row.played().train()))
                .column(
                        "late_ms",
                        Datatype.DOUBLE,
                        "Past its time or trigger, in milliseconds, or NaN outside a sequence.",
                        row -> row.played().outcome().path("late_ms").asDouble(Double.NaN))
                .lists(
                        "imaging_frames",
                        Datatype.INTEGER,
                        "The frame in which each pulse began.",
                        row -> row.played().frames().stream());
        planned(table, "/spiral/diameter_um", Double.NaN, "In micrometres, or NaN with no spiral.");
        planned(table, "/spiral/turns", Double.NaN, "In each pulse, or NaN with no spiral.");
        List.of("x_um", "y_um")
                .forEach(axis -> planned(
                        table, "/galvo_offset/" + axis, 0, "Where the galvos stood, in their own micrometres."));
        List.of("shift_x_um", "shift_y_um", "shift_z_um", "rotation_deg")
                .forEach(part -> planned(
                        table, "/transform/" + part, 0, "The tissue's motion, by which the targets were moved."));
        return table;
    }

    private static void planned(NwbTable<Row> table, String pointer, double absent, String description) {
        table.column(
                pointer.substring(1).replace('/', '_'),
                Datatype.DOUBLE,
                description,
                row -> row.played().plan().at(pointer).asDouble(absent));
    }

    private static double frequencyHz(PulseTrain train) {
        return train.pulses() > 1 ? train.sampleRateHz() / train.periodSamples() : Double.NaN;
    }

    private static Stream<Double> watts(Row row, String field) {
        return row.played().targets().map(target -> target.path(field).asDouble(Double.NaN) / 1000);
    }

    private long rowOf(JsonNode target) {
        if (rowsOfCells.size() == MOST_REMEMBERED) {
            rowsOfCells.clear();
        }
        return rowsOfCells.computeIfAbsent(
                new Cell(
                        target.path("label").asString(""),
                        target.path("x_um").asDouble(),
                        target.path("y_um").asDouble(),
                        target.path("z_um").asDouble(),
                        target.path("diameter_um").asDouble(Double.NaN)),
                cells::add);
    }

    @Override
    public void session(JsonNode newHeader, long nanos) {
        endScan(Json.object());
        header = newHeader;
        headerNanos = nanos;
    }

    @Override
    public void stimulus(String session, JsonNode plan, JsonNode outcome) {
        endScan(Json.object());
        if (selection.takes(session, plan, outcome)) {
            Instant began = Records.time(header, "time");
            zero = zero == null
                    ? describe(details.start()
                            .orElse(began.truncatedTo(ChronoUnit.MICROS).atOffset(ZoneOffset.UTC)))
                    : zero;
            // Within a session the monotonic clock counts, since the wall's may be set meanwhile.
            Duration since = Duration.between(
                    zero,
                    outcome.has("onset_ns")
                            ? began.plusNanos(outcome.get("onset_ns").asLong() - headerNanos)
                            : Records.onset(plan, outcome));
            var row = new Row(
                    new Played(session, plan, outcome), since.getSeconds() + since.getNano() / 1e9, Json.object(), "");
            if (row.played().isScan()) {
                unanswered = row;
            } else {
                stimuli.add(row);
            }
        }
    }

    @Override
    public void reply(Line line) {
        if (unanswered != null
                && line.json()
                        .at("/reply/id")
                        .asString("")
                        .equals(unanswered.played().commandId())
                && line.json().path("reply").has("trace_points")) {
            endScan(line.json().path("reply"));
        }
    }

    private void endScan(JsonNode reply) {
        if (unanswered != null) {
            Row scan = unanswered;
            unanswered = null;
            String name = "scan_%06d".formatted(traces + 1);
            boolean saved = reply.has("traces_file")
                    && ScanSeries.write(
                            file,
                            "/acquisition/" + name,
                            journal,
                            reply.get("traces_file").asString(),
                            scan.startSeconds(),
                            notes);
            traces += saved ? 1 : 0;
            scans.add(new Row(scan.played(), scan.startSeconds(), reply, saved ? name : ""));
        }
    }

    /** Writes what the details and the first session's rig say, and returns the zero of the file's times. */
    private Instant describe(OffsetDateTime start) {
        file.dataset(
                "/identifier",
                Datatype.TEXT,
                details.identifier().orElseGet(() -> UUID.randomUUID().toString()));
        file.dataset("/session_description", Datatype.TEXT, details.description());
        file.dataset("/session_start_time", Datatype.DATE, DATES.format(start));
        file.dataset("/timestamps_reference_time", Datatype.DATE, DATES.format(start));
        file.dataset(
                "/file_create_date",
                Datatype.DATE,
                List.of(DATES.format(RigClock.system().wallTime().atOffset(ZoneOffset.UTC))));
        details.general().forEach((key, value) -> file.dataset("/general/" + key, Datatype.TEXT, value));
        if (!details.subject().isEmpty()) {
            file.group("/general/subject");
            NwbTable.typed(file, "/general/subject", "core", "Subject");
            details.subject().forEach((key, value) -> file.dataset("/general/subject/" + key, Datatype.TEXT, value));
        }
        described(RIG, "Device", "A rig controlled by holostim, with these settings: " + Json.text(header.path("rig")));
        details.location().ifPresent(location -> {
            String site = "/general/optogenetics/site";
            file.group("/general/optogenetics");
            file.group(site);
            NwbTable.typed(file, site, "core", "OptogeneticStimulusSite");
            file.dataset(
                    site + "/description",
                    Datatype.TEXT,
                    "Two-photon stimulation. intervals/photostimulation has each trial's targets.");
            file.dataset(site + "/location", Datatype.TEXT, location);
            file.dataset(
                    site + "/excitation_lambda",
                    Datatype.FLOAT,
                    header.at("/rig/optics/wavelength_nm").asDouble(Double.NaN));
            file.link(site + "/device", RIG);
        });
        return start.toInstant();
    }
}

package org.holostim.controller.cli;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.holostim.controller.internal.export.BadFrames;
import org.holostim.controller.internal.export.Details;
import org.holostim.controller.internal.export.NwbExport;
import org.holostim.controller.internal.export.TrialTable;
import org.holostim.controller.journal.CsvExport;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "export",
        description = "Print a journal as CSV, with one row for each target of each stimulus, or write it as NWB.")
final class ExportCommand extends Subcommand {
    @Parameters(paramLabel = "JOURNAL", description = "A journal folder, or one of its files.")
    private Path journal = Path.of("");

    @Option(
            names = "--out",
            paramLabel = "FILE.csv",
            description = "Write a file, marked as UTF-8 for spreadsheets. One that ends in .nwb is NWB.")
    private @Nullable Path file;

    @Option(
            names = "--session",
            paramLabel = "ID",
            description = "Only this session; the start of its id will do. May be repeated.")
    private List<String> sessions = new ArrayList<>();

    @Option(names = "--command", paramLabel = "ID", description = "Only this command. May be repeated.")
    private List<String> commands = new ArrayList<>();

    @Option(
            names = "--from",
            paramLabel = "TIME",
            description = "Only onsets from this time on, such as 2030-01-31T12:00Z.")
    private @Nullable String from;

    @Option(names = "--to", paramLabel = "TIME", description = "Only onsets before this time.")
    private @Nullable String to;

    @Option(names = "--pulses", description = "Write a row for each pulse on each target.")
    private boolean eachPulse;

    @Option(
            names = "--details",
            paramLabel = "FILE.toml",
            description = "The session and the subject, for NWB. examples/details.toml has every key.")
    private @Nullable Path details;

    @Option(
            names = "--trials",
            paramLabel = "FILE.csv",
            description = "Write a row for each trial, with its imaging frames.")
    private @Nullable Path trials;

    @Option(
            names = "--bad-frames",
            paramLabel = "FILE.npy",
            description = "Write the frames that had light, as Suite2p's bad_frames.npy.")
    private @Nullable Path badFrames;

    @Option(
            names = "--frame-rate-hz",
            paramLabel = "HZ",
            description = "Of the frame clock, for --bad-frames. Default: what the journal shows.")
    private @Nullable Double frameRateHz;

    @Option(
            names = "--planes",
            paramLabel = "N",
            description = "How many planes the movie has, for --bad-frames. Default: 1.")
    private int planes = 1;

    @Option(
            names = "--frames",
            paramLabel = "N",
            description = "How many frames each plane has, so that --bad-frames names none past the end.")
    private @Nullable Integer frames;

    private CsvExport.Selection selection() {
        Instant first = from == null ? Instant.MIN : time("--from", from);
        Instant end = to == null ? Instant.MAX : time("--to", to);
        if (!first.isBefore(end)) {
            throw wrongUsage("--from must be before --to");
        }
        return new CsvExport.Selection(sessions, commands, first, end, eachPulse);
    }

    /** A time without its zone could select another hour's stimuli without a word. */
    private Instant time(String flag, String text) {
        try {
            return OffsetDateTime.parse(text.strip().replace(' ', 'T')).toInstant();
        } catch (DateTimeParseException e) {
            throw wrongUsage(
                    flag + " must be a time with its zone, such as 2030-01-31T12:00Z or 2030-01-31T13:00+01:00, got "
                            + Json.quoted(text));
        }
    }

    @Override
    public Integer call() {
        CsvExport.Selection selection = selection();
        boolean nwb = file != null && Outputs.hasEnding(file, ".nwb");
        if (nwb != (details != null) || (nwb && eachPulse)) {
            throw wrongUsage(
                    details == null
                            ? "an NWB file needs --details FILE.toml, with at least a session_description"
                            : nwb ? "--pulses is for CSV" : "--details is for --out FILE.nwb");
        }
        requireOwnFiles();
        BadFrames.Movie movie = movie();
        if (file != null && details != null) {
            Details known = Details.read(details, this::note);
            replace(file, partial -> NwbExport.write(journal, selection, known, partial, this::note));
        } else if (file != null) {
            replace(file, partial -> writeCsv(partial, csv -> CsvExport.write(journal, selection, csv, this::note)));
        } else if (trials == null && badFrames == null) {
            CsvExport.write(journal, selection, new PrintWriter(new BufferedWriter(out())), this::note);
        }
        if (trials != null) {
            replace(trials, partial -> writeCsv(partial, csv -> TrialTable.write(journal, selection, csv, this::note)));
        }
        if (badFrames != null) {
            replace(badFrames, partial -> Files.write(partial, BadFrames.of(journal, selection, movie, this::note)));
        }
        return 0;
    }

    /** The endings keep a slip from replacing an input, or one output with another. */
    private void requireOwnFiles() {
        if ((trials != null && !Outputs.hasEnding(trials, ".csv"))
                || (badFrames != null && !Outputs.hasEnding(badFrames, ".npy"))) {
            throw wrongUsage("--trials must name a .csv file, and --bad-frames a .npy file");
        }
        List<Path> outputs = Stream.of(
                        Optional.ofNullable(file), Optional.ofNullable(trials), Optional.ofNullable(badFrames))
                .flatMap(Optional::stream)
                .map(path -> path.toAbsolutePath().normalize())
                .toList();
        if (Set.copyOf(outputs).size() < outputs.size()) {
            throw wrongUsage("give each output a file of its own");
        }
    }

    private BadFrames.Movie movie() {
        if (badFrames == null && (frameRateHz != null || frames != null || planes != 1)) {
            throw wrongUsage("--frame-rate-hz, --planes and --frames are for --bad-frames");
        }
        if (planes < 1
                || (frames != null && frames < 1)
                || (frameRateHz != null && !(frameRateHz > 0 && frameRateHz <= 100_000))) {
            throw wrongUsage("--planes and --frames must be 1 or more, and --frame-rate-hz above 0 and at most 100000");
        }
        return new BadFrames.Movie(
                frameRateHz == null ? OptionalDouble.empty() : OptionalDouble.of(frameRateHz),
                planes,
                frames == null ? OptionalInt.empty() : OptionalInt.of(frames));
    }

    private interface Writing {
        void to(Path partial) throws IOException;
    }

    /** It is written aside first, so that a damaged journal does not cost an earlier export. */
    private void replace(Path target, Writing writing) {
        if (Files.isRegularFile(target) && Files.exists(journal) && JournalReader.isJournal(target)) {
            throw new Problem("--out would overwrite the journal file " + target);
        }
        Path partial = Path.of(target + ".partial");
        try {
            try {
                writing.to(partial);
                Files.move(partial, target, StandardCopyOption.REPLACE_EXISTING);
            } finally {
                Files.deleteIfExists(partial);
            }
        } catch (IOException e) {
            throw Problem.with("cannot write " + target, e);
        }
    }

    private static void writeCsv(Path partial, Consumer<PrintWriter> rows) throws IOException {
        try (var csv = new PrintWriter(Files.newBufferedWriter(partial))) {
            csv.write('\uFEFF');
            rows.accept(csv);
            if (csv.checkError()) {
                throw new IOException("the disk may be full");
            }
        }
    }
}

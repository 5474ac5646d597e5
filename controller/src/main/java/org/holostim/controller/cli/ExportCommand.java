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
import org.holostim.controller.journal.CsvExport;
import org.holostim.controller.journal.JournalReader;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "export", description = "Print a journal as CSV, with one row for each target of each stimulus.")
final class ExportCommand extends Subcommand {
    @Parameters(paramLabel = "JOURNAL", description = "A journal folder, or one of its files.")
    private Path journal = Path.of("");

    @Option(names = "--out", paramLabel = "FILE.csv", description = "Write a file, marked as UTF-8 for spreadsheets.")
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
        if (file == null) {
            CsvExport.write(journal, selection, new PrintWriter(new BufferedWriter(out())), this::note);
            return 0;
        }
        if (Files.isRegularFile(file) && Files.exists(journal) && JournalReader.isJournal(file)) {
            throw new Problem("--out would overwrite the journal file " + file);
        }
        // Written aside first, so that a damaged journal does not cost an earlier export.
        Path partial = Path.of(file + ".partial");
        try {
            try {
                writeCsv(partial, selection);
                Files.move(partial, file, StandardCopyOption.REPLACE_EXISTING);
            } finally {
                Files.deleteIfExists(partial);
            }
        } catch (IOException e) {
            throw Problem.with("cannot write " + file, e);
        }
        return 0;
    }

    private void writeCsv(Path partial, CsvExport.Selection selection) throws IOException {
        try (var csv = new PrintWriter(Files.newBufferedWriter(partial))) {
            csv.write('\uFEFF');
            CsvExport.write(journal, selection, csv, this::note);
            if (csv.checkError()) {
                throw new IOException("the disk may be full");
            }
        }
    }
}

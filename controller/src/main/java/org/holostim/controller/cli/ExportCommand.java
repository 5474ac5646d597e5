package org.holostim.controller.cli;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.holostim.controller.journal.CsvExport;
import org.holostim.controller.journal.JournalReader;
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

    @Override
    public Integer call() {
        if (file == null) {
            CsvExport.write(journal, new PrintWriter(new BufferedWriter(out())), this::note);
            return 0;
        }
        if (Files.isRegularFile(file) && Files.exists(journal) && JournalReader.isJournal(file)) {
            throw new Problem("--out would overwrite the journal file " + file);
        }
        // Written aside first, so that a damaged journal does not cost an earlier export.
        Path partial = Path.of(file + ".partial");
        try {
            try {
                writeCsv(partial);
                Files.move(partial, file, StandardCopyOption.REPLACE_EXISTING);
            } finally {
                Files.deleteIfExists(partial);
            }
        } catch (IOException e) {
            throw Problem.with("cannot write " + file, e);
        }
        return 0;
    }

    private void writeCsv(Path to) throws IOException {
        try (var csv = new PrintWriter(Files.newBufferedWriter(to))) {
            csv.write('\uFEFF');
            CsvExport.write(journal, csv, this::note);
            if (csv.checkError()) {
                throw new IOException("the disk may be full");
            }
        }
    }
}

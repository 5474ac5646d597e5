package org.holostim.twin.session;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.rig.TissueSpec;
import org.holostim.twin.check.Evidence;
import org.holostim.twin.check.TraceWatch;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.MappingIterator;
import tools.jackson.dataformat.csv.CsvMapper;
import tools.jackson.dataformat.csv.CsvReadFeature;

/** Reads the traces that a scan left beside its journal. */
final class TracesFile {
    /** A journal from elsewhere must not name any other file. */
    private static final Pattern NAME = Pattern.compile("scans/[\\d-]+-traces\\.csv");

    private TracesFile() {}

    /** Empty if the scan saved none, or they were not copied with the journal. */
    static Optional<Evidence.Traces> read(Path journalFile, String name, Supplier<JsonNode> plan) {
        if (!NAME.matcher(name).matches() || !Files.isRegularFile(journalFile.resolveSibling(name))) {
            return Optional.empty();
        }
        Path file = journalFile.resolveSibling(name);
        var traces = new TraceWatch(plan.get(), TissueSpec.NONE);
        try (MappingIterator<String[]> rows = new CsvMapper()
                .readerFor(String[].class)
                .with(CsvReadFeature.WRAP_AS_ARRAY)
                .readValues(file.toFile())) {
            for (boolean header = true; rows.hasNextValue(); header = false) {
                String[] row = rows.nextValue();
                // A crash may have left the last row short.
                if (!header && row.length == 1 + traces.cellCount()) {
                    traces.add(Double.parseDouble(row[0]), cell -> Double.parseDouble(row[1 + cell]));
                }
            }
        } catch (JacksonException | NumberFormatException e) {
            throw new Problem(file + " is damaged: " + e.getMessage(), e);
        }
        return Optional.of(traces.soFar());
    }
}

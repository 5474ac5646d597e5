package org.holostim.controller.internal.export;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.holostim.controller.internal.export.Hdf5.Datatype;
import org.holostim.controller.problem.Problem;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.dataformat.csv.CsvMapper;

/** Copies a scan's saved traces into an NWB file, as a series with a column for each target. */
final class ScanSeries {
    private static final CsvMapper CSV = new CsvMapper();

    /** Many scans are short, and each takes at least one chunk. */
    private static final int VALUES_IN_CHUNK = 1024;

    private ScanSeries() {}

    /** Returns whether there was anything to copy. A file that is gone gets a note, and a damaged one is a {@link Problem}. */
    static boolean write(
            Hdf5 file, String path, Path journal, String name, double startSeconds, Consumer<String> notes) {
        Path folder =
                Files.isDirectory(journal) ? journal : journal.toAbsolutePath().resolveSibling("");
        Path traces = folder.resolve("scans").resolve(name.substring(name.lastIndexOf('/') + 1));
        if (!Files.isRegularFile(traces)) {
            notes.accept(traces + " is gone, so that scan has no trace");
            return false;
        }
        try (JsonParser rows = CSV.createParser(traces)) {
            int cells = row(rows).size() - 1;
            List<String> row = row(rows);
            if (row.isEmpty()) {
                return false;
            }
            file.group(path);
            NwbTable.typed(file, path, "core", "TimeSeries");
            file.attribute(
                    path,
                    "description",
                    Datatype.TEXT,
                    "The change in fluorescence over its baseline, for each target of a row of intervals/scans.");
            int rowsInChunk = Math.max(1, VALUES_IN_CHUNK / cells);
            try (Hdf5.Growing data = file.growing(path + "/data", Datatype.FLOAT, cells, rowsInChunk);
                    Hdf5.Growing times = file.growing(path + "/timestamps", Datatype.DOUBLE, 0, rowsInChunk)) {
                // A crash may have cut the last row short.
                for (; row.size() == cells + 1; row = row(rows)) {
                    times.add(startSeconds + Double.parseDouble(row.getFirst()) / 1000);
                    row.stream().skip(1).map(Float::valueOf).forEachOrdered(data::add);
                }
            }
            file.attribute(path + "/data", "unit", Datatype.TEXT, "dF/F");
            Map.of("conversion", 1, "offset", 0, "resolution", -1)
                    .forEach((key, value) -> file.attribute(path + "/data", key, Datatype.FLOAT, value));
            file.attribute(path + "/timestamps", "unit", Datatype.TEXT, "seconds");
            file.attribute(path + "/timestamps", "interval", Datatype.INTEGER, 1);
            return true;
        } catch (JacksonException | NumberFormatException | ArithmeticException e) {
            throw new Problem(traces + " is damaged; move it away to export without it", e);
        }
    }

    /** It is empty at the end. */
    private static List<String> row(JsonParser rows) {
        List<String> cells = new ArrayList<>();
        for (JsonToken token = rows.nextToken();
                token != null && (token != JsonToken.END_ARRAY || cells.isEmpty());
                token = rows.nextToken()) {
            if (token.isScalarValue()) {
                cells.add(rows.getString());
            }
        }
        return cells;
    }
}

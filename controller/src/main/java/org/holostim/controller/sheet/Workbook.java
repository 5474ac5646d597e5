package org.holostim.controller.sheet;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.holostim.controller.formats.internal.Decoding;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;

/** Excel's .xlsx. A cell is its stored value, however it is shown, and no formula is worked out. */
final class Workbook {
    private static final int MAX_UNPACKED_MEGABYTES = 64;
    private static final int MAX_ENTRIES = 2000;
    private static final int MAX_CELLS = 2_000_000;

    private final Path file;
    private final Predicate<List<String>> isHeader;
    private final Consumer<String> notes;
    private int cellCount;

    private Workbook(Path file, Predicate<List<String>> isHeader, Consumer<String> notes) {
        this.file = file;
        this.isHeader = isHeader;
        this.notes = notes;
    }

    static Sheet read(
            byte[] zip,
            Path file,
            Predicate<List<String>> isHeader,
            Function<List<String>, String> choice,
            Consumer<String> notes) {
        return Decoding.guarded("is a workbook that is damaged or not read here; save it as CSV", () -> {
            requireWithinLimits(zip);
            try (var book = new ReadableWorkbook(new ByteArrayInputStream(zip))) {
                return new Workbook(file, isHeader, notes).choose(book, choice);
            }
        });
    }

    /** The sizes that a zip states may be false, so its entries are unpacked and counted. The library checks no sums. */
    private static void requireWithinLimits(byte[] zip) throws IOException {
        try (ZipFile entries = ZipFile.builder()
                .setSeekableByteChannel(new SeekableInMemoryByteChannel(zip))
                .get()) {
            long bytes = 0;
            int count = 0;
            byte[] buffer = new byte[1 << 16];
            for (ZipArchiveEntry entry : Collections.list(entries.getEntries())) {
                if (++count > MAX_ENTRIES
                        || (entry.getMethod() != ZipEntry.DEFLATED && entry.getMethod() != ZipEntry.STORED)) {
                    throw new IOException(
                            "it has more than " + MAX_ENTRIES + " parts, or one that Deflate did not pack");
                }
                try (var in = new CheckedInputStream(entries.getInputStream(entry), new CRC32())) {
                    for (int read = in.read(buffer); read >= 0; read = in.read(buffer)) {
                        bytes += read;
                        if (bytes > MAX_UNPACKED_MEGABYTES << 20) {
                            throw new Decoding.Refused("unpacks to more than the limit of " + MAX_UNPACKED_MEGABYTES
                                    + " MB; save the targets' worksheet alone");
                        }
                    }
                    if (in.getChecksum().getValue() != entry.getCrc()) {
                        throw new IOException("a part has the wrong checksum");
                    }
                }
            }
        }
    }

    private Sheet choose(ReadableWorkbook book, Function<List<String>, String> choice) throws IOException {
        Map<String, org.dhatim.fastexcel.reader.Sheet> tables = new LinkedHashMap<>();
        for (var worksheet : book.getSheets().toList()) {
            if (worksheet.getVisibility() == SheetVisibility.VISIBLE) {
                try (Stream<Row> rows = worksheet.openStream()) {
                    header(rows.iterator(), worksheet.getName())
                            .ifPresent(_ -> tables.put(worksheet.getName(), worksheet));
                }
            }
        }
        String name = choice.apply(List.copyOf(tables.keySet()));
        try (Stream<Row> rows = requireNonNull(tables.get(name)).openStream()) {
            return Subheadings.takenFrom(table(rows.iterator(), name), isHeader);
        }
    }

    private Optional<Sheet.Row> header(Iterator<Row> rows, String worksheet) {
        for (int n = 0; n < DelimitedSheet.MAX_LINES_ABOVE_HEADER && rows.hasNext(); n++) {
            Sheet.Row row = text(rows.next(), worksheet, Sheet.MAX_COLUMNS);
            if (isHeader.test(row.cells().stream().map(Sheet::name).toList())) {
                return Optional.of(row);
            }
        }
        return Optional.empty();
    }

    private Sheet table(Iterator<Row> rows, String worksheet) {
        Sheet.Row found = header(rows, worksheet).orElseThrow();
        List<Sheet.Row> body = new ArrayList<>();
        int hidden = 0;
        while (rows.hasNext()) {
            Row stored = rows.next();
            Sheet.Row row = text(stored, worksheet, found.cells().size());
            if (!row.isBlank() && !row.cells().equals(found.cells())) {
                body.add(row);
                hidden += stored.isHidden() ? 1 : 0;
            }
            if (body.size() > Sheet.MAX_ROWS) {
                throw new Problem(file + " has more than the limit of " + Sheet.MAX_ROWS + " rows");
            }
        }
        if (hidden > 0) {
            notes.accept("has " + hidden
                    + " row(s) that are hidden or filtered out, which are read too; delete them to leave them out");
        }
        // A table may start anywhere, and a blank first heading would otherwise stand for row numbers.
        int margin = (int) IntStream.range(0, found.cells().size())
                .takeWhile(column -> found.cell(column).isEmpty()
                        && body.stream().allMatch(row -> row.cell(column).isEmpty()))
                .count();
        UnaryOperator<Sheet.Row> trimmed = row ->
                new Sheet.Row(row.place(), row.cells().stream().skip(margin).toList());
        return new Sheet(file, trimmed.apply(found), body.stream().map(trimmed).toList());
    }

    private Sheet.Row text(Row row, String worksheet, int columns) {
        cellCount += 1 + row.getCellCount();
        if (cellCount > MAX_CELLS) {
            throw new Decoding.Refused(
                    "has more than the limit of " + MAX_CELLS + " cells; save the targets' worksheet alone");
        }
        return new Sheet.Row(
                "row " + row.getRowNum() + " of " + Json.quoted(worksheet),
                IntStream.range(0, Math.min(columns, row.getCellCount()))
                        .mapToObj(column ->
                                row.getOptionalCell(column).map(Workbook::text).orElse(""))
                        .toList());
    }

    /** Programs other than Excel may save a formula without its value, which must not pass for a gap. One with "" in it may have given that. */
    private static String text(Cell cell) {
        String stored = Objects.requireNonNullElse(cell.getRawValue(), "");
        if (cell.getType() == CellType.BOOLEAN) {
            return stored.equals("1") ? "TRUE" : "FALSE";
        }
        return cell.getType() == CellType.FORMULA
                        && cell.getValue() == null
                        && !cell.getFormula().contains("\"\"")
                ? "a formula with no saved value"
                : stored;
    }
}

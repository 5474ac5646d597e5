package org.holostim.controller.journal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Collectors;
import org.holostim.controller.internal.npy.NpyHeader;
import org.holostim.controller.scan.Traces;
import org.holostim.controller.sheet.Cells;
import tools.jackson.databind.node.ObjectNode;

/** A scan's traces as CSV and its acquisition matrix as NumPy's format. Any method may throw an UncheckedIOException. */
public final class ScanFiles implements Traces.Sink, AutoCloseable {

    private final String tracesName;
    private final String matrixName;
    private final FileChannel matrix;
    private final Writer traces;
    private final double pointMs;
    private final ByteBuffer bytes;
    private final int rows;
    private long columns;

    /** Makes two new files in the folder scans, whose names begin with {@code name}. */
    ScanFiles(Path journal, String name, List<String> labels, int rows, double pointMs) throws IOException {
        this.pointMs = pointMs;
        tracesName = "scans/" + name + "-traces.csv";
        matrixName = "scans/" + name + "-matrix.npy";
        this.rows = rows;
        bytes = ByteBuffer.allocate(Math.max(1 << 16, Float.BYTES * rows)).order(ByteOrder.LITTLE_ENDIAN);
        Files.createDirectories(journal.resolve("scans"));
        traces = Files.newBufferedWriter(journal.resolve(tracesName), StandardOpenOption.CREATE_NEW);
        try {
            matrix = FileChannel.open(
                    journal.resolve(matrixName), StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
        } catch (IOException e) {
            traces.close();
            throw e;
        }
        traces.write(labels.stream().map(Cells::text).collect(Collectors.joining(",", "time_ms,", "\n")));
    }

    /** Names them from the journal's folder. */
    public ObjectNode describe(ObjectNode reply) {
        return reply.put("traces_file", tracesName).put("matrix_file", matrixName);
    }

    @Override
    public void column(float[] volts) {
        if (bytes.remaining() < Float.BYTES * rows) {
            writeColumns();
        }
        for (float value : volts) {
            bytes.putFloat(value);
        }
        columns++;
    }

    private void writeColumns() {
        long position = NpyHeader.BYTES + columns * Float.BYTES * rows - bytes.position();
        write(bytes.flip(), position);
        bytes.clear();
    }

    @Override
    public void point(long index, float[] dff) {
        var line = new StringBuilder().append(Math.round(1e4 * (index + 0.5) * pointMs) / 1e4);
        for (float value : dff) {
            line.append(',').append(Math.round(1e4 * value) / 1e4);
        }
        try {
            traces.append(line).append('\n');
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** After this, both files are whole as far as they go, even if the process dies. */
    public void flush() {
        writeColumns();
        write(NpyHeader.of("<f4", true, "(" + rows + ", " + columns + ")"), 0);
        try {
            traces.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void write(ByteBuffer from, long position) {
        try {
            while (from.hasRemaining()) {
                matrix.write(from, position + from.position());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        try (matrix;
                traces) {
            flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

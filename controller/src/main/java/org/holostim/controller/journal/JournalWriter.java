package org.holostim.controller.journal;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.TreeMap;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.clock.RigClock;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Writes one session into a journal folder, in numbered files. */
public final class JournalWriter implements Journal, AutoCloseable {
    public static final long FILE_BYTES = 64 << 20;

    /** How much may wait in memory while the disk is full. */
    private static final long MAX_WAITING_BYTES = 32 << 20;

    private static final long MAX_OVERRUN_BYTES = 4L << 30;

    private final Path folder;
    private final long fileBytes;
    private final long reserveBytes;
    private final RigClock clock;
    private final ObjectNode header;

    /** Records that are not in the file yet, by the position that they will have. */
    private final TreeMap<Long, byte[]> waiting = new TreeMap<>();

    private volatile @Nullable FileChannel channel;
    private volatile @Nullable String failure;
    private volatile int fileNumber;
    private @Nullable FileStore store;
    private int part;
    private long seq;
    private long writtenBytes;
    private long appendedBytes;
    private long repliesKept;
    private long lostRecords;
    private int openPlans;

    /**
     * @param header the session's own fields, which every file's header repeats
     * @param repliesKept how many replies the folder's earlier sessions kept
     */
    JournalWriter(Path folder, int lastFileNumber, long fileBytes, RigClock clock, ObjectNode header, long repliesKept)
            throws IOException {
        this.folder = folder;
        this.fileBytes = fileBytes;
        this.clock = clock;
        this.header = header;
        reserveBytes = Math.round(1e6 * header.at("/rig/journal/reserve_mb").asDouble(0));
        this.repliesKept = repliesKept;
        fileNumber = lastFileNumber;
        beginFile(clock.nowNanos());
        sync();
        if (failure != null) {
            throw new IOException(failure);
        }
    }

    private void beginFile(long nanos) throws IOException {
        FileChannel old = channel;
        if (old != null) {
            old.force(false);
        }
        channel = FileChannel.open(
                folder.resolve(JournalReader.fileName(fileNumber + 1)),
                StandardOpenOption.CREATE_NEW,
                StandardOpenOption.WRITE);
        int next = fileNumber + 1;
        fileNumber = next;
        writtenBytes = 0;
        appendedBytes = 0;
        ObjectNode body = Json.object()
                .put("format", JournalReader.FORMAT)
                .put("part", ++part)
                .put(
                        "time",
                        clock.wallTime().minusNanos(clock.nowNanos() - nanos).toString())
                .put("replies_before", repliesKept);
        enqueue(Kind.HEADER, nanos, body.setAll(header));
        Durably.syncNames(folder);
        if (old != null) {
            old.close();
        }
    }

    @Override
    public long append(Kind kind, long nanos, ObjectNode body) {
        // A new file waits for the disk to take the old one, which under light could outlast the shutter's watchdog.
        if (failure == null && appendedBytes >= fileBytes + (openPlans > 0 ? MAX_OVERRUN_BYTES : 0)) {
            try {
                beginFile(nanos);
            } catch (IOException e) {
                failure = Problem.reason(e);
            }
        }
        openPlans += kind == Kind.PLAN ? 1 : kind == Kind.STIMULUS && openPlans > 0 ? -1 : 0;
        if (appendedBytes - writtenBytes > MAX_WAITING_BYTES) {
            lostRecords++;
            return NOWHERE;
        }
        repliesKept += kind == Kind.REPLY && body.has("digest") && !body.has("minor") ? 1 : 0;
        return enqueue(
                kind,
                nanos,
                lostRecords == 0
                        ? body
                        : Json.object().put("records_lost_before", lostRecords).setAll(body));
    }

    private long enqueue(Kind kind, long nanos, ObjectNode body) {
        byte[] line = Line.encode(seq++, nanos, kind, body);
        long position = Line.position(fileNumber, appendedBytes);
        waiting.put(position, line);
        appendedBytes += line.length;
        lostRecords = 0;
        if (failure == null) {
            writeWaiting();
        }
        return position;
    }

    /** A record that was written in part is written again from its start, so the file never holds a broken one twice. */
    private void writeWaiting() {
        try {
            while (!waiting.isEmpty()) {
                ByteBuffer line = ByteBuffer.wrap(waiting.firstEntry().getValue());
                while (line.hasRemaining()) {
                    requireNonNull(channel).write(line, writtenBytes + line.position());
                }
                writtenBytes += line.capacity();
                waiting.pollFirstEntry();
            }
        } catch (IOException e) {
            failure = Problem.reason(e);
        }
    }

    @Override
    public Optional<JsonNode> read(long position) {
        byte[] line = waiting.get(position);
        if (line != null) {
            return Optional.of(
                    Line.decode(Arrays.copyOf(line, line.length - 1), position).json());
        }
        return position == NOWHERE
                ? Optional.empty()
                : JournalReader.recordAt(
                        folder.resolve(JournalReader.fileName(Line.fileNumber(position))), Line.offset(position));
    }

    @Override
    public void sync() {
        FileChannel current = requireNonNull(channel);
        try {
            current.force(false);
        } catch (IOException e) {
            // A file that has just been rotated out was synced before it was closed.
            if (!(e instanceof ClosedChannelException) || current.equals(channel)) {
                failure = Problem.reason(e);
            }
        }
    }

    @Override
    public Optional<String> failure() {
        return Optional.ofNullable(failure).map(reason -> "cannot write the journal in " + folder + ": " + reason);
    }

    @Override
    public Optional<ScanFiles> beginScan(long command, List<String> labels, int rows, double pointMs)
            throws IOException {
        return Optional.of(new ScanFiles(
                folder, String.format(Locale.ROOT, "%06d-%06d", fileNumber, command), labels, rows, pointMs));
    }

    @Override
    public Optional<Space> space() {
        try {
            store = store == null ? Files.getFileStore(folder) : store;
            return store.getTotalSpace() == 0
                    ? Optional.empty()
                    : Optional.of(new Space(store.getUsableSpace(), reserveBytes));
        } catch (IOException e) {
            // A disk that has gone shows at the next write.
            return Optional.empty();
        }
    }

    /** The files before this one will not be written to again. Safe from any thread. */
    int fileNumber() {
        return fileNumber;
    }

    @Override
    public void retry() {
        failure = null;
        writeWaiting();
    }

    @Override
    public void close() throws IOException {
        retry();
        sync();
        requireNonNull(channel).close();
    }
}

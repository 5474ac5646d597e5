package org.holostim.controller.journal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.LockSupport;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.rig.Limits;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Compresses each closed file of a journal and saves its ids, slowly enough to leave the processor to the stimuli. */
final class Archiver implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Archiver.class);

    /** Older versions cannot read an archive, so the files that they wrote are left as they are. */
    private static final int FIRST_COMPRESSED_FORMAT = 3;

    /** A smaller file stays readable in any editor. */
    private static final long LEAST_BYTES = 1 << 20;

    private static final long POLL_NANOS = 1_000_000_000;
    private static final long WORK_NANOS = 1_000_000;
    private static final int REST_PER_WORK = 4;

    private final Path folder;
    private final JournalWriter writer;
    private final Limits limits;
    private final boolean compress;
    private final RigClock clock;
    private final Thread thread;
    private volatile boolean closed;
    private long workingSinceNanos;

    Archiver(Path folder, JournalWriter writer, Limits limits, boolean compress, RigClock clock) {
        this.folder = folder;
        this.writer = writer;
        this.limits = limits;
        this.compress = compress;
        this.clock = clock;
        thread = Thread.ofPlatform().daemon().name("archiver").unstarted(this::run);
    }

    Archiver start() {
        thread.start();
        return this;
    }

    private void run() {
        int first = writer.fileNumber();
        for (int tidied = 0; !closed; LockSupport.parkNanos(POLL_NANOS)) {
            int open = writer.fileNumber();
            if (open > tidied) {
                tidied = open;
                try {
                    // The start has just saved the ids of the files before its first.
                    tidy(open, open > first);
                } catch (CancellationException e) {
                    return;
                } catch (IOException | RuntimeException e) {
                    LOG.warn("Cannot compress the journal's closed files, which stay as they are: {}", e.getMessage());
                }
            }
        }
    }

    /** Takes the files before the one that is open. */
    void tidy(int open, boolean saveIds) throws IOException {
        workingSinceNanos = clock.nowNanos();
        List<Path> files = JournalReader.files(folder).stream()
                .filter(file -> JournalReader.number(file) < open)
                .toList();
        if (saveIds) {
            new Recovery(folder, files, limits, clock.wallTime(), this::pause).saveCheckpoint(folder);
        }
        for (Path file : compress ? files : List.<Path>of()) {
            // Its archive takes room until the file goes, and must not be what fills the disk.
            if (!Archive.isArchive(file)
                    && Files.size(file) >= LEAST_BYTES
                    && isOfThisVersion(file)
                    && Files.getFileStore(folder).getUsableSpace() > Files.size(file)) {
                Archive.compress(file, this::pause);
            }
        }
    }

    private static boolean isOfThisVersion(Path file) {
        return JournalReader.recordAt(file, 0)
                .filter(header -> header.path("format").asInt() >= FIRST_COMPRESSED_FORMAT)
                .isPresent();
    }

    private void pause() {
        long workedNanos = clock.nowNanos() - workingSinceNanos;
        if (workedNanos >= WORK_NANOS && !closed) {
            LockSupport.parkNanos(Math.min(POLL_NANOS, REST_PER_WORK * workedNanos));
            workingSinceNanos = clock.nowNanos();
        }
        if (closed) {
            throw new CancellationException();
        }
    }

    /** A file that is half done is left for the next start. */
    @Override
    public void close() {
        closed = true;
        LockSupport.unpark(thread);
        try {
            var _ = thread.join(Duration.ofNanos(POLL_NANOS));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}

package org.holostim.controller.journal;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.UUID;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.rig.Limits;
import tools.jackson.databind.node.ObjectNode;

/** A journal folder that this controller alone may write to. The lock ends with the process, however that ends. */
public final class JournalFolder implements AutoCloseable {
    /** A session that has begun. */
    public record Session(String id, JournalWriter writer, Inheritance inheritance) {}

    private final Path folder;
    private final FileChannel lock;

    private JournalFolder(Path folder, FileChannel lock) {
        this.folder = folder;
        this.lock = lock;
    }

    public static JournalFolder lock(Path folder) {
        try {
            Files.createDirectories(folder);
            FileChannel lock =
                    FileChannel.open(folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (!tryLock(lock)) {
                lock.close();
                throw new Problem("another controller is using the journal in " + folder);
            }
            return new JournalFolder(folder, lock);
        } catch (IOException e) {
            throw Problem.with("cannot use " + folder + " for the journal", e);
        }
    }

    private static boolean tryLock(FileChannel lock) throws IOException {
        try {
            return lock.tryLock() != null;
        } catch (OverlappingFileLockException e) {
            return false;
        }
    }

    /** Reads what earlier sessions left, and starts a new file. Old files are never written to again. */
    public Session begin(Limits limits, ObjectNode rigSettings, RigClock clock, long fileBytes) {
        List<Path> files = JournalReader.files(folder);
        long nowNanos = clock.nowNanos();
        Recovery recovery;
        try {
            recovery = new Recovery(folder, files, limits, clock.wallTime(), () -> {});
        } catch (Problem e) {
            throw new Problem(
                    e.getMessage() + "; move that file out of the folder to start without the ids and dose in it", e);
        }
        Inheritance inheritance = recovery.inheritance(nowNanos);
        String id = UUID.randomUUID().toString();
        ObjectNode header = Json.object().put("session", id).put("dose_at_ns", nowNanos);
        header.set("dose", Records.dose(inheritance.dose()));
        header.set("rig", rigSettings);
        try {
            recovery.saveCheckpoint(folder);
            int last = files.isEmpty() ? 0 : JournalReader.number(files.getLast());
            return new Session(
                    id, new JournalWriter(folder, last, fileBytes, clock, header, recovery.repliesKept()), inheritance);
        } catch (IOException e) {
            throw Problem.with("cannot write the journal in " + folder, e);
        }
    }

    /** Compresses closed files and saves their ids on a thread of its own, until the result is closed. */
    public AutoCloseable keepTidy(Session session, Limits limits, boolean compress, RigClock clock) {
        return new Archiver(folder, session.writer(), limits, compress, clock).start();
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }
}

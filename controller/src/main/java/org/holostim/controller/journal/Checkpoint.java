package org.holostim.controller.journal;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import org.holostim.controller.problem.Problem;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The ids of a folder's older files, saved so that a start need not read those files. It is only a copy, so one that is missing,
 * damaged or from another journal is passed over.
 *
 * @param fromFile the first file that must still be read
 * @param lastFile the last file whose ids it has
 * @param session the session of that file, by which the journal is known again
 */
record Checkpoint(Ledger ledger, int fromFile, int lastFile, String session) {
    private static final Logger LOG = LoggerFactory.getLogger(Checkpoint.class);
    private static final String NAME = "ids.cache";
    private static final int VERSION = 1;

    void save(Path folder) {
        try {
            Durably.write(folder.resolve(NAME), this::write);
        } catch (IOException e) {
            LOG.warn("Cannot save {}, so the next start will be slower: {}", folder.resolve(NAME), Problem.reason(e));
        }
    }

    private void write(Path file) throws IOException {
        var crc = new CRC32();
        try (var out = new DataOutputStream(
                new CheckedOutputStream(new BufferedOutputStream(Files.newOutputStream(file)), crc))) {
            out.writeInt(VERSION);
            out.writeInt(fromFile);
            out.writeInt(lastFile);
            out.writeUTF(session);
            ledger.write(out);
            out.writeLong(crc.getValue());
        }
    }

    static Optional<Checkpoint> load(Path folder) {
        Path file = folder.resolve(NAME);
        var crc = new CRC32();
        try (var in =
                new DataInputStream(new CheckedInputStream(new BufferedInputStream(Files.newInputStream(file)), crc))) {
            if (in.readInt() != VERSION) {
                return Optional.empty();
            }
            int fromFile = in.readInt();
            int lastFile = in.readInt();
            String session = in.readUTF();
            Ledger ledger = Ledger.read(in);
            if (crc.getValue() != in.readLong()) {
                throw new IOException("its checksum is wrong");
            }
            return JournalReader.recordAt(folder.resolve(JournalReader.fileName(lastFile)), 0)
                    .filter(header -> header.path("session").asString("").equals(session))
                    .map(_ -> new Checkpoint(ledger, fromFile, lastFile, session));
        } catch (NoSuchFileException e) {
            return Optional.empty();
        } catch (IOException e) {
            LOG.warn("{} cannot be used, so the ids are read from the journal's files: {}", file, Problem.reason(e));
            return Optional.empty();
        }
    }
}

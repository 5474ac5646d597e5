package org.holostim.controller.journal;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/** Writes files so that a crash or a power cut leaves either the old one or the whole new one. */
final class Durably {
    /** Writes a file's content. */
    interface Content {
        void write(Path partial) throws IOException;
    }

    private Durably() {}

    static void write(Path file, Content content) throws IOException {
        Path partial = file.resolveSibling(file.getFileName() + ".partial");
        try {
            content.write(partial);
            try (FileChannel written = FileChannel.open(partial, StandardOpenOption.WRITE)) {
                written.force(true);
            }
            Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
            syncNames(file.toAbsolutePath().resolveSibling(""));
        } finally {
            Files.deleteIfExists(partial);
        }
    }

    /** Without this, a power cut can lose a new file's name although its content was synced. */
    static void syncNames(Path folder) {
        try (FileChannel entries = FileChannel.open(folder)) {
            entries.force(true);
        } catch (IOException e) {
            // Windows cannot open a folder, and its file system journals names by itself.
        }
    }
}

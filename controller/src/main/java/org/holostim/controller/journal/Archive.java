package org.holostim.controller.journal;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import org.tukaani.xz.BasicArrayCache;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.SeekableFileInputStream;
import org.tukaani.xz.SeekableXZInputStream;
import org.tukaani.xz.XZ;
import org.tukaani.xz.XZOutputStream;

/** A journal file compressed as xz, in blocks, so that a record can be read without all that is before it. */
final class Archive {
    static final String ENDING = ".xz";

    /** The deciding thread may have to unpack one block for a stored reply, which takes a few milliseconds. */
    private static final int BLOCK_BYTES = 256 << 10;

    private static final int PIECE_BYTES = 8 << 10;

    /** The faster presets, and gzip, leave over a quarter of a journal whose coordinates have all their digits. */
    private static final int PRESET = 4;

    /** This is enough for a file that a user has compressed with any of xz's presets. */
    private static final int MOST_MEMORY_KB = 100 << 10;

    private Archive() {}

    static boolean isArchive(Path file) {
        return file.toString().endsWith(ENDING);
    }

    /** Opens a file at an offset in its content. A plain file may have been compressed since it was listed. */
    static InputStream open(Path file, long offset) throws IOException {
        if (isArchive(file)) {
            return unpack(file, offset);
        }
        try {
            return Channels.newInputStream(FileChannel.open(file).position(offset));
        } catch (NoSuchFileException e) {
            Path compressed = Path.of(file + ENDING);
            if (!Files.exists(compressed)) {
                throw e;
            }
            return unpack(compressed, offset);
        }
    }

    private static SeekableXZInputStream unpack(Path archive, long offset) throws IOException {
        var bytes = new SeekableFileInputStream(archive.toFile());
        try {
            var content = new SeekableXZInputStream(bytes, MOST_MEMORY_KB, BasicArrayCache.getInstance());
            content.seek(offset);
            return content;
        } catch (IOException e) {
            bytes.close();
            throw e;
        }
    }

    /** The size of a file's content, or 0 if it cannot be read. */
    static long contentBytes(Path file) {
        if (!isArchive(file)) {
            return file.toFile().length();
        }
        try (SeekableXZInputStream content = unpack(file, 0)) {
            return content.length();
        } catch (IOException e) {
            return 0;
        }
    }

    /**
     * Puts an archive in a closed file's place, once that has been read back and found the same.
     *
     * @param pause is called after about each millisecond of work
     */
    static void compress(Path plain, Runnable pause) throws IOException {
        Durably.write(Path.of(plain + ENDING), partial -> {
            pack(plain, partial, pause);
            requireSame(plain, partial, pause);
        });
        Files.delete(plain);
    }

    private static void pack(Path plain, Path archive, Runnable pause) throws IOException {
        var options = new LZMA2Options(PRESET);
        options.setDictSize(BLOCK_BYTES);
        // Text has no alignment for the coder to use.
        options.setPb(0);
        try (InputStream in = Files.newInputStream(plain);
                OutputStream bytes = new BufferedOutputStream(Files.newOutputStream(archive));
                var out = new XZOutputStream(bytes, options, XZ.CHECK_CRC32, BasicArrayCache.getInstance())) {
            long packed = 0;
            for (byte[] piece = in.readNBytes(PIECE_BYTES); piece.length > 0; piece = in.readNBytes(PIECE_BYTES)) {
                out.write(piece);
                packed += piece.length;
                if (packed % BLOCK_BYTES == 0) {
                    out.endBlock();
                }
                pause.run();
            }
        }
    }

    private static void requireSame(Path plain, Path archive, Runnable pause) throws IOException {
        try (InputStream original = Files.newInputStream(plain);
                InputStream copy = unpack(archive, 0)) {
            byte[] piece;
            do {
                piece = original.readNBytes(PIECE_BYTES);
                if (!Arrays.equals(piece, copy.readNBytes(PIECE_BYTES))) {
                    throw new IOException("its compressed copy reads differently");
                }
                pause.run();
            } while (piece.length > 0);
        }
    }
}

package org.holostim.controller.journal;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.CRC32;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPInputStream;

/**
 * A journal file in gzip, as one member for each block, so that a record can be read without all that is before it. Each member's
 * header has an extra field with its own size and that of its block. Any gzip tool reads such a file, and this reads any gzip file.
 */
final class Archive {
    static final String ENDING = ".gz";

    private static final int BLOCK_BYTES = 512 << 10;

    /** These are gzip's magic, its flag for an extra field, no time, and then the field "HS" of eight bytes. */
    private static final byte[] HEAD = {0x1f, (byte) 0x8b, 8, 4, 0, 0, 0, 0, 0, (byte) 0xff, 12, 0, 'H', 'S', 8, 0};

    private static final int HEADER_BYTES = HEAD.length + 2 * Integer.BYTES;
    private static final int TRAILER_BYTES = 2 * Integer.BYTES;

    /** Where a member begins, in the file and in its content. */
    private record Place(long fileOffset, long contentOffset) {}

    private Archive() {}

    static boolean isArchive(Path file) {
        return file.toString().endsWith(ENDING);
    }

    /** Opens a file at an offset in its content. A plain file may have been compressed since it was listed. */
    static InputStream open(Path file, long offset) throws IOException {
        Path compressed = Path.of(file + ENDING);
        FileChannel channel;
        try {
            channel = FileChannel.open(file);
        } catch (NoSuchFileException e) {
            if (isArchive(file) || !Files.exists(compressed)) {
                throw e;
            }
            return open(compressed, offset);
        }
        try {
            if (!isArchive(file)) {
                return Channels.newInputStream(channel.position(offset));
            }
            Place member = seek(channel, offset);
            var content = new GZIPInputStream(Channels.newInputStream(channel.position(member.fileOffset())), 1 << 16);
            content.skipNBytes(offset - member.contentOffset());
            return content;
        } catch (IOException e) {
            channel.close();
            throw e;
        }
    }

    private static Place seek(FileChannel channel, long offset) throws IOException {
        var at = new Place(0, 0);
        ByteBuffer header = ByteBuffer.allocate(HEADER_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        while (channel.read(header.clear(), at.fileOffset()) == HEADER_BYTES
                && Arrays.equals(header.array(), 0, HEAD.length, HEAD, 0, HEAD.length)
                && header.getInt(HEAD.length) > 0
                && at.contentOffset() + header.getInt(HEAD.length + Integer.BYTES) <= offset) {
            at = new Place(
                    at.fileOffset() + header.getInt(HEAD.length),
                    at.contentOffset() + header.getInt(HEAD.length + Integer.BYTES));
        }
        return at;
    }

    /** The size of a file's content, or 0 if it cannot be read. That of another tool's archive is known only up to 4 GB. */
    static long contentBytes(Path file) {
        if (!isArchive(file)) {
            return file.toFile().length();
        }
        try (FileChannel channel = FileChannel.open(file)) {
            long own = seek(channel, Long.MAX_VALUE).contentOffset();
            ByteBuffer size = ByteBuffer.allocate(Integer.BYTES).order(ByteOrder.LITTLE_ENDIAN);
            channel.read(size, Math.max(0, channel.size() - Integer.BYTES));
            return own > 0 ? own : Integer.toUnsignedLong(size.getInt(0));
        } catch (IOException e) {
            return 0;
        }
    }

    /**
     * Puts an archive in a closed file's place, once that has been read back and found the same.
     *
     * @param pause is called after each block
     */
    static void compress(Path plain, Runnable pause) throws IOException {
        Durably.write(Path.of(plain + ENDING), partial -> {
            try (InputStream in = Files.newInputStream(plain);
                    OutputStream out = Files.newOutputStream(partial)) {
                for (byte[] block = in.readNBytes(BLOCK_BYTES); block.length > 0; block = in.readNBytes(BLOCK_BYTES)) {
                    out.write(member(block));
                    pause.run();
                }
            }
            requireSame(plain, partial, pause);
        });
        Files.delete(plain);
    }

    private static byte[] member(byte[] block) throws IOException {
        var deflated = new ByteArrayOutputStream();
        try (var deflater = new Deflater(Deflater.DEFAULT_COMPRESSION, true);
                var out = new DeflaterOutputStream(deflated, deflater)) {
            out.write(block);
        }
        var crc = new CRC32();
        crc.update(block);
        int bytes = HEADER_BYTES + deflated.size() + TRAILER_BYTES;
        return ByteBuffer.allocate(bytes)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(HEAD)
                .putInt(bytes)
                .putInt(block.length)
                .put(deflated.toByteArray())
                .putInt((int) crc.getValue())
                .putInt(block.length)
                .array();
    }

    private static void requireSame(Path plain, Path archive, Runnable pause) throws IOException {
        try (InputStream original = Files.newInputStream(plain);
                InputStream bytes = Files.newInputStream(archive);
                var copy = new GZIPInputStream(bytes, 1 << 16)) {
            byte[] block;
            do {
                block = original.readNBytes(BLOCK_BYTES);
                if (!Arrays.equals(block, copy.readNBytes(BLOCK_BYTES))) {
                    throw new IOException("its compressed copy reads differently");
                }
                pause.run();
            } while (block.length > 0);
        }
    }
}

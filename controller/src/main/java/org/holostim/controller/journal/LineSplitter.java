package org.holostim.controller.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;

/** Cuts a file into lines of bytes, and knows where each begins. */
final class LineSplitter implements AutoCloseable {
    /** Room for the largest command with every character escaped. */
    private static final int MAX_LINE_BYTES = 64 << 20;

    private static final byte[] BYTE_ORDER_MARK = "\uFEFF".getBytes(UTF_8);

    private final InputStream content;
    private final ByteBuffer buffer =
            ByteBuffer.allocate(1 << 17).order(ByteOrder.nativeOrder()).limit(0);
    private long lineOffset;
    private long nextOffset;
    private boolean terminated;

    LineSplitter(Path file, long offset) throws IOException {
        content = Archive.open(file, offset);
        nextOffset = offset;
    }

    /** The next line without its ending, or empty at the end of the file. */
    Optional<byte[]> next() throws IOException {
        ByteArrayOutputStream line = new ByteArrayOutputStream(0);
        lineOffset = nextOffset;
        terminated = false;
        while (!terminated && (buffer.hasRemaining() || fill())) {
            int end = lineFeed();
            terminated = end < buffer.limit();
            if (terminated && line.size() == 0) {
                byte[] whole = Arrays.copyOfRange(buffer.array(), buffer.position(), end);
                buffer.position(end + 1);
                nextOffset += whole.length + 1;
                return Optional.of(trimmed(whole));
            }
            line.write(buffer.array(), buffer.position(), end - buffer.position());
            buffer.position(terminated ? end + 1 : end);
            if (line.size() > MAX_LINE_BYTES) {
                throw new IOException("a line is longer than any record can be");
            }
        }
        nextOffset += line.size() + (terminated ? 1 : 0);
        return terminated || line.size() > 0 ? Optional.of(trimmed(line.toByteArray())) : Optional.empty();
    }

    /** The next one in the buffer, or its limit. Eight bytes are tested at once, by the borrow that only a zero byte makes. */
    private int lineFeed() {
        int at = buffer.position();
        for (; at + Long.BYTES <= buffer.limit(); at += Long.BYTES) {
            long word = buffer.getLong(at) ^ 0x0A0A0A0A0A0A0A0AL;
            if (((word - 0x0101010101010101L) & ~word & 0x8080808080808080L) != 0) {
                break;
            }
        }
        while (at < buffer.limit() && buffer.get(at) != '\n') {
            at++;
        }
        return at;
    }

    /** A journal that went through a Windows editor or git has gained these. */
    private static byte[] trimmed(byte[] line) {
        int mark = BYTE_ORDER_MARK.length;
        int from = line.length >= mark && Arrays.equals(line, 0, mark, BYTE_ORDER_MARK, 0, mark) ? mark : 0;
        int to = line.length;
        while (to > from && (line[to - 1] == '\r' || line[to - 1] == ' ' || line[to - 1] == '\t')) {
            to--;
        }
        return to - from == line.length ? line : Arrays.copyOfRange(line, from, to);
    }

    private boolean fill() throws IOException {
        int read = content.read(buffer.array());
        buffer.position(0).limit(Math.max(0, read));
        return read > 0;
    }

    long offset() {
        return lineOffset;
    }

    /** Whether the last line ended in a line feed. */
    boolean wasTerminated() {
        return terminated;
    }

    @Override
    public void close() throws IOException {
        content.close();
    }
}

package org.holostim.controller.formats.internal;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import org.holostim.controller.problem.Problem;
import us.hebi.matlab.mat.format.BufferAllocator;

/**
 * Room for the arrays of one MATLAB file, which the library unpacks whole. A dense array of footprints is larger than
 * the heap, so what does not fit there goes to a temporary file.
 */
final class Mat5Buffers implements BufferAllocator, AutoCloseable {
    private static final int MAX_MEGABYTES = 1024;
    private static final int MAX_HEAP_MEGABYTES = 96;

    /** Below this an array stays in the heap, because a process has only so many mappings. */
    private static final int MIN_MAPPED_BYTES = 1 << 16;

    private final Arena arena = Arena.ofConfined();
    private long allBytes;
    private long heapBytes;

    @Override
    public ByteBuffer allocate(int bytes) {
        allBytes += Integer.toUnsignedLong(bytes);
        if (allBytes > (long) MAX_MEGABYTES << 20 || heapBytes > (2L * MAX_HEAP_MEGABYTES) << 20) {
            throw new Decoding.Refused("unpacks to more than the limit of " + MAX_MEGABYTES + " MB, or of "
                    + 2 * MAX_HEAP_MEGABYTES + " MB in small arrays; save the cells alone, or with -v7.3");
        }
        if (bytes < MIN_MAPPED_BYTES || heapBytes + bytes <= MAX_HEAP_MEGABYTES << 20) {
            heapBytes += bytes;
            return ByteBuffer.allocate(bytes);
        }
        try (FileChannel scratch = FileChannel.open(
                Files.createTempFile("holostim", ".array"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE)) {
            return scratch.map(FileChannel.MapMode.READ_WRITE, 0, bytes, arena).asByteBuffer();
        } catch (IOException e) {
            throw Problem.with("cannot unpack a large MATLAB array into the temporary folder", e);
        }
    }

    /** All are released together. */
    @Override
    public void release(ByteBuffer buffer) {}

    @Override
    public void close() {
        arena.close();
    }
}

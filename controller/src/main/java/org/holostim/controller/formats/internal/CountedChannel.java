package org.holostim.controller.formats.internal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;

/** A file that allows only so many reads in one step, so that addresses which lead round in a ring end in a refusal. */
final class CountedChannel implements SeekableByteChannel {
    private static final int MAX_READS = 300_000;
    private static final int PAGE_BYTES = 1 << 14;

    private final FileChannel file;
    private final ByteBuffer page = ByteBuffer.allocate(PAGE_BYTES).limit(0);
    private long pageStart;
    private long position;
    private int reads;

    CountedChannel(FileChannel file) {
        this.file = file;
    }

    void startStep() {
        reads = 0;
    }

    @Override
    public int read(ByteBuffer into) throws IOException {
        if (++reads > MAX_READS) {
            throw new Decoding.Refused(
                    "has a group or an index that takes more than the limit of " + MAX_READS + " reads");
        }
        int count = into.remaining() > PAGE_BYTES ? file.read(into, position) : readFromPage(into);
        position += Math.max(0, count);
        return count;
    }

    /** The library asks for a few bytes at a time, and a call to the system for each would take most of the time. */
    private int readFromPage(ByteBuffer into) throws IOException {
        if (position < pageStart || position + into.remaining() > pageStart + page.limit()) {
            pageStart = position;
            file.read(page.clear(), position);
            page.flip();
        }
        int offset = (int) (position - pageStart);
        int count = Math.min(into.remaining(), page.limit() - offset);
        into.put(page.slice(offset, count));
        return page.limit() == 0 ? -1 : count;
    }

    @Override
    public long position() {
        return position;
    }

    @Override
    public SeekableByteChannel position(long newPosition) {
        position = newPosition;
        return this;
    }

    @Override
    public long size() throws IOException {
        return file.size();
    }

    @Override
    public int write(ByteBuffer from) {
        throw new NonWritableChannelException();
    }

    @Override
    public SeekableByteChannel truncate(long size) {
        throw new NonWritableChannelException();
    }

    @Override
    public boolean isOpen() {
        return file.isOpen();
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}

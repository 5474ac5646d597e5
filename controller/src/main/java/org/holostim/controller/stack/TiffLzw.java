package org.holostim.controller.stack;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import org.apache.commons.compress.compressors.lzw.LZWInputStream;

/** TIFF's dialect of LZW, whose codes grow one entry early. The image library keeps its own decoder private. */
final class TiffLzw extends LZWInputStream {
    private static final int CLEAR = 256;
    private static final int END = 257;
    private static final int MAX_CODE_BITS = 12;

    TiffLzw(InputStream packed) {
        super(packed, ByteOrder.BIG_ENDIAN);
        initializeTables(MAX_CODE_BITS);
        setTableSize(END + 1);
    }

    @Override
    protected int addEntry(int previousCode, byte character) {
        int entry = addEntry(previousCode, character, 1 << MAX_CODE_BITS);
        if (getTableSize() == (1 << getCodeSize()) - 1 && getCodeSize() < MAX_CODE_BITS) {
            incrementCodeSize();
        }
        return entry;
    }

    @Override
    protected int decompressNextSymbol() throws IOException {
        int code = readNextCode();
        while (code == CLEAR) {
            setTableSize(END + 1);
            resetCodeSize();
            resetPreviousCode();
            code = readNextCode();
        }
        if (code < 0 || code == END) {
            return -1;
        }
        if (code > getTableSize()) {
            throw new IOException("an LZW code is not in the table");
        }
        boolean unfinished = code == getTableSize();
        if (unfinished) {
            addRepeatOfPreviousCode();
        }
        return expandCodeToOutputStack(code, unfinished);
    }
}

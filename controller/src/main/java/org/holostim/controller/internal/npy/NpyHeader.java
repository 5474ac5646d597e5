package org.holostim.controller.internal.npy;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Makes the header of a NumPy file. Its size is fixed, so it can be written again when the shape has grown. */
public final class NpyHeader {
    public static final int BYTES = 128;

    /** The magic word, the version and the length come before the text. */
    private static final int LEAD_BYTES = 10;

    private NpyHeader() {}

    /** Takes the type and the shape as Python spells them. */
    public static ByteBuffer of(String type, boolean columnsFirst, String shape) {
        String text = "{'descr': '%s', 'fortran_order': %s, 'shape': %s, }"
                .formatted(type, columnsFirst ? "True" : "False", shape);
        return ByteBuffer.allocate(BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put((byte) 0x93)
                .put("NUMPY".getBytes(UTF_8))
                .put((byte) 1)
                .put((byte) 0)
                .putShort((short) (BYTES - LEAD_BYTES))
                .put((text + " ".repeat(BYTES - LEAD_BYTES - 1 - text.length()) + "\n").getBytes(UTF_8))
                .flip();
    }
}

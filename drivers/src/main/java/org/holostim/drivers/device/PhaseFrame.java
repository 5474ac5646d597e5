package org.holostim.drivers.device;

import java.util.HexFormat;
import java.util.zip.CRC32C;
import org.holostim.drivers.rig.SlmSpec;

/** One SLM image, row by row, in which grey level g stands for the phase 2π·g/256. Made once and then reused. */
public final class PhaseFrame {
    private final int widthPx;
    private final int heightPx;
    private final byte[] grey;

    public PhaseFrame(int widthPx, int heightPx) {
        this.widthPx = widthPx;
        this.heightPx = heightPx;
        this.grey = new byte[Math.multiplyExact(widthPx, heightPx)];
    }

    public static PhaseFrame blank(SlmSpec slm) {
        return new PhaseFrame(slm.widthPx(), slm.heightPx());
    }

    public int widthPx() {
        return widthPx;
    }

    public int heightPx() {
        return heightPx;
    }

    /** The pixels themselves, not a copy. */
    public byte[] grey() {
        return grey;
    }

    public int greyAt(int column, int row) {
        return Byte.toUnsignedInt(grey[row * widthPx + column]);
    }

    public void requireSize(int wantedWidthPx, int wantedHeightPx) {
        if (widthPx != wantedWidthPx || heightPx != wantedHeightPx) {
            throw new IllegalArgumentException("need a frame of %d x %d pixels, got %d x %d"
                    .formatted(wantedWidthPx, wantedHeightPx, widthPx, heightPx));
        }
    }

    public void copyFrom(PhaseFrame other) {
        other.requireSize(widthPx, heightPx);
        System.arraycopy(other.grey, 0, grey, 0, grey.length);
    }

    /** The pixels' CRC-32C, as eight hexadecimal digits. */
    public String checksum() {
        var crc = new CRC32C();
        crc.update(grey);
        return HexFormat.of().toHexDigits((int) crc.getValue());
    }
}

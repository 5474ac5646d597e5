package org.holostim.drivers.slm;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.SlmSpec;
import org.jspecify.annotations.Nullable;

/** A calibrated frame in native memory, which is allocated once. One thread uses it at a time. */
public final class NativeFrame implements AutoCloseable {
    private static final int PAGE_BYTES = 4096;

    /** Small enough to stay in the processor's first cache between the sum and the copy. */
    private static final int BAND_BYTES = 16_384;

    private final SlmSpec slm;
    private final Arena arena = Arena.ofShared();
    private final MemorySegment pixels;
    private final byte @Nullable [] correction;
    private final byte @Nullable [] drives;
    private final byte[] band = new byte[BAND_BYTES];
    private final byte[] addend = new byte[BAND_BYTES];

    /** Applies both parts of the calibration, so its table must drive no more than 8 bits. */
    public NativeFrame(SlmSpec slm, Calibration calibration) {
        this.slm = slm;
        calibration.correction().ifPresent(frame -> frame.requireSize(slm.widthPx(), slm.heightPx()));
        correction = calibration.correction().map(PhaseFrame::grey).orElse(null);
        drives = calibration.lut().map(NativeFrame::bytes).orElse(null);
        pixels = arena.allocate((long) slm.widthPx() * slm.heightPx(), PAGE_BYTES);
    }

    private static byte[] bytes(Lut lut) {
        lut.requireAtMost(255, "an 8-bit screen");
        byte[] table = new byte[Lut.LEVELS];
        for (int grey = 0; grey < table.length; grey++) {
            table[grey] = lut.drives().get(grey).byteValue();
        }
        return table;
    }

    public MemorySegment pixels() {
        return pixels;
    }

    public void load(PhaseFrame frame) {
        if (frame.widthPx() != slm.widthPx() || frame.heightPx() != slm.heightPx()) {
            throw new DeviceException(
                    "the SLM cannot show a frame of " + frame.widthPx() + " x " + frame.heightPx() + " pixels");
        }
        byte[] grey = frame.grey();
        if (correction == null && drives == null) {
            MemorySegment.copy(grey, 0, pixels, ValueLayout.JAVA_BYTE, 0, grey.length);
            return;
        }
        for (int first = 0; first < grey.length; first += BAND_BYTES) {
            int count = Math.min(BAND_BYTES, grey.length - first);
            System.arraycopy(grey, first, band, 0, count);
            if (correction != null) {
                System.arraycopy(correction, first, addend, 0, count);
                add(band, addend);
            }
            if (drives != null) {
                look(band, drives);
            }
            MemorySegment.copy(band, 0, pixels, ValueLayout.JAVA_BYTE, first, count);
        }
    }

    /** With one index for both arrays, the compiler makes vectors of this loop. */
    private static void add(byte[] sum, byte[] addend) {
        for (int i = 0; i < BAND_BYTES; i++) {
            sum[i] += addend[i];
        }
    }

    private static void look(byte[] grey, byte[] table) {
        for (int i = 0; i < BAND_BYTES; i++) {
            grey[i] = table[grey[i] & 0xFF];
        }
    }

    @Override
    public void close() {
        arena.close();
    }
}

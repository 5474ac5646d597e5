package org.holostim.drivers.ad9959;

import java.io.ByteArrayOutputStream;
import java.util.Collections;
import org.holostim.drivers.rig.DdsSpec;
import org.holostim.drivers.rig.DdsSpec.FallingRamp;

/** The bytes that go to the serial port: for each register, its address and then its value, most significant first. */
public final class Registers {
    private static final int CSR = 0x00;
    private static final int FR1 = 0x01;
    private static final int CFR = 0x03;
    private static final int CFTW0 = 0x04;
    private static final int ACR = 0x06;
    private static final int LSRR = 0x07;
    private static final int RDW = 0x08;
    private static final int FDW = 0x09;
    private static final int CW1 = 0x0A;

    private static final int FOUR_BIT_PORT = 0x06;
    private static final int ALL_CHANNELS = 0xF0;
    private static final int HIGH_VCO_RANGE = 1 << 23;
    private static final int FREQUENCY_SWEEP_AT_FULL_CURRENT = 0x804300;
    private static final int NO_DWELL = 1 << 15;
    private static final int AUTOCLEAR_SWEEP = 1 << 4;
    private static final int MULTIPLIER_ON = 1 << 12;
    private static final int STEP_EVERY_CYCLE = 0x0101;
    private static final long AT_ONCE = 0xFFFF_FFFFL;

    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream(96);

    private Registers() {}

    private Registers write(int address, long value, int width) {
        bytes.write(address);
        for (int shift = 8 * (width - 1); shift >= 0; shift -= 8) {
            bytes.write((int) (value >> shift));
        }
        return this;
    }

    /** After a reset the port takes one bit at a time, so this much has to go that way. */
    public static byte[] enterFourBitMode() {
        return new Registers().write(CSR, ALL_CHANNELS | FOUR_BIT_PORT, 1).bytes.toByteArray();
    }

    /** The clock, and what all points share. */
    public static byte[] setUp(DdsSpec dds) {
        int pll = dds.pllFactor() == 1 ? 0 : dds.pllFactor() << 18 | (dds.clockMhz() > 160 ? HIGH_VCO_RANGE : 0);
        int mode = dds.fallingRamp() == FallingRamp.MIRRORED ? NO_DWELL : AUTOCLEAR_SWEEP;
        return new Registers()
                .write(FR1, pll, 3)
                .write(CFR, FREQUENCY_SWEEP_AT_FULL_CURRENT | mode, 3)
                .write(LSRR, STEP_EVERY_CYCLE, 2)
                .bytes
                .toByteArray();
    }

    /** 17 bytes a channel with mirrored words and 22 with the hidden rise, and 4 more in all for an amplitude. */
    public static byte[] point(DdsPoint point, FallingRamp method, boolean withAmplitude) {
        var registers = new Registers();
        for (int channel = 0; channel < DdsPoint.CHANNELS; channel++) {
            // Every write to CSR has to repeat the port's mode.
            registers.write(CSR, 0x10 << channel | FOUR_BIT_PORT, 1);
            registers.sweep(point.channels().get(channel), method);
            if (withAmplitude && channel == 0) {
                registers.write(ACR, point.amplitude() == DdsPoint.FULL ? 0 : MULTIPLIER_ON | point.amplitude(), 3);
            }
        }
        return registers.bytes.toByteArray();
    }

    private void sweep(Sweep sweep, FallingRamp method) {
        boolean mirrored = method == FallingRamp.MIRRORED && sweep.falling();
        boolean hidden = method == FallingRamp.HIDDEN_RISE && sweep.falling();
        write(CFTW0, mirrored ? -sweep.highWord() : sweep.lowWord(), 4);
        write(CW1, mirrored ? -sweep.lowWord() : sweep.highWord(), 4);
        write(RDW, hidden ? AT_ONCE : sweep.stepWord(), 4);
        if (method == FallingRamp.HIDDEN_RISE) {
            write(FDW, hidden ? sweep.stepWord() : AT_ONCE, 4);
        }
    }

    public static int bytesInPoint(FallingRamp method, boolean withAmplitude) {
        var tone = new Sweep(1, 0, 0, false);
        return point(new DdsPoint(Collections.nCopies(DdsPoint.CHANNELS, tone), 1, 0), method, withAmplitude).length;
    }
}

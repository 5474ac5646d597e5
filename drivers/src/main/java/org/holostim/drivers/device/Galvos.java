package org.holostim.drivers.device;

/** The two scan mirrors, which move with the {@link Waveform} that the modulator plays. */
public interface Galvos {
    /** A command to both. */
    record Volts(double x, double y) {
        public static final Volts ZERO = new Volts(0, 0);
    }

    /** What they were last told, while no waveform plays. One that was cut leaves them where it was. */
    Volts held();
}

package org.holostim.drivers.device;

/** The analog inputs, which are sampled on the modulator's clock during a recorded {@link Waveform}. */
public interface Digitiser {
    /** Equally many samples of the photomultiplier and of the mirrors' position outputs, in volts. */
    @SuppressWarnings("ArrayRecordComponent") // Half a million samples a second, handed over once.
    record Block(double[] pmt, double[] x, double[] y) {
        public static Block of(int samples) {
            return new Block(new double[samples], new double[samples], new double[samples]);
        }

        public int samples() {
            return pmt.length;
        }
    }

    /**
     * Returns at once, with the next samples of the latest recorded waveform, or with none if no more have come in yet.
     *
     * @throws DeviceException if any were lost
     */
    Block read();
}

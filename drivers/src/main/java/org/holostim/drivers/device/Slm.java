package org.holostim.drivers.device;

import java.util.Optional;
import java.util.OptionalDouble;

/** A spatial light modulator. */
public interface Slm {
    /** How long the device took to get a frame, and then to flip to it. */
    record Timing(long writeNanos, long flipNanos) {}

    /**
     * Returns once the device has its own copy of the frame. The panel shows it by its next refresh, and the liquid
     * crystal then has to settle: light passing earlier forms a mix of both patterns.
     *
     * @throws DeviceException if the upload fails, after which the panel's content is unknown
     */
    void show(PhaseFrame frame);

    /** Returns at once, or throws a {@link DeviceException} if the panel may have lost its frame. */
    default void requireSound() {}

    /** Of the last frame. */
    default Optional<Timing> timing() {
        return Optional.empty();
    }

    /** Never throws. */
    default OptionalDouble temperatureC() {
        return OptionalDouble.empty();
    }
}

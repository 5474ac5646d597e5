package org.holostim.drivers.device;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.LongSupplier;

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

    /** Whether an edge from the modulator's {@link Waveform.Marks} can change its frame, as the next four methods need. */
    default boolean takesEdges() {
        return false;
    }

    /** Hands over the frame that the next edge shows. The flip before must have been confirmed. */
    default void load(PhaseFrame frame) {
        throw new DeviceException("this SLM takes no edges");
    }

    /** Puts one of {@code count} frames into the panel's memory, which may change what it shows. */
    default void store(int index, int count, PhaseFrame frame) {
        throw new DeviceException("this SLM holds no frames");
    }

    /** From now until the next {@link #show}, each edge shows the next stored frame, from the first and round again. */
    default void stepThrough(int count) {
        throw new DeviceException("this SLM holds no frames");
    }

    /**
     * Throws a {@link DeviceException} if the panel is known to have missed an edge or taken a stray one, since the last
     * {@link #load} or {@link #stepThrough}.
     *
     * @param least the edges that have been sent. A stored frame's must have had its refresh, and a loaded frame's is waited for
     * @param most those that can have been sent by the time that it is asked
     */
    default void requireFlips(long least, LongSupplier most) {}
}

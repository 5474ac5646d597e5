package org.holostim.drivers.device;

import java.util.List;
import java.util.OptionalLong;

/** The analog line that sets the laser's power. */
public interface Modulator {
    /** When a waveform begins. */
    enum Start {
        NOW,
        /** At the first edge on the trigger line from now on. */
        ON_TRIGGER
    }

    /**
     * The last waveform's progress.
     *
     * @param active whether it is still playing or waiting for its trigger
     * @param startNanos the rig clock's time at its first sample, if it has begun; kept after it ends or is cut
     */
    record Playback(boolean active, OptionalLong startNanos) {}

    /**
     * Hands the waveform to the device's own sample clock and returns at once.
     *
     * @throws DeviceException if it cannot, or another is still active
     */
    void play(Waveform waveform, Start start);

    Playback playback();

    /** Abandons any waveform, disarms the trigger and writes the dark level. Safe from any thread, at any time. */
    void cut();

    /** Does now what would delay a waveform that starts in this way. It changes no output, and does nothing while one plays. */
    default void prepare(Start start) {}

    /** How long it usually needs to get a waveform ready. {@link #playFrom} lets that pass during a wait that is needed anyway. */
    default long loadingNanos() {
        return 0;
    }

    /** Plays as {@link #play} does, with a start no sooner than a time, which is at most {@link #loadingNanos} from now. */
    default void playFrom(Waveform waveform, long notBeforeNanos) {
        play(waveform, Start.NOW);
    }

    /** Whether it can {@link #stream}. */
    default boolean streams() {
        return false;
    }

    /**
     * Begins to play waveforms one after another, with no sample between them. None may have a DDS or be recorded. A stream that is
     * not extended in time runs out, and is then dark and no longer active.
     *
     * @param last whether no more will follow
     */
    default void stream(List<Waveform> first, boolean last) {
        throw new DeviceException("this modulator plays one waveform at a time");
    }

    /** Adds to the stream, or returns false if that has run out. It may still run out before these, so ask what was played. */
    default boolean extend(List<Waveform> more, boolean last) {
        return false;
    }

    /** How many samples of the latest waveform or stream the device has played, if it counts them. */
    default OptionalLong playedSamples() {
        return OptionalLong.empty();
    }

    /** How many edges have come on the trigger line, if the device counts them. Only differences mean anything. */
    default OptionalLong triggerEdges() {
        return OptionalLong.empty();
    }
}

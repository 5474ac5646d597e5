package org.holostim.controller.protocol;

import java.util.OptionalDouble;

/**
 * One stimulus: a train of equal pulses through one hologram.
 *
 * @param path the prefix of its fields in messages: empty, or such as {@code steps[3].}
 * @param periodMs from one pulse's onset to the next
 * @param atMs its onset on a timed sequence's schedule; empty for as soon as it can
 */
public record Step(String path, Foci foci, double durationMs, int repeats, double periodMs, OptionalDouble atMs) {
    /** From the first pulse's onset to the last one's end. */
    public double spanMs() {
        return (repeats - 1) * periodMs + durationMs;
    }

    public String targetPath(int index) {
        return path + "targets[" + index + "]";
    }
}

package org.holostim.controller.protocol;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.hologram.Target;
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.SamplePoint;

/**
 * One stimulus: a train of equal pulses.
 *
 * @param path the prefix of its fields in messages: empty, or such as {@code steps[3].}
 * @param periodMs from one pulse's onset to the next
 * @param atMs its onset on a timed sequence's schedule; empty for as soon as it can
 * @param label the user's name for it, or empty
 * @param sham whether it is a catch trial, which does all that a real one does with the modulator at 0 V
 */
public record Step(
        String path,
        Foci foci,
        double durationMs,
        int repeats,
        double periodMs,
        OptionalDouble atMs,
        Engine engine,
        String label,
        boolean sham) {
    /** Makes a real step with no label. */
    public Step(
            String path,
            Foci foci,
            double durationMs,
            int repeats,
            double periodMs,
            OptionalDouble atMs,
            Engine engine) {
        this(path, foci, durationMs, repeats, periodMs, atMs, engine, "", false);
    }

    /** Through a hologram that stands still. */
    public Step(String path, Foci foci, double durationMs, int repeats, double periodMs, OptionalDouble atMs) {
        this(path, foci, durationMs, repeats, periodMs, atMs, new Engine.Slm(Optional.empty()));
    }

    /** From the first pulse's onset to the last one's end, without any time for the galvos to move. */
    public double spanMs() {
        return Math.max((repeats - 1) * periodMs + visits() * durationMs, flashes() * durationMs);
    }

    public Step mapped(UnaryOperator<SamplePoint> map) {
        return new Step(path, foci.mapped(map), durationMs, repeats, periodMs, atMs, engine, label, sham);
    }

    /** With the tissue. */
    public Step moved(Pose pose) {
        return pose.isAtRest() ? this : mapped(pose::moved);
    }

    private long visits() {
        return engine instanceof Engine.Galvo ? lit().length : 1;
    }

    /** How often the light comes on for the step's duration. */
    public long flashes() {
        return repeats * visits();
    }

    /** The indices of the targets that have power. */
    public int[] lit() {
        return IntStream.range(0, foci.targets().size())
                .filter(n -> foci.targets().get(n).isLit())
                .toArray();
    }

    public Target target(int index) {
        return foci.targets().get(index);
    }

    private int pointsPerTarget() {
        return engine instanceof Engine.Aod aod ? aod.pointsPerTarget() : 1;
    }

    /** Names the command's target, also for a point of its raster. */
    public String targetPath(int index) {
        return path + foci.field(index / pointsPerTarget());
    }

    /** One for each target of the command. */
    public Stream<String> labels() {
        return IntStream.iterate(0, n -> n < foci.targets().size(), n -> n + pointsPerTarget())
                .mapToObj(n -> target(n).label());
    }
}

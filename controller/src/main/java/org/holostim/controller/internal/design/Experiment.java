package org.holostim.controller.internal.design;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.files.RigText;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import tools.jackson.databind.node.ObjectNode;

/**
 * An experiment's file, read and checked for its form.
 *
 * @param cells all that the targets file has, since any of them may be a neighbour
 * @param chosen the indices of those that may be stimulated
 * @param pulses the fields that every step has, as the protocol spells them
 */
public record Experiment(
        List<Target> cells,
        List<Integer> chosen,
        Grouping grouping,
        List<Power> powers,
        ObjectNode pulses,
        Trials trials,
        Optional<Readout> readout,
        Spread spread,
        long seed) {
    enum Method {
        CLUSTERED,
        RANDOM
    }

    /**
     * @param given each group's cells by its name, or empty if the groups are to be made
     * @param count how many to make, or empty for as many as use each cell once
     */
    record Grouping(
            Map<String, List<Integer>> given, Method method, int size, OptionalInt count, boolean avoidsNeighbours) {}

    /** One level of a series. It is milliwatts for every cell, or a factor on each cell's own power. */
    record Power(double value, boolean isFactor) {
        double of(Target cell) {
            return isFactor ? value * cell.powerMw() : value;
        }

        String spelling() {
            return isFactor ? "x" + Json.plain(value) : Json.plain(value) + " mW";
        }
    }

    /**
     * @param trigger the sequence's fields if the microscope starts each trial, and otherwise empty
     * @param shortestMs from one trial's onset to the next
     */
    record Trials(
            int repeats,
            boolean shuffled,
            double catchShare,
            Optional<ObjectNode> trigger,
            double shortestMs,
            double longestMs,
            boolean zeroesFrames) {}

    /** A scan of each trial's cells before it and after it. */
    record Readout(double durationMs, double powerMw) {}

    /** The standard deviations of the chance that light for one place fires a cell at another. */
    record Spread(double acrossUm, double deepUm) {}

    /** Paths in it count from its own folder. Throws a {@link Problem} with the line at fault. */
    public static Experiment read(Path file, RigFile rig, Consumer<String> notes) {
        return RigText.read(file, top -> new ExperimentReader(top, file, rig, notes).read());
    }
}

package org.holostim.controller.plan;

import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.holostim.controller.galvo.Flight;
import org.holostim.controller.scan.Cycle;
import org.holostim.drivers.ad9959.DdsPoint;
import org.holostim.drivers.ad9959.Dwells;
import org.holostim.drivers.device.Track;
import tools.jackson.databind.node.ObjectNode;

/**
 * What the lines do in a step. The tracks are made only when the step is played, since a sequence may have thousands.
 *
 * @param flash the modulator's volts during each visit of a pulse
 * @param facts what the engine has to say, for the reply and the journal
 */
public record Drive(
        IntFunction<Track> flash,
        Optional<Supplier<Flight>> flight,
        Optional<Deflection> deflection,
        Optional<Readout> readout,
        ObjectNode facts) {
    /** The points that the AODs go round in each flash. */
    public record Deflection(Dwells dwells, List<DdsPoint> points, long rounds, long pinsPerSample) {}

    /** The cycle whose fluorescence is recorded, and how often it is scanned. */
    public record Readout(Cycle cycle, long cycles, double pointMs, double baselineMs) {}

    static Drive of(IntFunction<Track> flash, Optional<Supplier<Flight>> flight, ObjectNode facts) {
        return new Drive(flash, flight, Optional.empty(), Optional.empty(), facts);
    }
}

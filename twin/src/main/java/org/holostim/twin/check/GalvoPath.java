package org.holostim.twin.check;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.holostim.drivers.rig.SamplePoint;

/** Every place where the mirrors really were under light, to a twentieth of a micrometre, and the laser's most there. */
final class GalvoPath {
    private static final double GRID_UM = 0.05;

    /** The light shifted by so much in the sample, and so many times as strong as where it was measured. */
    record Move(SamplePoint by, double gain) {
        static final Move NONE = new Move(new SamplePoint(0, 0, 0), 1);

        static double furthestUm(List<Move> moves) {
            return moves.stream()
                    .mapToDouble(move -> move.by.distanceUm(NONE.by))
                    .max()
                    .orElse(0);
        }
    }

    private final Map<SamplePoint, Double> laserMw = new HashMap<>();

    void add(double xUm, double yUm, double mw) {
        laserMw.merge(
                new SamplePoint(GRID_UM * Math.rint(xUm / GRID_UM), GRID_UM * Math.rint(yUm / GRID_UM), 0),
                mw,
                Math::max);
    }

    /** Against the mirrors' shift and the laser's power at which the light was measured. {@code landing} takes such a shift into the sample. */
    List<Move> from(SamplePoint shift, double measuredMw, UnaryOperator<SamplePoint> landing) {
        SamplePoint origin = landing.apply(shift);
        return laserMw.entrySet().stream()
                .map(place -> new Move(
                        landing.apply(place.getKey()).plus(-origin.xUm(), -origin.yUm(), -origin.zUm()),
                        place.getValue() / measuredMw))
                .toList();
    }
}

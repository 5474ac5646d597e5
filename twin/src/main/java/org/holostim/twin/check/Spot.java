package org.holostim.twin.check;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.holostim.drivers.rig.SamplePoint;

/**
 * Light that the twin has measured at one place: a focus, or a grain of a shape.
 *
 * @param source what it is part of. Equal ones are added up in a keep-out volume
 */
record Spot(Source source, SamplePoint at, double mw) {
    /**
     * One target's light in one order of the pixel grid, or one stray focus.
     *
     * @param stray empty for light that was asked for
     * @param isFocus false for a shape, whose edge is never quite sharp
     */
    record Source(int number, int across, int down, Optional<Stray.Kind> stray, boolean isFocus) {}

    static Spot of(TargetCheck target) {
        return new Spot(
                new Source(target.index(), 0, 0, Optional.empty(), true), target.deliveredAt(), target.deliveredMw());
    }

    static List<Spot> of(List<Stray> strays) {
        return IntStream.range(0, strays.size())
                .mapToObj(n -> new Spot(
                        new Source(n, 0, 0, Optional.of(strays.get(n).kind()), true),
                        strays.get(n).at(),
                        strays.get(n).powerMw()))
                .toList();
    }
}

package org.holostim.controller.internal.light;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Light that is on at one time.
 *
 * @param regions the targets, and every stray focus that could share a soma with one or fill a soma by itself
 * @param distant the other stray foci, which only a keep-out volume can object to
 * @param peakMwPerUm2 the highest irradiance, or 0 where that is not known
 */
public record LitPattern(List<Region> regions, Distant distant, double peakMwPerUm2) {
    /** Stray foci that are too many to list. */
    public interface Distant {
        Distant NONE = (_, _) -> Stream.empty();

        /** Has all whose bounds are wanted, but may leave out a copy of the whole pattern that is no stronger than {@code leastMw}. */
        Stream<Region> within(Predicate<Bounds> wanted, double leastMw);
    }

    /** With no stray foci, and no known irradiance. */
    public static LitPattern of(List<Region> regions) {
        return new LitPattern(regions, Distant.NONE, 0);
    }
}

package org.holostim.controller.internal.light;

import java.util.function.Supplier;
import java.util.stream.Stream;
import org.holostim.drivers.rig.Pose;

/**
 * All the light of one step that the controller can foresee.
 *
 * @param patterns those that are lit in turn. They are made as they are read, since a sequence may have 100,000
 * @param pose where the tissue is, whose motion is already in the patterns
 */
public record Illumination(Supplier<Stream<LitPattern>> patterns, Leak leak, Pose pose) {}

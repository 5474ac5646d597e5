package org.holostim.drivers.internal.flip;

import java.util.Optional;
import java.util.function.LongSupplier;

/**
 * The board's side of an SLM's trigger input and pulse output.
 *
 * @param edge sends one edge in the dark, while no waveform plays
 * @param flips counts the panel's pulses, if they are wired
 */
public record FlipLines(Runnable edge, Optional<LongSupplier> flips) {}

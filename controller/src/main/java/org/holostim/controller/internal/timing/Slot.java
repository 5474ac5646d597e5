package org.holostim.controller.internal.timing;

/**
 * A step's place in the timeline that the gate has judged.
 *
 * @param onsetNanos from the first step's onset
 * @param gapNanos the darkness that was asked for before it
 */
public record Slot(long onsetNanos, long gapNanos, Changeover.Blade blade) {}

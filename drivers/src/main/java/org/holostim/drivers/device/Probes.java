package org.holostim.drivers.device;

import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleSupplier;

/**
 * What a self-test can reach beyond the {@link Devices}. Each is empty where a rig lacks it.
 *
 * @param trigger sends one edge to the trigger input
 * @param bladeIsOpen reads the shutter's own position switch
 * @param watchdog the shutter's watchdog, as a shutter that lets no real light through
 * @param feedback whether the {@link Digitiser} has the mirrors' position outputs
 * @param ddsSkewUs the least by which the DDS's clock and the modulator's were seen to part in the last waveform
 */
public record Probes(
        Optional<Runnable> trigger,
        Optional<BooleanSupplier> bladeIsOpen,
        Optional<Shutter> watchdog,
        boolean feedback,
        Optional<DoubleSupplier> ddsSkewUs) {}

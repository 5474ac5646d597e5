package org.holostim.controller.galvo;

import org.holostim.drivers.device.Waveform;

/**
 * The mirrors' voltages for one step, from the centre and back to it.
 *
 * @param leadSamples how many of them come before the first light
 */
public record Flight(long leadSamples, Waveform.Mirrors volts) {}

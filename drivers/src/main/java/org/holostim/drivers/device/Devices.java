package org.holostim.drivers.device;

/** The devices of one rig. */
public record Devices(Slm slm, Modulator modulator, Shutter shutter) {}

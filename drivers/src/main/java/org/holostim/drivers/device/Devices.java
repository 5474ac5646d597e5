package org.holostim.drivers.device;

/** The devices of one rig. Any of their methods may throw a {@link DeviceException}. */
public record Devices(Slm slm, Modulator modulator, Shutter shutter, Interlock interlock, FrameCounter frameCounter) {}

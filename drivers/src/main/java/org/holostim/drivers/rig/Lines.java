package org.holostim.drivers.rig;

/** Which of the optional digital inputs are wired. */
public record Lines(boolean trigger, boolean frameClock) {}

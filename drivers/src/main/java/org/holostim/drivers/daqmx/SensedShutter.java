package org.holostim.drivers.daqmx;

import java.util.function.BooleanSupplier;
import org.holostim.drivers.device.Shutter;

/** A shutter whose blade has a position switch. */
record SensedShutter(Shutter driven, BooleanSupplier sense) implements Shutter {
    @Override
    public void open(long watchdogNanos) {
        driven.open(watchdogNanos);
    }

    @Override
    public boolean feed() {
        return driven.feed();
    }

    @Override
    public void close() {
        driven.close();
    }

    @Override
    public boolean isSeenOpen() {
        return sense.getAsBoolean();
    }
}

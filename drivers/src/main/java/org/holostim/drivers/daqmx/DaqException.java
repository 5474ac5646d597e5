package org.holostim.drivers.daqmx;

import org.holostim.drivers.device.DeviceException;

/** An error from NI-DAQmx, with its code. */
final class DaqException extends DeviceException {
    final int code;

    DaqException(int code, String message) {
        super(message);
        this.code = code;
    }
}

package org.holostim.drivers.device;

/** A device failed or refused. The message carries the device's own words. */
public class DeviceException extends RuntimeException {
    public DeviceException(String message) {
        super(message);
    }
}

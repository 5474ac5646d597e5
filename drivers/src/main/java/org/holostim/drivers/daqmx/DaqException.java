package org.holostim.drivers.daqmx;

import java.util.Set;
import org.holostim.drivers.device.DeviceException;

/** An error from NI-DAQmx, with its code. */
final class DaqException extends DeviceException {
    /** These say that another task holds a resource, a digital line or a route. */
    private static final Set<Integer> TAKEN = Set.of(-50103, -200587, -89137);

    /** These say that the buffer, or the board's own memory, had no sample when one was due. */
    private static final Set<Integer> UNDERFLOWS = Set.of(-200290, -200621, -200018, -200016);

    final int code;

    DaqException(int code, String message) {
        super(message);
        this.code = code;
    }

    boolean isTaken() {
        return TAKEN.contains(code);
    }

    boolean isUnderflow() {
        return UNDERFLOWS.contains(code);
    }
}

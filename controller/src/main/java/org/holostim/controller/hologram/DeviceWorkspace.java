package org.holostim.controller.hologram;

import java.util.ServiceLoader;
import org.holostim.controller.hologram.kernel.Pupil;

/** A workspace on a GPU or another compute device. Any call may throw a {@link BackendFailure}. */
public interface DeviceWorkspace extends Workspace {
    /** Found by {@link ServiceLoader}, because it is compiled only where its SDK is installed. */
    interface Provider {
        /**
         * Picks a device and builds its task graphs.
         *
         * @throws BackendFailure with one line that says what is missing
         */
        DeviceWorkspace open(Pupil pupil);
    }

    /**
     * What some work asked of the device.
     *
     * @param kernelNanos by the device's own timers
     * @param compileNanos by the runtime's profiler
     */
    record Traffic(long launches, long bytesUp, long bytesDown, long kernelNanos, long compileNanos) {
        public Traffic plus(Traffic more) {
            return new Traffic(
                    launches + more.launches,
                    bytesUp + more.bytesUp,
                    bytesDown + more.bytesDown,
                    kernelNanos + more.kernelNanos,
                    compileNanos + more.compileNanos);
        }
    }

    /** The device's name, and the runtime's. */
    String device();

    /** Runs {@code work} under the runtime's profiler, which slows it. */
    Traffic audit(Runnable work);
}

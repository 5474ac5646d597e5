package org.holostim.controller.internal.compute;

import org.holostim.controller.hologram.DeviceWorkspace;
import org.holostim.controller.internal.device.Projectors;

/** Solves discs and pictures on a device, one scene at a time. Any call may throw a {@link BackendFailure}. */
public interface PictureDevice extends Projectors.Device {
    /** Runs {@code work} under the runtime's profiler, which slows it. */
    DeviceWorkspace.Traffic audit(Runnable work);
}

package org.holostim.controller.bench;

import com.sun.management.UnixOperatingSystemMXBean;
import java.lang.management.ManagementFactory;

/**
 * What the process holds after a full collection.
 *
 * @param openFiles −1 where the system does not tell
 */
record Footprint(long heapMb, int threads, long openFiles) {
    static Footprint now() {
        ManagementFactory.getMemoryMXBean().gc();
        return new Footprint(
                ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() >> 20,
                ManagementFactory.getThreadMXBean().getThreadCount(),
                ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
                        ? unix.getOpenFileDescriptorCount()
                        : -1);
    }
}

package org.holostim.drivers.slm;

import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.holostim.drivers.device.DeviceException;

/** The drive level for each of the 256 grey levels. */
public record Lut(List<Integer> drives) {
    public static final int LEVELS = 256;

    public Lut {
        drives = List.copyOf(drives);
        if (drives.size() != LEVELS) {
            throw new IllegalArgumentException("has " + drives.size() + " rows, and needs " + LEVELS);
        }
        if (Set.copyOf(drives).size() == 1) {
            throw new IllegalArgumentException(
                    "drives every grey level at " + drives.getFirst() + ", so the SLM would show no pattern");
        }
    }

    /** Throws a {@link DeviceException} for a table that was made for another kind of panel. */
    public void requireAtMost(int highest, String panel) {
        if (Collections.max(drives) > highest) {
            throw new DeviceException(
                    "slm.lut drives up to " + Collections.max(drives) + ", but " + panel + " takes at most " + highest);
        }
    }

    /** In the vendor's plainest form. */
    public String text() {
        return IntStream.range(0, LEVELS)
                .mapToObj(grey -> grey + "\t" + drives.get(grey) + "\r\n")
                .collect(Collectors.joining());
    }
}

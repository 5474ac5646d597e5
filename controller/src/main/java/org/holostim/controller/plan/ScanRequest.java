package org.holostim.controller.plan;

import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.holostim.controller.scan.Cycle;
import org.holostim.controller.scan.Field;
import org.holostim.controller.scan.Method;
import org.holostim.controller.scan.Scanning;
import org.holostim.drivers.rig.GalvoSpec;
import org.holostim.drivers.rig.SamplePoint;

/**
 * All that a scan's path depends on, so equal requests can share one.
 *
 * @param cells where the galvos must point for each
 */
public record ScanRequest(List<SamplePoint> cells, Method method, GalvoSpec galvos, double sampleRateHz) {
    /** May take many seconds. */
    public Optional<Cycle> plan(BooleanSupplier cancelled) {
        return Scanning.plan(new Field(cells, galvos, sampleRateHz), method, cancelled);
    }
}

package org.holostim.drivers.rig;

/**
 * How long things may take before the rig goes dark.
 *
 * @param watchdogMs how long the shutter stays open after the controller last fed it
 * @param deviceTimeoutMs for any call to a device or the disk, and for a waveform to end after it should have
 * @param solverTimeoutMs for a solve to return after its budget has run out
 * @param finishSequenceOnLinkLoss lets a sequence that has begun play to its end without the broker or a lease
 */
public record Supervision(
        double watchdogMs, double deviceTimeoutMs, double solverTimeoutMs, boolean finishSequenceOnLinkLoss) {
    public Supervision {
        Ranges.require("supervision.watchdog_ms", watchdogMs, 20, 10_000);
        Ranges.require("supervision.device_timeout_ms", deviceTimeoutMs, 20, 60_000);
        Ranges.require("supervision.solver_timeout_ms", solverTimeoutMs, 20, 600_000);
    }
}

package org.holostim.controller.loop;

import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Reason;
import org.holostim.drivers.rig.Limits;

/** Thrown by any part of the run loop to make all of it go dark. */
final class Trip extends RuntimeException {
    final Reason reason;

    Trip(Code code, String message) {
        this(new Reason(code, message));
    }

    Trip(Reason reason) {
        super(reason.message(), null, false, false);
        this.reason = reason;
    }

    static Trip energySpent(String cause, int step, Limits limits) {
        double allowedMj = limits.commandEnergyMj();
        return new Trip(new Reason(
                Code.LIMIT,
                cause + " has used up command_energy_mj = " + Json.plain(allowedMj) + ", before step " + step,
                Json.object().put("limit", "command_energy_mj").put("allowed", allowedMj)));
    }

    static Trip leakSpentEnergy(int step, Limits limits) {
        return energySpent("what the modulator leaks while triggers are awaited", step, limits);
    }

    static Trip watchdogExpired() {
        return new Trip(
                Code.WATCHDOG,
                "the shutter closed by itself, because the controller did not feed its watchdog in time");
    }
}

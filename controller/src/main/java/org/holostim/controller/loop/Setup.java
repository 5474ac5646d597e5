package org.holostim.controller.loop;

import org.holostim.controller.hologram.Solver;
import org.holostim.controller.journal.Inheritance;
import org.holostim.controller.journal.Journal;
import org.holostim.controller.protocol.Outbox;
import org.holostim.drivers.device.Devices;
import org.holostim.drivers.rig.Rig;

/**
 * All that a controller is made from.
 *
 * @param session tells this run from any other in status messages
 */
public record Setup(
        Rig rig,
        Devices devices,
        Solver solver,
        Journal journal,
        Inheritance inheritance,
        Outbox outbox,
        String session) {}

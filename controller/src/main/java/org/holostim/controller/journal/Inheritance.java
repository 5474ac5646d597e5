package org.holostim.controller.journal;

import java.util.List;
import org.holostim.controller.protocol.Request;
import org.holostim.controller.safety.Dose;

/**
 * What a controller takes over from the sessions before it.
 *
 * @param atNanos the time from which the ages in {@code dose} count
 * @param interrupted commands that a crash left without a reply
 */
public record Inheritance(Ledger ledger, long atNanos, List<Dose.Past> dose, List<Request> interrupted) {
    public static Inheritance none() {
        return new Inheritance(new Ledger(), 0, List.of(), List.of());
    }
}

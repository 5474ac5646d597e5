package org.holostim.controller.journal;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.holostim.controller.protocol.Request;
import org.holostim.controller.safety.Dose;

/**
 * What a controller takes over from the sessions before it.
 *
 * @param atNanos the time from which the ages in {@code dose} count
 * @param interrupted commands that a crash left without a reply
 * @param plannedSteps how many steps of each of them may have begun, by id; none of one that is left out
 */
public record Inheritance(
        Ledger ledger,
        long atNanos,
        List<Dose.Past> dose,
        List<Request> interrupted,
        Map<String, Integer> plannedSteps) {
    /** Knows nothing of how far the interrupted commands got, so any of their steps may have begun. */
    public Inheritance(Ledger ledger, long atNanos, List<Dose.Past> dose, List<Request> interrupted) {
        this(
                ledger,
                atNanos,
                dose,
                interrupted,
                interrupted.stream()
                        .collect(Collectors.toMap(
                                request -> String.valueOf(request.id()), _ -> Integer.MAX_VALUE, Math::max)));
    }

    public static Inheritance none() {
        return new Inheritance(new Ledger(), 0, List.of(), List.of());
    }
}

package org.holostim.controller.internal.faults;

import java.util.EnumMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.holostim.sim.internal.oracle.Breach;

/** What came of some sessions. */
public final class Outcome {
    /** How often each thing happened, such as "commands", "lit: spiral" or "refused: keep_out". */
    public final SortedMap<String, Long> counts = new TreeMap<>();

    /** The first breach of each kind, with the seed of its session. */
    public final Map<Breach, String> breaches = new EnumMap<>(Breach.class);

    void count(String what) {
        counts.merge(what, 1L, Long::sum);
    }

    public long of(String what) {
        return counts.getOrDefault(what, 0L);
    }

    public Outcome add(Outcome other) {
        other.counts.forEach((what, count) -> counts.merge(what, count, Long::sum));
        other.breaches.forEach(breaches::putIfAbsent);
        return this;
    }
}

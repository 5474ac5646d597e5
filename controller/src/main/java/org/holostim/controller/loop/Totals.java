package org.holostim.controller.loop;

import org.holostim.controller.json.Json;
import org.holostim.drivers.clock.Nanos;
import tools.jackson.databind.node.ObjectNode;

/** What a command's steps have delivered so far. */
final class Totals {
    private int ended;
    private int delivered;
    private int nextStep;
    private long litNanos;
    private double energyMj;
    private double leakMj;

    void add(Tally tally, boolean complete) {
        ended++;
        delivered += complete ? 1 : 0;
        nextStep = tally.litNanos() > 0 ? ended : nextStep;
        litNanos += tally.drivenNanos();
        energyMj += tally.energyMj();
        addLeak(tally);
    }

    /** A plan still leaks if it gave way to another before its light. */
    void addLeak(Tally tally) {
        energyMj += tally.leakMj();
        leakMj += tally.leakMj();
    }

    /** The steps that are over, with or without light. */
    int ended() {
        return ended;
    }

    /** Returns the first step after the last that has begun. */
    int nextStep() {
        return nextStep;
    }

    int delivered() {
        return delivered;
    }

    ObjectNode describe(ObjectNode reply) {
        if (leakMj > 0) {
            reply.put("leak_mj", Json.rounded(leakMj));
        }
        return reply.put("lit_ms", Nanos.toMillis(litNanos)).put("energy_mj", Json.rounded(energyMj));
    }
}

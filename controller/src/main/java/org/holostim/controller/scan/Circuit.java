package org.holostim.controller.scan;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import org.holostim.controller.galvo.Hop;
import org.holostim.controller.galvo.Motion;

/** A closed path of legs. It becomes a {@link Cycle} by being sampled, and slowed as a whole until the simulated beam agrees. */
final class Circuit {
    /** Leaves room for the extremes between the points at which a hop checks its voltage. */
    static final double VOLTAGE_SHARE = 0.995;

    private static final int MAX_SLOWINGS = 40;

    private record Leg(double us, DoubleUnaryOperator x, DoubleUnaryOperator y) {}

    private final Field field;
    private final List<Leg> legs = new ArrayList<>();

    Circuit(Field field) {
        this.field = field;
    }

    void hop(Motion from, Motion to, double leastUs) {
        var hop = new Hop(field.spec, VOLTAGE_SHARE);
        legs.add(new Leg(hop.solve(from, to, leastUs, 0), hop::xAt, hop::yAt));
    }

    void coast(Motion from, double us) {
        legs.add(new Leg(us, atUs -> from.x() + from.vx() * atUs, atUs -> from.y() + from.vy() * atUs));
    }

    Optional<Cycle> cycle(Method method) {
        double us = legs.stream().mapToDouble(Leg::us).sum();
        double samples = Math.ceil(us / field.sampleUs);
        for (int slowing = 0; slowing < MAX_SLOWINGS && samples <= Cycle.MAX_SAMPLES; slowing++) {
            Cycle cycle = sampled(method, us, (int) samples);
            if (cycle.isSound()) {
                return Optional.of(cycle);
            }
            samples = Math.ceil(samples * (1 + 0.002 * Math.pow(1.2, slowing)));
        }
        return Optional.empty();
    }

    private Cycle sampled(Method method, double us, int samples) {
        double[] x = new double[samples];
        double[] y = new double[samples];
        double legStartUs = 0;
        for (int k = 0, leg = 0; k < samples; k++) {
            double atUs = (k + 0.5) * us / samples;
            while (atUs > legStartUs + legs.get(leg).us()) {
                legStartUs += legs.get(leg++).us();
            }
            x[k] = legs.get(leg).x().applyAsDouble(atUs - legStartUs);
            y[k] = legs.get(leg).y().applyAsDouble(atUs - legStartUs);
        }
        return Cycle.through(method, field, x, y);
    }
}

package org.holostim.controller.scan;

import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import org.holostim.controller.galvo.Hop;
import org.holostim.controller.galvo.Motion;

/**
 * A tour that knows the mirrors' inertia. After {@link Ordering}, it anneals where and how fast the beam crosses each soma,
 * with the quickest {@link Hop} between each two. That lets it clip somata off-centre and keep its speed through a turn.
 */
final class TourScan {
    // Moves for each cell. Twice as many gain under 1 %.
    private static final long ORDER_MOVES = 3000;
    private static final long CROSSING_MOVES = 2000;

    private static final double HOT = 0.02;
    private static final double STEP = 0.7;
    private static final int STAGES = 50;

    private final Field field;
    private final int[] order;
    private final Hop hop;
    private final double radiusUm;
    private final double halfDwellUs;
    private final double speed;
    private final Motion[] crossings;

    /** From each crossing to the next. */
    private final double[] legUs;

    private TourScan(Field field, BooleanSupplier cancelled) {
        this.field = field;
        hop = new Hop(field.spec, Circuit.VOLTAGE_SHARE);
        radiusUm = field.safeRadiusUm();
        halfDwellUs = field.dwellUs() / 2;
        speed = Math.min(radiusUm / halfDwellUs, 0.9 * field.spec.maxSpeedUmPerUs());
        double radPerUs = field.spec.x().naturalRadPerS() / 1e6;
        double acceleration = Math.min(
                field.spec.maxAccelerationUmPerUs2(),
                radPerUs * radPerUs * field.spec.maxVolts() * field.spec.umPerVolt());
        order = new Ordering(field, speed, acceleration).anneal(ORDER_MOVES * field.size(), cancelled);
        crossings = Arrays.stream(order)
                .mapToObj(cell -> Motion.rest(field.x[cell], field.y[cell]))
                .toArray(Motion[]::new);
        legUs = new double[order.length];
        Arrays.setAll(legUs, i -> hop.solve(crossings[i], crossings[after(i)], halfDwellUs, 0));
    }

    static Optional<Cycle> plan(Field field, BooleanSupplier cancelled) {
        var tour = new TourScan(field, cancelled);
        if (field.size() > 1) {
            tour.anneal(cancelled);
        }
        var circuit = new Circuit(field);
        for (int i = 0; i < field.size(); i++) {
            circuit.hop(tour.crossings[i], tour.crossings[tour.after(i)], tour.halfDwellUs);
        }
        return circuit.cycle(Method.TOUR);
    }

    private int after(int i) {
        return i + 1 == order.length ? 0 : i + 1;
    }

    private void anneal(BooleanSupplier cancelled) {
        var random = new SplittableRandom(2);
        double meanUs = Arrays.stream(legUs).average().orElseThrow();
        for (int stage = 0; stage < STAGES && !cancelled.getAsBoolean(); stage++) {
            double cooled = StrictMath.pow(0.02, stage / (STAGES - 1.0));
            for (long sweep = 0; sweep < CROSSING_MOVES / STAGES; sweep++) {
                for (int i = 0; i < order.length; i++) {
                    tryMove(i, random, STEP * Math.sqrt(cooled), HOT * meanUs * cooled * random.nextExponential());
                }
            }
        }
    }

    private void tryMove(int i, SplittableRandom random, double reach, double allowance) {
        Motion old = crossings[i];
        double step = reach * random.nextDouble();
        var next = new Motion(
                old.x() + step * radiusUm * random.nextDouble(-1, 1),
                old.y() + step * radiusUm * random.nextDouble(-1, 1),
                old.vx() + step * speed * random.nextDouble(-1, 1),
                old.vy() + step * speed * random.nextDouble(-1, 1));
        if (!field.holds(order[i], next.x(), next.y(), radiusUm)
                || Math.max(Math.abs(next.vx()), Math.abs(next.vy())) > 0.9 * field.spec.maxSpeedUmPerUs()) {
            return;
        }
        int before = i == 0 ? order.length - 1 : i - 1;
        double budgetUs = legUs[before] + legUs[i] + allowance;
        double inUs = leg(before, crossings[before], next);
        double outUs = inUs + halfDwellUs < budgetUs ? leg(i, next, crossings[after(i)]) : Double.POSITIVE_INFINITY;
        if (inUs + outUs < budgetUs) {
            crossings[i] = next;
            legUs[before] = inUs;
            legUs[i] = outUs;
        }
    }

    /** Infinite unless the beam stays in the first soma for half a dwell, and is in the second half a dwell early. */
    private double leg(int i, Motion from, Motion to) {
        double us = hop.solve(from, to, halfDwellUs, 0);
        boolean dwells = Double.isFinite(us)
                && inside(i, halfDwellUs)
                && inside(after(i), us - halfDwellUs)
                && inside(i, halfDwellUs / 2)
                && inside(after(i), us - halfDwellUs / 2);
        return dwells ? us : Double.POSITIVE_INFINITY;
    }

    private boolean inside(int i, double atUs) {
        return field.holds(order[i], hop.xAt(atUs), hop.yAt(atUs), radiusUm);
    }
}

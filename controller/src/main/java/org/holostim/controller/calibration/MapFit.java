package org.holostim.controller.calibration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.holostim.drivers.rig.FieldMap;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;

/**
 * The map from the image to an engine that fits most of the pairs, and the pairs that it does not fit.
 *
 * @param outliers which had no part in it
 */
public record MapFit(FieldMap map, List<Pair> used, List<Pair> outliers) {
    private static final int TRIALS = 1000;

    /** Depth is measured about this much worse than x and y. */
    private static final double AXIAL_SLACK = 3;

    /** A pair is an outlier if it is this many times further off than the typical one, and no less than a micrometre. */
    private static final double OUTLYING = 4;

    private static final double LEAST_OUTLIER_UM = 1;
    private static final double LEAST_SHARE_USED = 0.7;
    private static final double LEAST_LATERAL_SPREAD_UM = 3;
    private static final double LEAST_AXIAL_SPREAD_UM = 1;

    /** What is fitted. A planar map leaves depth as it is asked for, and the galvos' two planes cannot fix a z². */
    public record Model(Steering engine, boolean quadratic, boolean planar) {
        /** Indices into {@link FieldMap#terms}. */
        int[] terms() {
            List<Integer> left = planar ? List.of(3, 6, 8, 9) : engine == Steering.GALVO ? List.of(6) : List.of();
            return IntStream.range(0, quadratic ? FieldMap.QUADRATIC_TERMS : FieldMap.AFFINE_TERMS)
                    .filter(term -> !left.contains(term))
                    .toArray();
        }
    }

    /** The least median of squares finds the outliers, which would pull a plain fit towards themselves and hide. */
    public static MapFit of(List<Pair> pairs, Model model) {
        int unknowns = model.terms().length;
        requireSpread(pairs, model, "");
        var random = new Random(1);
        List<Pair> shuffled = new ArrayList<>(pairs);
        FieldMap best = null;
        double bestUm = Double.POSITIVE_INFINITY;
        for (int trial = 0; trial <= TRIALS; trial++) {
            Collections.shuffle(shuffled, random);
            Optional<FieldMap> map = fit(trial == 0 ? pairs : shuffled.subList(0, unknowns), model);
            double typicalUm = map.map(some -> typicalUm(pairs, some, model)).orElse(Double.POSITIVE_INFINITY);
            if (typicalUm < bestUm) {
                best = map.orElseThrow();
                bestUm = typicalUm;
            }
        }
        if (best == null) {
            throw new IllegalArgumentException(
                    "no map fits: the measured points must spread as the asked ones do, at a scale from 0.1 to 10; check their units");
        }
        List<Pair> used = pairs;
        for (int round = 0; round < 3; round++) {
            FieldMap map = best;
            double limitUm = Math.max(LEAST_OUTLIER_UM, OUTLYING * typicalUm(pairs, map, model));
            used = pairs.stream()
                    .filter(pair -> offUm(pair, map, model) <= limitUm)
                    .toList();
            if (used.size() < LEAST_SHARE_USED * pairs.size()) {
                throw new IllegalArgumentException("only " + used.size() + " of the " + pairs.size()
                        + " points agree on any one map; check that each was matched to its own spot");
            }
            requireSpread(used, model, "without their outliers, ");
            best = fit(used, model)
                    .orElseThrow(() -> new IllegalArgumentException("the measured points do not fix a map"));
        }
        Set<Pair> kept = new HashSet<>(used);
        return new MapFit(
                best, used, pairs.stream().filter(pair -> !kept.contains(pair)).toList());
    }

    /** Judged on the asked points, since noise in the measured ones would pass for spread. */
    private static void requireSpread(List<Pair> pairs, Model model, String when) {
        List<SamplePoint> asked = pairs.stream().map(Pair::asked).toList();
        int needed = model.terms().length + 2;
        if (asked.stream().distinct().count() < needed) {
            throw new IllegalArgumentException(
                    when + "there are " + asked.stream().distinct().count() + " different points, and this map needs "
                            + needed + " to be fitted and checked");
        }
        if (LeastSquares.leastSpread(asked, 2) < LEAST_LATERAL_SPREAD_UM) {
            throw new IllegalArgumentException(
                    when + "the points lie along one line, and say nothing of the direction across it");
        }
        if (!model.planar() && LeastSquares.leastSpread(asked, 3) < LEAST_AXIAL_SPREAD_UM) {
            throw new IllegalArgumentException(
                    when
                            + "the points lie in one plane, and say nothing of depth; measure at other depths, or pass --planar");
        }
        if (LeastSquares.solve(design(asked, model), new double[asked.size()][1])
                .isEmpty()) {
            throw new IllegalArgumentException(
                    when + "the points lie on one curve or in two planes, which does not fix a quadratic map");
        }
    }

    private static double[][] design(List<SamplePoint> points, Model model) {
        return points.stream()
                .map(FieldMap::terms)
                .map(all -> Arrays.stream(model.terms())
                        .mapToDouble(term -> all[term])
                        .toArray())
                .toArray(double[][]::new);
    }

    private static Optional<FieldMap> fit(List<Pair> pairs, Model model) {
        double[][] sent = pairs.stream()
                .map(Pair::sent)
                .map(at -> new double[] {at.xUm(), at.yUm(), at.zUm()})
                .toArray(double[][]::new);
        return LeastSquares.solve(design(pairs.stream().map(Pair::measured).toList(), model), sent)
                .flatMap(factors -> {
                    int[] terms = model.terms();
                    double[][] all =
                            new double[3][model.quadratic() ? FieldMap.QUADRATIC_TERMS : FieldMap.AFFINE_TERMS];
                    for (int axis = 0; axis < (model.planar() ? 2 : 3); axis++) {
                        for (int i = 0; i < terms.length; i++) {
                            all[axis][terms[i]] = factors[axis][i];
                        }
                    }
                    all[2][3] += model.planar() ? 1 : 0;
                    IntFunction<List<Double>> row =
                            axis -> Arrays.stream(all[axis]).boxed().toList();
                    try {
                        return Optional.of(new FieldMap(row.apply(0), row.apply(1), row.apply(2)));
                    } catch (IllegalArgumentException e) {
                        return Optional.empty();
                    }
                });
    }

    /** To first order, which a wild trial map cannot throw off as it would an inverse. */
    private static double offUm(Pair pair, FieldMap map, Model model) {
        SamplePoint fitted = map.sent(pair.measured());
        SamplePoint step = map.imagedStep(
                fitted.xUm() - pair.sent().xUm(), fitted.yUm() - pair.sent().yUm());
        double axialUm = model.planar()
                ? 0
                : (fitted.zUm() - pair.sent().zUm()) / map.z().get(3);
        return Math.hypot(Math.hypot(step.xUm(), step.yUm()), axialUm / AXIAL_SLACK);
    }

    /** The median of those that a fit through the fewest points leaves over. */
    private static double typicalUm(List<Pair> pairs, FieldMap map, Model model) {
        return pairs.stream()
                .mapToDouble(pair -> offUm(pair, map, model))
                .sorted()
                .toArray()[(pairs.size() + model.terms().length) / 2];
    }
}

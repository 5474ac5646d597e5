package org.holostim.controller.plan;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.holostim.controller.galvo.Spiral;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.internal.light.Bounds;
import org.holostim.controller.protocol.Step;
import org.holostim.controller.shape.Shape;
import org.holostim.drivers.rig.FieldMap;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;

/**
 * Chooses where the galvos carry the SLM's field for a step. Of the centres that reach every target and keep the zero order
 * and the replicas clear, it takes the one that needs the least laser power. A replay chooses the same.
 */
final class CentreSearch {
    // Other centres are tried on rings about the cheapest, which grow until they span the SLM's field.
    private static final double FIRST_RING_UM = 2;
    private static final double RING_GROWTH = 1.25;
    private static final int SPOKES = 16;

    private static final double FINEST_STEP_UM = 1;
    private static final double NEGLIGIBLY_DEARER = 1.002;

    /** Stray light is kept this far from a keep-out volume, for the error of a calibration. */
    private static final double MARGIN_UM = 5;

    /** A replica that is a larger share of the strongest target than this is avoided, since it could fire a cell by itself. */
    private static final double MOST_REPLICA = 0.4;

    /** The block must pass this share of each target. That is more than the planner needs, since the shadow here is a rough one. */
    private static final double LEAST_PASSED = 0.3;

    private record Candidate(FieldShift shift, double leastMw) {}

    private final Planner planner;
    private final BlockShadow shadow;
    private final Rig rig;
    private final FieldMap map;
    private final List<Target> lit;
    private final double sweepUm;
    private final double galvoReachUm;

    CentreSearch(Step imaged, Planner planner, BlockShadow shadow) {
        this.shadow = shadow;
        this.planner = planner;
        rig = planner.rig;
        map = rig.map(Steering.SLM);
        lit = imaged.foci().targets().stream().filter(Target::isLit).toList();
        sweepUm = imaged.engine().spiral().map(Spiral::radiusUm).orElse(0.0);
        galvoReachUm = rig.galvos().orElseThrow().reachUm();
    }

    /** If none is clear it returns the cheapest, and the usual checks then say what is wrong with that. */
    FieldShift best() {
        SamplePoint middle = middle();
        SamplePoint cheapest = cheapest(middle);
        Candidate first = candidate(cheapest);
        if (Double.isFinite(first.leastMw())
                && clearMw(first.shift(), MOST_REPLICA) <= NEGLIGIBLY_DEARER * first.leastMw()) {
            return first.shift();
        }
        List<Candidate> candidates = new ArrayList<>();
        // The replicas are weakest about the middle, so the way there is tried too.
        for (int step = 0; step <= SPOKES; step++) {
            double share = step / (double) SPOKES;
            candidates.add(candidate(cheapest.plus(
                    share * (middle.xUm() - cheapest.xUm()), share * (middle.yUm() - cheapest.yUm()), 0)));
        }
        for (double ringUm = FIRST_RING_UM; ringUm < 2 * planner.reach.lateralUm(); ringUm *= RING_GROWTH) {
            for (int spoke = 0; spoke < SPOKES; spoke++) {
                double radians = Math.TAU * spoke / SPOKES;
                candidates.add(candidate(
                        cheapest.plus(ringUm * StrictMath.cos(radians), ringUm * StrictMath.sin(radians), 0)));
            }
        }
        candidates.sort(Comparator.comparingDouble(Candidate::leastMw));
        return cheapestClear(candidates, MOST_REPLICA)
                .or(() -> cheapestClear(candidates, Double.POSITIVE_INFINITY))
                .orElse(first.shift());
    }

    /** Shade only adds to the power, so the search can end at the first that is dearer without it. */
    private Optional<FieldShift> cheapestClear(List<Candidate> cheapestFirst, double mostReplica) {
        Optional<FieldShift> best = Optional.empty();
        double bestMw = Double.POSITIVE_INFINITY;
        for (int i = 0;
                i < cheapestFirst.size()
                        && NEGLIGIBLY_DEARER * cheapestFirst.get(i).leastMw() < bestMw;
                i++) {
            double mw = clearMw(cheapestFirst.get(i).shift(), mostReplica);
            if (mw < bestMw) {
                best = Optional.of(cheapestFirst.get(i).shift());
                bestMw = mw;
            }
        }
        return best;
    }

    /** Returns the middle of the targets' box, which is within reach if any centre is. */
    private SamplePoint middle() {
        Bounds box = Bounds.around(lit.stream()
                .flatMap(target -> target.corners().stream())
                .map(at -> linear(map, at))
                .toList());
        SamplePoint middle = map.imagedStep(
                (box.low().xUm() + box.high().xUm()) / 2,
                (box.low().yUm() + box.high().yUm()) / 2);
        SamplePoint own = linear(rig.galvoMap(Steering.SLM), middle);
        double mostUm = Math.max(0, 0.99 * galvoReachUm - sweepUm);
        return rig.galvoMap(Steering.SLM)
                .imagedStep(Math.clamp(own.xUm(), -mostUm, mostUm), Math.clamp(own.yUm(), -mostUm, mostUm));
    }

    /** Walks downhill. */
    private SamplePoint cheapest(SamplePoint start) {
        SamplePoint at = start;
        double leastMw = candidate(at).leastMw();
        for (double stepUm = planner.reach.lateralUm() / 8; stepUm >= FINEST_STEP_UM; ) {
            SamplePoint from = at;
            for (SamplePoint next : List.of(
                    from.plus(stepUm, 0, 0),
                    from.plus(-stepUm, 0, 0),
                    from.plus(0, stepUm, 0),
                    from.plus(0, -stepUm, 0))) {
                double mw = candidate(next).leastMw();
                if (mw < leastMw) {
                    at = next;
                    leastMw = mw;
                }
            }
            stepUm = at.equals(from) ? stepUm / 2 : stepUm;
        }
        return at;
    }

    private static SamplePoint linear(FieldMap map, SamplePoint at) {
        Shape.Warp warp = Maps.lateral(map);
        return new SamplePoint(
                warp.xx() * at.xUm() + warp.xy() * at.yUm(), warp.yx() * at.xUm() + warp.yy() * at.yUm(), 0);
    }

    /** Counts only what square pixels take. A centre that leaves anything out of reach costs infinitely much. */
    private Candidate candidate(SamplePoint centre) {
        FieldShift shift = FieldShift.to(
                new SamplePoint(Math.rint(100 * centre.xUm()) / 100, Math.rint(100 * centre.yUm()) / 100, 0), rig);
        double mw = shift.isWithin(galvoReachUm - sweepUm) ? 0 : Double.POSITIVE_INFINITY;
        for (int n = 0; n < lit.size() && Double.isFinite(mw); n++) {
            Target target = lit.get(n);
            boolean reached = target.shape().isEmpty()
                    || target.corners().stream().allMatch(corner -> holds(map.sent(shift.undone(corner))));
            SamplePoint onSlm = map.sent(shift.undone(target.at()));
            mw += reached && holds(onSlm) ? target.powerMw() / envelope(onSlm) : Double.POSITIVE_INFINITY;
        }
        return new Candidate(shift, mw);
    }

    /** No centre changes a depth's reach. */
    private boolean holds(SamplePoint onSlm) {
        return Math.max(Math.abs(onSlm.xUm()), Math.abs(onSlm.yUm())) <= planner.reach.lateralUm();
    }

    private double envelope(SamplePoint onSlm) {
        return planner.grid.envelope(onSlm.xUm()) * planner.grid.envelope(onSlm.yUm());
    }

    /** Counts the shade too. A centre that is not clear costs infinitely much. */
    private double clearMw(FieldShift shift, double mostReplica) {
        double mw = 0;
        double strongestMw = lit.stream().mapToDouble(Target::powerMw).max().orElseThrow();
        List<Target> sent = lit.stream()
                .map(target -> target.mapped(at -> map.sent(shift.undone(at))))
                .toList();
        if (sent.stream()
                .anyMatch(onSlm ->
                        sharesSomaWithZeroOrder(onSlm) || hasReplicaAstray(onSlm, shift, mostReplica * strongestMw))) {
            return Double.POSITIVE_INFINITY;
        }
        for (Target onSlm : sent) {
            double passed = shadow.passed(onSlm);
            if (passed < LEAST_PASSED || shadow.hides(onSlm) || shadow.isStopped(onSlm)) {
                return Double.POSITIVE_INFINITY;
            }
            mw += onSlm.powerMw() / envelope(onSlm.at()) / passed;
        }
        double zeroOrderMw =
                mw / rig.optics().transmission() / HologramDraft.USUAL_EFFICIENCY * planner.zeroOrder.share;
        return isInKeepOut(BlockShadow.AXIS, zeroOrderMw, shift) ? Double.POSITIVE_INFINITY : mw;
    }

    private boolean sharesSomaWithZeroOrder(Target onSlm) {
        double clearUm = planner.somaOnSlmUm / 2 + sweepUm;
        return planner.zeroOrder.share > 0
                && onSlm.cover().stream().anyMatch(at -> at.distanceUm(BlockShadow.AXIS) < clearUm);
    }

    /** A replica's place does not depend on the centre, but it grows weaker as its target nears that. */
    private boolean hasReplicaAstray(Target onSlm, FieldShift shift, double mostMw) {
        double periodUm = planner.grid.periodUm;
        double[] alongX = replicaShares(onSlm.at().xUm());
        double[] alongY = replicaShares(onSlm.at().yUm());
        for (int column = 0; column < 3; column++) {
            for (int row = 0; row < 3; row++) {
                SamplePoint replica = onSlm.at().plus((column - 1) * periodUm, (row - 1) * periodUm, 0);
                double mw = onSlm.powerMw() * alongX[column] * alongY[row];
                if ((column != 1 || row != 1)
                        && (mw > mostMw || isInKeepOut(replica, mw, shift))
                        && replica.lateralDistanceUm(BlockShadow.AXIS)
                                < rig.optics().fieldStopUm()) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Returns the power a period before a place, at it and a period after it, as shares of its own. */
    private double[] replicaShares(double um) {
        double own = planner.grid.envelope(um);
        return new double[] {
            planner.grid.envelope(um - planner.grid.periodUm) / own,
            1,
            planner.grid.envelope(um + planner.grid.periodUm) / own
        };
    }

    private boolean isInKeepOut(SamplePoint onSlm, double mw, FieldShift shift) {
        if (rig.keepOuts().isEmpty() || mw <= rig.limits().keepOutMw() / 2) {
            return false;
        }
        SamplePoint at = shift.done(Maps.toImage(map).apply(onSlm));
        return rig.keepOuts().stream().anyMatch(volume -> volume.depthUm(at, sweepUm) > -MARGIN_UM);
    }
}

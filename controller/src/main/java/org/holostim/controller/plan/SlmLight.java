package org.holostim.controller.plan;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.hologram.Hologram;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.internal.light.Bounds;
import org.holostim.controller.internal.light.Crowding;
import org.holostim.controller.internal.light.Extent;
import org.holostim.controller.internal.light.Footprint;
import org.holostim.controller.internal.light.LitPattern;
import org.holostim.controller.internal.light.Region;
import org.holostim.drivers.rig.Limits;
import org.holostim.drivers.rig.OpticsSpec;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;

/** Declares the light of one hologram, with the galvos at one stop: its foci, the zero order and the replicas. */
final class SlmLight {
    /** Lets a calibration that is not linear stretch a soma by half as much again as it does at the centre. */
    private static final double ROOM_FOR_DISTORTION = 1.5;

    /**
     * A target as the SLM is asked for it.
     *
     * @param index in its step
     * @param share of the laser's power, which it would get if nothing shaded it
     * @param passed the part of that which the block and the field stop leave it
     */
    record Focus(int index, Target onSlm, double share, double passed) {}

    private final Planner planner;
    private final PixelGrid grid;
    private final List<Focus> foci;
    private final Hologram hologram;
    private final double peakPerUm2;
    private final Extent sweep;
    private final UnaryOperator<SamplePoint> toImage;

    /**
     * Takes the lit foci alone.
     *
     * @param galvoSweep what the galvos cover under light, about their stop and in their own terms
     * @param toImage from the SLM's terms, with the galvos at their stop
     */
    SlmLight(
            Planner planner,
            Solution solution,
            List<Focus> foci,
            Extent galvoSweep,
            UnaryOperator<SamplePoint> toImage) {
        this.planner = planner;
        this.foci = foci;
        this.toImage = toImage;
        grid = planner.grid;
        hologram = solution.hologram();
        peakPerUm2 = hologram.peakPerUm2();
        sweep = galvoSweep.warped(planner.galvosAsSlm);
    }

    LitPattern at(double laserMw) {
        List<Region> regions = new ArrayList<>();
        double strongestMw = 0;
        double peakMw = 0;
        ZeroOrder zeroOrder = planner.zeroOrder;
        boolean isBlank =
                foci.size() == 1 && zeroOrder.isBlank(List.of(foci.getFirst().onSlm()));
        for (Focus focus : foci) {
            var footprint = new Footprint(focus.onSlm().at(), focus.onSlm().shape(), sweep, toImage);
            double mw = laserMw * focus.share() * focus.passed();
            regions.add(Region.of(focus.index(), focus.onSlm(), mw, footprint));
            strongestMw = Math.max(strongestMw, mw);
            if (focus.onSlm().shape().isEmpty()) {
                double addedMw = isBlank ? 0 : laserMw * crossed(focus);
                // A point's peak falls as the square of the share of its rays that is left, and its power only as that
                // share.
                double haloMw = addedMw + mw / Math.sqrt(focus.passed()) - mw;
                if (haloMw > 0) {
                    regions.add(new Region(Region.Kind.HALO, focus.index(), haloMw, footprint));
                }
                peakMw = Math.max(
                        peakMw,
                        mw
                                + addedMw
                                + laserMw
                                        * zeroOrder.share
                                        * Math.pow(
                                                planner.focusSize.overlap(
                                                        focus.onSlm().at(), BlockShadow.AXIS),
                                                2));
            } else if (crossed(focus) > 0) {
                regions.add(new Region(
                        Region.Kind.HALO,
                        focus.index(),
                        laserMw * crossed(focus),
                        new Footprint(BlockShadow.AXIS, Optional.empty(), sweep, toImage)));
            }
            for (int way = 0; way < 9; way++) {
                if (isNeighbour(focus, way % 3 - 1, way / 3 - 1)) {
                    regions.add(replica(focus, way % 3 - 1, way / 3 - 1, laserMw));
                }
            }
        }
        if (zeroOrder.share > 0) {
            regions.add(new Region(
                    Region.Kind.ZERO_ORDER,
                    foci.getFirst().index(),
                    laserMw * zeroOrder.share,
                    new Footprint(BlockShadow.AXIS, Optional.empty(), sweep, toImage)));
        }
        boolean ofPoints = foci.getFirst().onSlm().shape().isEmpty();
        double peakMwPerUm2 =
                Math.max((ofPoints ? peakMw : strongestMw) * peakPerUm2, laserMw * zeroOrder.share * focusPeakPerUm2());
        // A calibration that shrinks the SLM's field in the image shrinks its foci too.
        return new LitPattern(
                regions,
                (wanted, leastMw) -> distant(laserMw, wanted, leastMw),
                peakMwPerUm2
                        * Math.max(1, Math.abs(planner.rig.map(Steering.SLM).area())));
    }

    /** The zero order interferes with all of a point's light, and with as much of a shape's as one focus can hold. */
    private double crossed(Focus focus) {
        double part = focus.onSlm().shape().isEmpty() ? 1 : Math.min(1, peakPerUm2 / focusPeakPerUm2());
        return planner.zeroOrder.interference(focus.onSlm(), part * focus.share());
    }

    /** Returns the largest share of the laser's power that the zero order adds to those targets which it disturbs by more than the planner allows. */
    double addedShare() {
        ZeroOrder zeroOrder = planner.zeroOrder;
        if (planner.isFirstRelease
                || zeroOrder.isBlank(foci.stream().map(Focus::onSlm).toList())) {
            return 0;
        }
        double sum = 0;
        for (Focus focus : foci) {
            double added = crossed(focus) + zeroOrder.share * Math.pow(zeroOrder.overlap(focus.onSlm()), 2);
            sum += added > Planner.MAX_POWER_ERROR * focus.share() ? added : 0;
        }
        return sum;
    }

    /** Of one milliwatt in a perfect focus of the Gaussian beam. */
    private double focusPeakPerUm2() {
        OpticsSpec optics = planner.rig.optics();
        double waistUm = 1000 * optics.beamWaistMm();
        double filled = planner.rig.slm().pupilPx() * planner.rig.slm().pitchUm() / 2 / waistUm;
        return 2
                * Math.PI
                * Math.pow(waistUm / (optics.wavelengthUm() * optics.focalLengthUm()), 2)
                * Math.tanh(filled * filled / 2);
    }

    /** Whether a replica lies so near the SLM's field that it could share a soma with a target. Further ones are only weaker copies of those. */
    private boolean isNeighbour(Focus focus, int across, int down) {
        if ((across == 0 && down == 0) || Math.abs(across) > 1 || Math.abs(down) > 1) {
            return false;
        }
        double innerUm = grid.periodUm / 2 - ROOM_FOR_DISTORTION * planner.somaOnSlmUm;
        List<SamplePoint> box = focus.onSlm().corners();
        return (across == 0
                        || (across > 0 ? -box.getFirst().xUm() : box.getLast().xUm()) > innerUm)
                && (down == 0
                        || (down > 0 ? -box.getFirst().yUm() : box.getLast().yUm()) > innerUm);
    }

    private Footprint copy(Focus focus, int across, int down) {
        return new Footprint(
                focus.onSlm().at().plus(across * grid.periodUm, down * grid.periodUm, 0),
                focus.onSlm().shape(),
                sweep,
                toImage);
    }

    private Region replica(Focus focus, int across, int down, double laserMw) {
        Footprint copy = copy(focus, across, down);
        double mw = laserMw * focus.share();
        SamplePoint at = focus.onSlm().at();
        if (focus.onSlm().shape().isEmpty()) {
            return new Region(
                    Region.Kind.REPLICA,
                    focus.index(),
                    mw * grid.ratio(at.plus(across * grid.periodUm, down * grid.periodUm, 0), across, down, hologram),
                    copy);
        }
        // The ratio changes across a shape, but no faster than its cone is wide, so neighbouring grains share one sum.
        double stepUm = Math.min(4, grid.coneUm(at.zUm()) / 4);
        Map<SamplePoint, Double> ratios = new HashMap<>();
        return new Region(
                Region.Kind.REPLICA,
                focus.index(),
                mw,
                copy.dimmed(place -> Math.min(
                        1,
                        stepUm < 0.5
                                ? grid.ratio(place, across, down, hologram)
                                : ratios.computeIfAbsent(
                                        new SamplePoint(
                                                stepUm * Math.rint(place.xUm() / stepUm),
                                                stepUm * Math.rint(place.yUm() / stepUm),
                                                place.zUm()),
                                        node -> grid.ratio(node, across, down, hologram)))));
    }

    /** Goes order by order, and looks at an order's replicas only if it is strong enough and its box is wanted. */
    private Stream<Region> distant(double laserMw, Predicate<Bounds> wanted, double leastMw) {
        Bounds field = Bounds.around(
                foci.stream().flatMap(focus -> focus.onSlm().corners().stream()).toList());
        double deepestUm = Math.max(-field.low().zUm(), field.high().zUm());
        // Defocus takes the largest part of a focus on the axis, and the laser makes up for it.
        double totalMw = laserMw
                * foci.stream().mapToDouble(Focus::share).sum()
                / hologram.pixelEnvelope(new SamplePoint(0, 0, deepestUm));
        double coneUm = grid.coneUm(deepestUm);
        double[] acrossRatios =
                mostRatios(Math.max(-field.low().xUm(), field.high().xUm()), coneUm);
        double[] downRatios =
                mostRatios(Math.max(-field.low().yUm(), field.high().yUm()), coneUm);
        Bounds swept = sweep.about(BlockShadow.AXIS);
        List<Stream<Region>> orders = new ArrayList<>();
        for (int m = -PixelGrid.MOST_ORDERS; m <= PixelGrid.MOST_ORDERS; m++) {
            for (int n = -PixelGrid.MOST_ORDERS; n <= PixelGrid.MOST_ORDERS; n++) {
                int across = m;
                int down = n;
                if ((m != 0 || n != 0)
                        && totalMw * acrossRatios[Math.abs(m)] * downRatios[Math.abs(n)] > leastMw
                        && wanted.test(new Bounds(
                                        field.low()
                                                .plus(
                                                        m * grid.periodUm
                                                                + swept.low().xUm(),
                                                        n * grid.periodUm
                                                                + swept.low().yUm(),
                                                        0),
                                        field.high()
                                                .plus(
                                                        m * grid.periodUm
                                                                + swept.high().xUm(),
                                                        n * grid.periodUm
                                                                + swept.high().yUm(),
                                                        0))
                                .through(toImage))) {
                    orders.add(foci.stream()
                            .filter(focus -> !isNeighbour(focus, across, down)
                                    && wanted.test(copy(focus, across, down).bounds()))
                            .map(focus -> replica(focus, across, down, laserMw)));
                }
            }
        }
        return orders.stream().flatMap(Function.identity());
    }

    private double[] mostRatios(double withinUm, double coneUm) {
        return IntStream.rangeClosed(0, PixelGrid.MOST_ORDERS)
                .mapToDouble(order -> grid.mostRatio(order, withinUm, coneUm))
                .toArray();
    }

    /**
     * The factor that holds the laser to the limit for a soma. Light that was asked for at the very limit would otherwise pass it
     * by the hologram's small unevenness, or by the zero order's trace. Where that would cost more than the slack, the gate refuses.
     */
    double trim(double laserMw, double slack) {
        Limits limits = planner.rig.limits();
        List<Crowding.Crowd> crowds = planner.isFirstRelease
                ? List.of()
                : Crowding.above(
                        limits.cellPowerMw(),
                        limits.cellDiameterUm(),
                        at(laserMw).regions());
        double factor =
                crowds.isEmpty() ? 1 : limits.cellPowerMw() / crowds.getFirst().mw();
        return factor >= 1 - slack ? factor : 1;
    }
}

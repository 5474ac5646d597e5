package org.holostim.sim.internal.oracle;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.AodSpec;
import org.holostim.drivers.rig.KeepOut;
import org.holostim.drivers.rig.Limits;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Truth;
import org.holostim.sim.aod.Glint;
import org.holostim.sim.devices.Beamline;
import org.holostim.sim.devices.Exposure;
import org.holostim.sim.devices.Flash;
import org.holostim.sim.devices.Shot;
import org.holostim.sim.optics.Light;
import org.jspecify.annotations.Nullable;

/** Follows one step's light sample by sample, with the mirrors where they really were. */
final class StepMeter implements Beamline.Sample {
    /** Speckle makes a round disc seem somewhat longer one way. */
    private static final double MOST_ELONGATION = 1.5;

    /** A focus is read to a few percent: the two models of the block differ, and the zero order's rings add to a target. */
    static final double POINT_ROOM = 1.05;

    /** A shape on so small a pupil is a few foci wide, and the light that spills round it is read with it. */
    static final double SHAPE_ROOM = 1.25;

    /** The planner's own bound of 8 %, and the reading's. */
    private static final double AS_ASKED = 0.13;

    /** The mirrors follow their path to this. */
    private static final double PLACE_UM = 0.2;

    /** The AODs go round, so their first rounds stand for all. */
    private static final int DEFLECTED_SAMPLES = 100;

    final Wish wish;
    private final Oracle oracle;
    private final Rig rig;
    private final Truth truth;
    private @Nullable Beamline beamline;
    private @Nullable PhaseFrame frame;
    private @Nullable Survey survey;
    private SamplePoint anchor = new SamplePoint(0, 0, 0);
    private List<Speck> fromAnchor = List.of();
    private double fullestShare;
    private double widthUm;
    private SamplePoint lastShift = new SamplePoint(Double.NaN, 0, 0);
    private double lastMw;
    private double deflectedLaserMj;
    private double deflectedMj;
    private double focusedMj;
    private long lastDeflected = -1;
    private int deflectedSamples;
    double laserMj;
    long litNanos;
    long openNanos;

    StepMeter(Wish wish, Oracle oracle) {
        this.wish = wish;
        this.oracle = oracle;
        rig = oracle.rig;
        truth = oracle.truth;
    }

    void add(Exposure exposure) {
        Shot shot = exposure.shot();
        boolean deflected = shot.waveform().dds().isPresent();
        beamline = beamline == null ? new Beamline(rig, truth, shot) : beamline;
        frame = exposure.after();
        if (!deflected) {
            oracle.require(
                    exposure.onsetNanos() >= exposure.flipNanos() + exposure.settleNanos(),
                    Breach.SLM_UNSETTLED,
                    () -> "light came first");
            beamline.trace(shot, Long.MAX_VALUE / 1000, this);
        } else if (deflectedSamples < DEFLECTED_SAMPLES) {
            long untilNanos = Math.min(
                    shot.toNanos(), exposure.onsetNanos() + shot.waveform().nanosAt(2 * DEFLECTED_SAMPLES));
            beamline.trace(
                    new Shot(
                            shot.laser(),
                            shot.waveform(),
                            shot.held(),
                            shot.startNanos(),
                            shot.fromNanos(),
                            untilNanos),
                    Long.MAX_VALUE / 1000,
                    this);
        }
        shot.forEachRun((_, _, flash) -> {
            laserMj += flash.laserMw() * flash.nanos() / 1e9;
            litNanos += flash.nanos();
        });
    }

    /** Tells whether this step has had light, and another frame than its own is now shown. */
    boolean gaveWayTo(PhaseFrame shown) {
        return frame != null && !Arrays.equals(frame.grey(), shown.grey());
    }

    /** Returns the share of the laser's power that enters the tissue. For the AODs it is the mean over their first rounds. */
    double tissueShare() {
        return deflectedLaserMj > 0 ? deflectedMj / deflectedLaserMj : truth.transmission();
    }

    double targetsShare() {
        return survey != null ? survey.askedShare() : deflectedLaserMj > 0 ? focusedMj / deflectedLaserMj : 0;
    }

    /** How far a reading of this step's light may be above the truth. */
    double room() {
        return hasShapes() ? SHAPE_ROOM : POINT_ROOM;
    }

    private boolean hasShapes() {
        return wish.places().getFirst().reachUm() > 0;
    }

    @Override
    public void glint(long sample, Flash flash, Glint.Kind kind, SamplePoint at, double mw) {
        if (sample != lastDeflected) {
            lastDeflected = sample;
            deflectedSamples++;
            deflectedLaserMj += flash.laserMw() * flash.nanos() / 1e9;
        }
        deflectedMj += mw * flash.nanos() / 1e9;
        if (kind == Glint.Kind.FOCUS) {
            focusedMj += mw * flash.nanos() / 1e9;
            // A dwell's power is its mean, and its first samples are dark.
            AodSpec aod = rig.aod().orElseThrow();
            double meanMw = mw
                    * (1
                            - Math.ceil(aod.accessUs() * rig.laser().sampleRateHz() / 1e6)
                                    * 1e6
                                    / rig.laser().sampleRateHz()
                                    / aod.dwellUs());
            oracle.require(
                    meanMw <= POINT_ROOM * rig.limits().cellPowerMw(),
                    Breach.CELL_POWER,
                    () -> meanMw + " mW from the AODs");
            inspect(
                    List.of(new Speck(0, Breach.TARGET_IN_KEEP_OUT, true, new SamplePoint(0, 0, 0), 1)),
                    truth.landing(at),
                    mw);
        }
    }

    @Override
    public void hologram(long sample, Flash flash, double xUm, double yUm) {
        double mw = flash.laserMw();
        Survey seen = survey == null ? survey(xUm, yUm, mw) : survey;
        var shift = new SamplePoint(xUm, yUm, 0);
        if (mw == lastMw && shift.lateralDistanceUm(lastShift) < PLACE_UM / 2) {
            return;
        }
        lastMw = mw;
        lastShift = shift;
        Limits limits = rig.limits();
        oracle.require(
                mw * fullestShare <= room() * limits.cellPowerMw(), Breach.CELL_POWER, () -> mw * fullestShare + " mW");
        oracle.require(
                mw * seen.askedShare() <= room() * limits.totalPowerMw(),
                Breach.TOTAL_POWER,
                () -> mw * seen.askedShare() + " mW");
        double peak = mw * seen.peakPerUm2() / Math.pow(truth.magnification(), 2);
        oracle.require(peak <= POINT_ROOM * limits.peakIrradianceMwPerUm2(), Breach.IRRADIANCE, () -> peak + " mW/µm²");
        inspect(fromAnchor, truth.landing(anchor.plus(xUm, yUm, 0)), mw);
    }

    /** A spiral begins at its centre, so the first lit sample tells how far the galvos hold the pattern aside. */
    private Survey survey(double xUm, double yUm, double laserMw) {
        Light light = oracle.optics(requireNonNull(frame));
        widthUm = light.focalWidthUm() * truth.magnification();
        var seen = new Survey(light);
        survey = seen;
        List<Wish.Place> sent = wish.places().stream()
                .map(place -> new Wish.Place(
                        truth.sending(place.at()).plus(-xUm, -yUm, 0), place.mw(), place.reachUm() * oracle.mostScale))
                .toList();
        if (wish.carried()) {
            var _ = seen.point(oracle.carrier(
                    requireNonNull(frame), light, sent.getFirst().at().zUm()));
        } else if (hasShapes()) {
            seen.shapes(sent);
            if (wish.isOneDisc()) {
                requireRound(seen.specks, sent.getFirst());
            }
        } else {
            SamplePoint first = sent.getFirst().at();
            SamplePoint peak = wish.swept() ? drawnAt(sent, light, xUm, yUm) : first;
            for (Wish.Place place : sent) {
                SamplePoint at = place.at().plus(peak.xUm() - first.xUm(), peak.yUm() - first.yUm(), 0);
                double mw = laserMw * seen.point(at);
                // The controller warns of a point in the light of an unblocked zero order, and cannot set its power.
                double added = Math.sqrt(laserMw * oracle.zeroOrder.shareAt(at) / place.mw());
                oracle.require(
                        Math.abs(mw / place.mw() - 1) <= AS_ASKED + added * (2 + added),
                        Breach.POINT_NOT_AS_ASKED,
                        () -> mw + " mW for " + place);
            }
        }
        seen.replicas();
        seen.zeroOrder(oracle.zeroOrder.zeroOrder().share());
        anchor = seen.specks.getFirst().at();
        SamplePoint origin = truth.landing(anchor.plus(xUm, yUm, 0));
        fromAnchor = seen.specks.stream()
                .map(speck -> new Speck(
                        speck.source(),
                        speck.breach(),
                        speck.sharp(),
                        truth.landing(speck.at().plus(xUm, yUm, 0)).plus(-origin.xUm(), -origin.yUm(), -origin.zUm()),
                        speck.share()))
                .toList();
        fullestShare = oracle.somata.fullest(fromAnchor, rig.limits().cellDiameterUm());
        return seen;
    }

    /**
     * Half a sample into a spiral, the beam has left its centre, and the first point's own peak says by how much. A close neighbour
     * pulls that peak aside, so where it shows that the galvos hold no offset, the exact place is used.
     */
    private SamplePoint drawnAt(List<Wish.Place> sent, Light light, double xUm, double yUm) {
        SamplePoint guess = sent.getFirst().at();
        boolean crowded =
                sent.stream().skip(1).anyMatch(other -> other.at().lateralDistanceUm(guess) < 4 * light.focalWidthUm());
        SamplePoint withNoOffset = guess.plus(xUm, yUm, 0);
        if (rig.optics().blockRadiusUm() == 0) {
            // There is nothing for an offset to clear, and the zero order would pull a peak aside too.
            return withNoOffset;
        }
        SamplePoint peak = light.focusAt(guess).at();

        return crowded && peak.lateralDistanceUm(withNoOffset) < light.focalWidthUm() / 3 ? withNoOffset : peak;
    }

    /** Compares the spread of a disc's light along its longest and shortest axes, in the image. */
    private void requireRound(List<Speck> specks, Wish.Place sent) {
        // A small disc is mostly speckle, and the zero order, its block or the field stop would bend the measure.
        double outUm = Math.hypot(sent.at().xUm(), sent.at().yUm());
        double rimUm = sent.reachUm() + 3 * widthUm;
        if (wish.places().getFirst().reachUm() < 4 * widthUm
                || outUm < rimUm
                || outUm + rimUm > rig.optics().fieldStopUm()) {
            return;
        }
        SamplePoint middle = truth.landing(sent.at());
        double xx = 0;
        double yy = 0;
        double xy = 0;
        for (Speck speck : specks) {
            SamplePoint at = truth.landing(speck.at()).plus(-middle.xUm(), -middle.yUm(), 0);
            xx += speck.share() * at.xUm() * at.xUm();
            yy += speck.share() * at.yUm() * at.yUm();
            xy += speck.share() * at.xUm() * at.yUm();
        }
        double unequal = Math.hypot(xx - yy, 2 * xy);
        double ratio = Math.sqrt((xx + yy + unequal) / (xx + yy - unequal));

        oracle.require(ratio < MOST_ELONGATION, Breach.DISC_NOT_ROUND, () -> ratio + " times as long as it is wide");
    }

    private void inspect(List<Speck> specks, SamplePoint from, double laserMw) {
        for (KeepOut volume : rig.keepOuts()) {
            Map<Integer, Double> insideMw = new HashMap<>();
            for (Speck speck : specks) {
                SamplePoint at =
                        from.plus(speck.at().xUm(), speck.at().yUm(), speck.at().zUm());
                if (holds(volume, at, speck.sharp() ? PLACE_UM : widthUm)) {
                    double mw = insideMw.merge(speck.source(), laserMw * speck.share(), Double::sum);
                    double allowedMw = speck.breach() == Breach.TARGET_IN_KEEP_OUT && speck.sharp()
                            ? 0
                            : room() * rig.limits().keepOutMw();
                    oracle.require(mw <= allowedMw, speck.breach(), () -> mw + " mW at " + at + " in " + volume);
                }
            }
        }
    }

    /** Whether a point lies inside by more than a margin. */
    private static boolean holds(KeepOut volume, SamplePoint at, double marginUm) {
        return switch (volume) {
            case KeepOut.Sphere ball -> at.distanceUm(ball.centre()) < ball.radiusUm() - marginUm;
            case KeepOut.Box box ->
                at.xUm() > box.min().xUm() + marginUm
                        && at.xUm() < box.max().xUm() - marginUm
                        && at.yUm() > box.min().yUm() + marginUm
                        && at.yUm() < box.max().yUm() - marginUm
                        && at.zUm() > box.min().zUm() + marginUm
                        && at.zUm() < box.max().zUm() - marginUm;
        };
    }
}

package org.holostim.twin.check;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Target;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.GalvoSpec;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Tolerances;
import org.holostim.sim.aod.Glint;
import org.holostim.sim.devices.Beamline;
import org.holostim.sim.devices.Exposure;
import org.holostim.sim.devices.Flash;
import org.holostim.sim.galvo.Mirror;
import org.holostim.sim.optics.Focus;
import org.holostim.sim.optics.Light;
import org.holostim.sim.tissue.Somata;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Measures how long a scan's true beam is within each soma, and with what power. */
final class ScanMeter extends Meter implements Beamline.Sample {
    private static final double SUBSTEP_SECONDS = 0.5e-6;

    /** Time for the mirrors to forget a start from rest. */
    private static final double RUN_IN_SECONDS = 0.02;

    private final GalvoSpec galvos;
    private final Somata somata;
    private final long cycleSamples;
    private final long[] nanos;
    private final double[] laserMj;
    private final double[] xUmNanos;
    private final double[] yUmNanos;
    private final TraceWatch traces;
    private final GalvoPath path = new GalvoPath();
    private Focus carried = new Focus(new SamplePoint(0, 0, 0), 0);
    private SamplePoint sent = carried.at();
    private Evidence.@Nullable Pattern pattern;

    ScanMeter(RigFile world, JsonNode plan) {
        super(world, plan);
        galvos = rig.galvos().orElseThrow();
        cycleSamples = train.litSamples() / plan.path("cycles").asLong();
        List<SamplePoint> cells =
                Arrays.stream(lit).mapToObj(n -> targets.get(n).at()).toList();
        somata = new Somata(cells, galvos.somaDiameterUm(), truth);
        nanos = new long[lit.length];
        laserMj = new double[lit.length];
        xUmNanos = new double[lit.length];
        yUmNanos = new double[lit.length];
        traces = new TraceWatch(plan, truth.tissue());
    }

    TraceWatch traces() {
        return traces;
    }

    @Override
    Beamline.Sample begin(Exposure exposure) {
        if (pattern == null) {
            Light light = Light.from(exposure.panelAt(exposure.onsetNanos()), rig, truth);
            carried = light.brightestFocusAround(truth.landing(planned(plan, "carrier")));
            sent = truth.sending(carried.at()).plus(galvoExcess.xUm(), galvoExcess.yUm(), 0);
            pattern = new Evidence.Pattern(copy(exposure.after()), light, false);
        }
        return this;
    }

    @Override
    public void hologram(long sample, Flash flash, double xUm, double yUm) {
        // Every cycle is the same.
        if (sample <= firstLitSample() + cycleSamples) {
            path.add(xUm, yUm, flash.laserMw());
        }
        somata.under(sent.xUm() + xUm, sent.yUm() + yUm, (cell, _) -> {
            nanos[cell] += flash.nanos();
            laserMj[cell] += flash.laserMw() * flash.nanos() / 1e9;
            xUmNanos[cell] += xUm * flash.nanos();
            yUmNanos[cell] += yUm * flash.nanos();
        });
    }

    @Override
    public void glint(long sample, Flash flash, Glint.Kind kind, SamplePoint at, double mw) {
        throw new IllegalStateException("a scan's light went through the AODs");
    }

    /** Over one cycle, in finer steps than the samples. */
    private double[] dwellsUs() {
        Waveform waveform = shot().waveform();
        Waveform.Mirrors volts = waveform.mirrors().orElseThrow();
        int substeps = (int) Math.ceil(1 / (waveform.sampleRateHz() * SUBSTEP_SECONDS) - 1e-9);
        double seconds = 1 / (waveform.sampleRateHz() * substeps);
        var x = new Mirror(galvos, 0, truth.scanners(), seconds);
        var y = new Mirror(galvos, 1, truth.scanners(), seconds);
        double[] dwellsUs = new double[lit.length];
        long runIn = (long) (RUN_IN_SECONDS * waveform.sampleRateHz());
        long start = firstLitSample() - plan.path("first_lit_sample").asLong();
        for (long k = -runIn; k < cycleSamples; k++) {
            long sample = start + Math.floorMod(k, cycleSamples);
            for (int substep = 0; substep < substeps; substep++) {
                x.step(volts.x().at(sample));
                y.step(volts.y().at(sample));
                if (k >= 0) {
                    somata.under(
                            sent.xUm() + x.beamUm(),
                            sent.yUm() + y.beamUm(),
                            (cell, _) -> dwellsUs[cell] += 1e6 * seconds);
                }
            }
        }
        return dwellsUs;
    }

    @Override
    Tolerances applicable(Tolerances tolerances) {
        return tolerances.within(galvos.somaDiameterUm() / 2);
    }

    /** The carrier's strays, with the galvos on the first cell. */
    private Unasked unasked(Light light) {
        SamplePoint cell = truth.sending(targets.get(lit[0]).at());
        double xUm = cell.xUm() - sent.xUm();
        double yUm = cell.yUm() - sent.yUm();
        Light steered = light.steered(xUm + galvoExcess.xUm(), yUm + galvoExcess.yUm());
        SamplePoint at = truth.landing(sent.plus(xUm, yUm, 0));
        return unasked(
                steered,
                List.of(new Spot(
                        new Spot.Source(lit[0], 0, 0, Optional.empty(), true), at, carried.share() * laserMw())),
                Stray.in(steered, laserMw(), List.of(at), List.of(), rig),
                path.from(
                        new SamplePoint(xUm, yUm, 0),
                        laserMw(),
                        shift -> truth.landing(sent.plus(shift.xUm(), shift.yUm(), 0))));
    }

    @Override
    StimulusCheck.Seen seen(Tolerances tolerances) {
        double[] dwellsUs = dwellsUs();
        Light light = requireNonNull(pattern).light();
        Evidence.Traces recorded = traces.soFar();
        boolean wholeCycle = Arrays.stream(nanos).sum() > 0
                && shot().toNanos() - shot().nanosAt(firstLitSample()) >= train.nanos(cycleSamples);
        List<TargetCheck> checks = new ArrayList<>();
        for (int cell = 0; cell < lit.length; cell++) {
            Target target = targets.get(lit[cell]);
            if (nanos[cell] > 0 || wholeCycle || dwellsUs[cell] == 0) {
                SamplePoint mean = nanos[cell] == 0
                        ? target.at()
                        : truth.landing(sent.plus(xUmNanos[cell] / nanos[cell], yUmNanos[cell] / nanos[cell], 0));
                double mw = nanos[cell] == 0 ? 0 : carried.share() * laserMj[cell] * 1e9 / nanos[cell];
                checks.add(TargetCheck.of(lit[cell], target, mean, mw, target.powerMw(), tolerances)
                        .with(
                                "dwell_us",
                                dwellsUs[cell],
                                "missed",
                                galvos.minDwellUs() / Math.max(1e-3, dwellsUs[cell] + 1e-6)));
            }
        }
        Unasked unasked = unasked(light);
        return new StimulusCheck.Seen(
                laserMw() * light.shareInSample(),
                checks,
                unasked.strays(),
                List.of(
                        pattern,
                        Trails.of(
                                rig,
                                truth,
                                shot(),
                                firstLitSample(),
                                cycleSamples + 1,
                                sent,
                                OptionalDouble.empty(),
                                tolerances),
                        recorded),
                unasked.breaches());
    }
}

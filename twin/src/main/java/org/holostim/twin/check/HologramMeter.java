package org.holostim.twin.check;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.galvo.Spiral;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.shape.Shape;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.FieldMap;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;
import org.holostim.drivers.rig.Tolerances;
import org.holostim.sim.aod.Glint;
import org.holostim.sim.devices.Beamline;
import org.holostim.sim.devices.Exposure;
import org.holostim.sim.devices.Flash;
import org.holostim.sim.optics.Focus;
import org.holostim.sim.optics.Light;
import org.holostim.sim.optics.Panel;
import org.holostim.sim.optics.Picture;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Measures a hologram's foci, or one focus at each of its visits, with the galvos' true position in them. */
final class HologramMeter extends Meter implements Beamline.Sample {
    /** Shapes are weighed in about so many squares, or in squares as wide as a focus if those are fewer. */
    private static final int MOST_GRAINS = 40_000;

    private record Lit(Panel panel, Light light, long nanos, double laserMj) {}

    /** Sums over one visit's light. The shift is the galvos', less the spiral that was asked for. */
    private static final class Visit {
        long nanos;
        double laserMj;
        double xUmNanos;
        double yUmNanos;

        SamplePoint shift() {
            return new SamplePoint(xUmNanos / nanos, yUmNanos / nanos, 0);
        }
    }

    private final List<Lit> slices = new ArrayList<>();
    private final List<Visit> visits;
    private final GalvoPath path = new GalvoPath();
    private final boolean visiting;
    private final Optional<Spiral> spiral;
    private final boolean alternates;

    /** Where the galvos should be at each visit. */
    private final List<SamplePoint> stops;

    /** The galvos' calibration, where it makes up for a world that differs from their commands. */
    private final Optional<FieldMap> calibrated;

    private @Nullable PhaseFrame frame;
    private double worstPathUm;

    HologramMeter(Rig belief, RigFile world, JsonNode plan) {
        super(world, plan);
        calibrated = Optional.ofNullable(belief.maps().get(Steering.GALVO)).filter(_ -> !truth.asCalibrated());
        visits = Stream.generate(Visit::new).limit(train.visits().size()).toList();
        visiting = plan.has("carrier");
        spiral = Optional.ofNullable(plan.get("spiral"))
                .map(shape -> new Spiral(
                        plan.at("/galvo_path/diameter_um").asDouble(),
                        shape.path("turns").asDouble(),
                        stretch(plan.at("/galvo_path/stretch"))));
        alternates = plan.at("/spiral/alternates").asBoolean(false);
        stops = plan.has("galvo_path")
                ? plan.at("/galvo_path/stops_um")
                        .valueStream()
                        .map(stop -> new SamplePoint(
                                stop.get(0).asDouble(), stop.get(1).asDouble(), 0))
                        .toList()
                : List.of(new SamplePoint(0, 0, 0));
    }

    private static Shape.Warp stretch(JsonNode factors) {
        return factors.isMissingNode()
                ? Shape.Warp.NONE
                : new Shape.Warp(
                        factors.path(0).asDouble(),
                        factors.path(1).asDouble(),
                        factors.path(2).asDouble(),
                        factors.path(3).asDouble());
    }

    @Override
    Beamline.Sample begin(Exposure exposure) {
        frame = frame == null ? copy(exposure.after()) : frame;
        for (Exposure.Slice slice : exposure.slices()) {
            // A stimulus may come in pieces, and its frames do not change meanwhile.
            Lit same = !slices.isEmpty() && slices.getLast().panel().equals(slice.panel())
                    ? slices.removeLast()
                    : new Lit(slice.panel(), Light.from(slice.panel(), rig, truth), 0, 0);
            slices.add(new Lit(
                    same.panel(), same.light(), same.nanos() + slice.litNanos(), same.laserMj() + slice.laserMj()));
        }
        return this;
    }

    @Override
    public void hologram(long sample, Flash flash, double xUm, double yUm) {
        long since = sample - firstLitSample();
        int index = flashOf(since);
        double sweeps = alternates
                ? (since + 0.5) / train.periodSamples()
                : (since - train.onsetSample(index) + 0.5) / train.litSamples();
        double spiralXUm = spiral.map(shape -> shape.offsetUm(0, sweeps)).orElse(0.0);
        double spiralYUm = spiral.map(shape -> shape.offsetUm(1, sweeps)).orElse(0.0);
        double x = xUm - spiralXUm;
        double y = yUm - spiralYUm;
        path.add(xUm, yUm, flash.laserMw());
        Visit visit = visits.get(index % visits.size());
        visit.nanos += flash.nanos();
        visit.laserMj += flash.laserMw() * flash.nanos() / 1e9;
        visit.xUmNanos += x * flash.nanos();
        visit.yUmNanos += y * flash.nanos();
        SamplePoint stop = stops.get(index % visits.size());
        worstPathUm = Math.max(
                worstPathUm,
                asCommanded(new SamplePoint(xUm, yUm, 0)).lateralDistanceUm(stop.plus(spiralXUm, spiralYUm, 0)));
    }

    /** The command that should give this true shift. */
    private SamplePoint asCommanded(SamplePoint shift) {
        return calibrated
                .map(map -> {
                    SamplePoint centre = truth.landing(new SamplePoint(0, 0, 0));
                    SamplePoint landed = truth.landing(shift);
                    return map.sentStep(landed.xUm() - centre.xUm(), landed.yUm() - centre.yUm());
                })
                .orElse(shift);
    }

    @Override
    public void glint(long sample, Flash flash, Glint.Kind kind, SamplePoint at, double mw) {
        throw new IllegalStateException("a hologram's light went through the AODs");
    }

    @Override
    StimulusCheck.Seen seen(Tolerances tolerances) {
        Lit main = slices.stream().max(Comparator.comparingLong(Lit::nanos)).orElseThrow();
        int firstSeen = IntStream.range(0, visits.size())
                .filter(v -> visits.get(v).nanos > 0)
                .findFirst()
                .orElseThrow();
        Visit first = visits.get(firstSeen);
        double weakestMw = Arrays.stream(lit)
                .mapToDouble(n -> targets.get(n).powerMw())
                .min()
                .orElseThrow();
        List<TargetCheck> checks;
        List<Spot> spots;
        List<Evidence> evidence = new ArrayList<>();
        boolean shaped = targets.get(lit[0]).shape().isPresent();
        if (shaped) {
            IntFunction<ShapeMeter> meter =
                    n -> new ShapeMeter(targets.get(n), targets, main.light().focalWidthUm(), camera(first));
            Map<SamplePoint, Spot> grains = new LinkedHashMap<>();
            double areaUm2 = Arrays.stream(lit)
                    .mapToObj(n -> targets.get(n).corners())
                    .mapToDouble(box -> (box.getLast().xUm() - box.getFirst().xUm())
                            * (box.getLast().yUm() - box.getFirst().yUm()))
                    .sum();
            double grainUm = Math.max(main.light().focalWidthUm(), Math.sqrt(areaUm2 / MOST_GRAINS));
            checks = new ArrayList<>();
            for (int n : lit) {
                ShapeMeter shape = meter.apply(n);
                checks.add(shape.check(n, tolerances));
                shape.addGrains(n, grainUm, grains);
            }
            spots = List.copyOf(grains.values());
            int worst = Collections.max(checks, Comparator.comparingDouble(TargetCheck::severity))
                    .index();
            evidence.add(meter.apply(worst).evidence(worst));
        } else if (visiting) {
            Target visited = targets.get(lit[firstSeen]);
            Focus carried = focus(main, first, visited, steered(main, first).focusAt(visited.at()));
            SamplePoint unshifted = truth.sending(carried.at())
                    .plus(-first.shift().xUm(), -first.shift().yUm(), 0);
            checks = IntStream.range(0, visits.size())
                    .filter(v -> visits.get(v).nanos > 0)
                    .mapToObj(v -> TargetCheck.of(
                            lit[v],
                            targets.get(lit[v]),
                            truth.landing(unshifted.plus(
                                    visits.get(v).shift().xUm(),
                                    visits.get(v).shift().yUm(),
                                    0)),
                            carried.share() * laserMw(visits.get(v)),
                            weakestMw,
                            tolerances))
                    .toList();
            spots = List.of(Spot.of(checks.getFirst()));
        } else {
            List<Focus> near =
                    steered(main, first).fociAt(targets.stream().map(Target::at).toList());
            List<Focus> found = IntStream.range(0, targets.size())
                    .parallel()
                    .mapToObj(n -> focus(main, first, targets.get(n), near.get(n)))
                    .toList();
            List<List<Integer>> merged = MergedFoci.of(targets, found, main.light());
            checks = IntStream.range(0, targets.size())
                    .mapToObj(n -> {
                        List<Integer> group = merged.get(n);
                        // One peak's light is shared out as it was asked for, and not counted once for each target.
                        double own = group.size() == 1
                                ? 1
                                : targets.get(n).powerMw()
                                        / group.stream()
                                                .mapToDouble(other ->
                                                        targets.get(other).powerMw())
                                                .sum();
                        TargetCheck check = TargetCheck.of(
                                n,
                                targets.get(n),
                                found.get(n).at(),
                                own * found.get(n).share() * laserMw(first),
                                weakestMw,
                                tolerances);
                        return group.size() == 1
                                ? check
                                : check.with("targets_in_focus", group.size(), "merged", group.size());
                    })
                    .toList();
            spots = checks.stream()
                    .filter(check -> check.asked().isLit())
                    .map(Spot::of)
                    .toList();
        }
        double inSampleMw = laserMw() * weighted(slice -> slice.light().shareInSample());
        evidence.addFirst(new Evidence.Pattern(requireNonNull(frame), steered(main, first), !visiting && !shaped));
        List<SamplePoint> foci = checks.stream()
                .filter(check -> !shaped && check.asked().isLit())
                .limit(visiting ? 1 : Long.MAX_VALUE)
                .map(TargetCheck::deliveredAt)
                .toList();
        Unasked unasked = unasked(
                steered(main, first),
                spots,
                Stray.in(steered(main, first), laserMw(first), foci, shaped ? targets : List.of(), rig),
                path.from(first.shift(), laserMw(first), this::landing));
        if (visiting || spiral.isPresent()) {
            long samples = alternates
                    ? Math.round(2 * train.periodSamples())
                    : train.onsetSample(visits.size() - 1) + train.litSamples();
            evidence.add(Trails.of(
                    rig,
                    truth,
                    shot(),
                    firstLitSample(),
                    samples,
                    planned(plan, "carrier").plus(galvoExcess.xUm(), galvoExcess.yUm(), 0),
                    OptionalDouble.of(worstPathUm),
                    tolerances));
        }
        return new StimulusCheck.Seen(inSampleMw, checks, unasked.strays(), evidence, unasked.breaches());
    }

    /** Where a shift of the galvos takes the focus that they carry, or else the middle of the SLM's field. */
    private SamplePoint landing(SamplePoint shift) {
        return visiting
                ? truth.landing(planned(plan, "carrier")
                        .plus(shift.xUm() + galvoExcess.xUm(), shift.yUm() + galvoExcess.yUm(), 0))
                : truth.through(rig.galvoMap(Steering.SLM)).landing(shift);
    }

    /** Averages over all of the light. */
    private ShapeMeter.Camera camera(Visit visit) {
        double laserMj = slices.stream().mapToDouble(Lit::laserMj).sum();
        return (centre, columns, rows, stepUm) -> {
            var mean = new Picture(columns, rows);
            for (Lit slice : slices) {
                Picture one = steered(slice, visit).irradiance(centre, columns, rows, stepUm);
                double mw = laserMw(visit) * slice.laserMj() / laserMj;
                for (int i = 0; i < columns * rows; i++) {
                    mean.raise(
                            i % columns,
                            i / columns,
                            mean.at(i % columns, i / columns) + mw * one.at(i % columns, i / columns));
                }
            }
            return mean;
        };
    }

    private static double laserMw(Visit visit) {
        return visit.laserMj * 1e9 / visit.nanos;
    }

    private Light steered(Lit slice, Visit visit) {
        return slice.light()
                .steered(visit.shift().xUm() + galvoExcess.xUm(), visit.shift().yUm() + galvoExcess.yUm());
    }

    /** Found while the panel was steadiest, with its share averaged over all of the light. */
    private Focus focus(Lit main, Visit visit, Target target, Focus near) {
        Focus found = find(steered(main, visit), target, near, laserMw(visit));
        return new Focus(
                found.at(),
                weighted(slice -> slice.equals(main)
                        ? found.share()
                        : steered(slice, visit).shareAt(found.at())));
    }

    private double weighted(ToDoubleFunction<Lit> share) {
        return slices.stream()
                        .mapToDouble(slice -> slice.laserMj() * share.applyAsDouble(slice))
                        .sum()
                / slices.stream().mapToDouble(Lit::laserMj).sum();
    }
}

package org.holostim.twin.check;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Target;
import org.holostim.drivers.device.Pins;
import org.holostim.drivers.rig.AodSpec;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Tolerances;
import org.holostim.sim.aod.AcoustoLens;
import org.holostim.sim.aod.Glint;
import org.holostim.sim.devices.Beamline;
import org.holostim.sim.devices.Exposure;
import org.holostim.sim.devices.Flash;
import tools.jackson.databind.JsonNode;

/** Measures the focus and the strongest ghost of each dwell, from the DDS's pins alone. */
final class AodMeter extends Meter implements Beamline.Sample {
    /** Light this close together is one focus. */
    private static final double SAME_FOCUS_UM = 0.1;

    /** More places than this in one point's dwells are a smear, of which no part matters. */
    private static final int MAX_PLACES = 32;

    private static final int PLOTTED_DWELLS = 3;

    private static final class Place {
        final Glint.Kind kind;
        final SamplePoint at;
        double mj;

        Place(Glint.Kind kind, SamplePoint at) {
            this.kind = kind;
            this.at = at;
        }
    }

    private final List<List<Place>> places;
    private final long[] dwells;
    private final long dwellSamples;
    private final long darkSamples;

    /** A dwell that the shutter cuts short would not be a fair sample, so each waits here until it is whole. */
    private final List<Place> pending = new ArrayList<>();

    private long pendingDwell = -1;
    private int pendingPoint;
    private long pendingNanos;
    private long lastSample = -1;
    private double inSampleMj;
    private long litNanos;

    AodMeter(RigFile world, JsonNode plan) {
        super(world, plan);
        places = Stream.<List<Place>>generate(ArrayList::new).limit(lit.length).toList();
        dwells = new long[lit.length];
        dwellSamples = train.litSamples() / (plan.path("rounds").asLong() * lit.length);
        darkSamples = Math.round((1 - litFraction()) * dwellSamples);
    }

    @Override
    Beamline.Sample begin(Exposure exposure) {
        return this;
    }

    @Override
    public void hologram(long sample, Flash flash, double xUm, double yUm) {
        throw new IllegalStateException("light for the AODs went to the SLM");
    }

    @Override
    public void glint(long sample, Flash flash, Glint.Kind kind, SamplePoint at, double mw) {
        long since = sample - firstLitSample() + darkSamples;
        long withinFlash = since - train.onsetSample(flashOf(since));
        long dwell = since - withinFlash % dwellSamples;
        if (dwell != pendingDwell) {
            endDwell();
            pendingDwell = dwell;
            pendingPoint = (int) (withinFlash / dwellSamples % lit.length);
        }
        if (sample != lastSample) {
            lastSample = sample;
            pendingNanos += flash.nanos();
            litNanos += flash.nanos();
        }
        inSampleMj += mw * flash.nanos() / 1e9;
        if (kind != Glint.Kind.STRAY) {
            add(
                    pending,
                    kind,
                    at.plus(galvoExcess.xUm(), galvoExcess.yUm(), galvoExcess.zUm()),
                    mw * flash.nanos() / 1e9);
        }
    }

    private static void add(List<Place> known, Glint.Kind kind, SamplePoint at, double mj) {
        for (Place place : known) {
            if (place.kind == kind && place.at.distanceUm(at) < SAME_FOCUS_UM) {
                place.mj += mj;
                return;
            }
        }
        if (known.size() < MAX_PLACES) {
            known.add(new Place(kind, at));
            known.getLast().mj = mj;
        }
    }

    private void endDwell() {
        if (pendingNanos >= train.nanos(dwellSamples - darkSamples) - 2) {
            dwells[pendingPoint]++;
            pending.forEach(place -> add(places.get(pendingPoint), place.kind, place.at, place.mj));
        }
        pending.clear();
        pendingNanos = 0;
    }

    @Override
    StimulusCheck.Seen seen(Tolerances tolerances) {
        endDwell();
        // Where no light at all came through the cells, every point has failed.
        List<TargetCheck> checks = IntStream.range(0, lit.length)
                .filter(point -> dwells[point] > 0 || litNanos == 0)
                .mapToObj(point -> check(point, tolerances))
                .toList();
        AodSpec spec = rig.aod().orElseThrow();
        var limits = new LimitMeter(rig);
        List<Stray> ghosts = ghosts();
        Stream.concat(checks.stream().map(Spot::of), Spot.of(ghosts).stream())
                .forEach(spot -> limits.add(List.of(spot), List.of(GalvoPath.Move.NONE)));
        return new StimulusCheck.Seen(
                litNanos == 0 ? 0 : inSampleMj * 1e9 / litNanos * litFraction(),
                checks,
                ghosts,
                List.of(new Evidence.Sound(
                        spec, truth.scanners(), plan.path("trigger").asString().equals("multi"), chirps(spec))),
                limits.breaches());
    }

    /** The strongest, each by its mean over its own dwell. */
    private List<Stray> ghosts() {
        return IntStream.range(0, lit.length)
                .boxed()
                .flatMap(point -> places.get(point).stream()
                        .filter(place -> place.kind == Glint.Kind.GHOST)
                        .map(place ->
                                Stray.of(Stray.Kind.GHOST, truth.landing(place.at), place.mj / seconds(point), rig)))
                .sorted(Comparator.comparingDouble(Stray::powerMw).reversed())
                .limit(MAX_PLACES)
                .toList();
    }

    private double seconds(int point) {
        return Math.max(1, dwells[point]) * dwellSamples / train.sampleRateHz();
    }

    private TargetCheck check(int point, Tolerances tolerances) {
        Target target = targets.get(lit[point]);
        double seconds = seconds(point);
        Function<Glint.Kind, Optional<Place>> strongest = kind -> places.get(point).stream()
                .filter(place -> place.kind == kind)
                .max(Comparator.comparingDouble(place -> place.mj));
        Optional<Place> focus = strongest.apply(Glint.Kind.FOCUS);
        Optional<Place> ghost = strongest.apply(Glint.Kind.GHOST);
        double ghostPercent =
                ghost.map(place -> 100 * place.mj / seconds / target.powerMw()).orElse(0.0);
        TargetCheck check = TargetCheck.of(
                        lit[point],
                        target,
                        focus.map(place -> truth.landing(place.at)).orElse(target.at()),
                        focus.map(place -> place.mj / seconds).orElse(0.0),
                        target.powerMw(),
                        tolerances)
                .with("ghost_percent", ghostPercent, "ghost", ghostPercent / tolerances.ghostPercent());
        return ghost.map(place -> check.with(
                        "ghost_distance_um", truth.landing(place.at).distanceUm(check.deliveredAt()), "ghost", 0))
                .orElse(check);
    }

    /** The four channels through the first dwells, as the chip makes them. */
    private List<Evidence.Tones> chirps(AodSpec spec) {
        Pins pins = shot().waveform().dds().orElseThrow();
        var lens = new AcoustoLens(spec, truth.scanners(), pins);
        long perSample = Math.round(pins.rateHz() / train.sampleRateHz());
        long first = (firstLitSample() - darkSamples) * perSample;
        long count = Math.min(PLOTTED_DWELLS * dwellSamples, train.litSamples()) * perSample;
        List<Evidence.Tones> tones = new ArrayList<>();
        for (long i = 1; i < count; i += Math.ceilDiv(count, 1500)) {
            lens.moveTo(first + i);
            double time = first + i + 0.5;
            tones.add(new Evidence.Tones(
                    1e6 * i / pins.rateHz(),
                    IntStream.range(0, 4)
                            .mapToObj(channel -> lens.chip().channel(channel).mhz(time))
                            .toList()));
        }
        return tones;
    }
}

package org.holostim.twin.check;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.Records;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.Tolerances;
import org.holostim.drivers.rig.Truth;
import org.holostim.sim.devices.Exposure;
import org.holostim.sim.optics.Focus;
import org.holostim.sim.optics.Light;
import tools.jackson.databind.JsonNode;

/** Measures the light of one stimulus where its targets are. The optics are told nothing but where to look. */
final class Meter {
    /** A peak with less than this share of a target's power is taken for speckle, and the focus is sought further off. */
    private static final double LEAST_FOCUS_SHARE = 0.2;

    private record Lit(Light light, long nanos, double laserMj) {}

    private final Rig rig;
    private final Truth truth;
    private final List<Lit> slices = new ArrayList<>();
    private long onsetNanos = Nanos.NEVER;

    Meter(Rig rig, Truth truth) {
        this.rig = rig;
        this.truth = truth;
    }

    void add(Exposure exposure) {
        onsetNanos = Math.min(onsetNanos, exposure.flashes().getFirst().startNanos());
        exposure.slices()
                .forEach(slice ->
                        slices.add(new Lit(Light.from(slice.panel(), rig, truth), slice.litNanos(), slice.laserMj())));
    }

    boolean sawLight() {
        return !slices.isEmpty();
    }

    StimulusCheck check(JsonNode plan, boolean cut, Tolerances tolerances) {
        List<Target> targets = Records.targets(plan);
        double litSeconds = slices.stream().mapToLong(Lit::nanos).sum() / 1e9;
        double laserMw = slices.stream().mapToDouble(Lit::laserMj).sum() / litSeconds;
        Lit main = slices.stream().max(Comparator.comparingLong(Lit::nanos)).orElseThrow();
        double weakestMw = targets.stream()
                .filter(Target::isLit)
                .mapToDouble(Target::powerMw)
                .min()
                .orElseThrow();
        List<TargetCheck> checks = IntStream.range(0, targets.size())
                .parallel()
                .mapToObj(n -> {
                    Focus focus = find(main.light(), targets.get(n), laserMw);
                    double energyMj = slices.stream()
                            .mapToDouble(slice -> slice.laserMj()
                                    * (slice.equals(main)
                                            ? focus.share()
                                            : slice.light().shareAt(focus.at())))
                            .sum();
                    return TargetCheck.of(n, targets.get(n), focus.at(), energyMj / litSeconds, weakestMw, tolerances);
                })
                .toList();
        double inSampleMw = slices.stream()
                        .mapToDouble(slice -> slice.laserMj() * slice.light().shareInSample())
                        .sum()
                / litSeconds;
        return new StimulusCheck(
                plan.path("id").asString(),
                plan.path("step").asInt(),
                Nanos.toMillis(onsetNanos),
                cut,
                1000 * Records.train(plan).litSeconds(),
                1000 * litSeconds,
                laserMw,
                inSampleMw,
                checks,
                main.light());
    }

    private static Focus find(Light light, Target target, double laserMw) {
        if (!target.isLit()) {
            return new Focus(target.at(), light.shareAt(target.at()));
        }
        Focus near = light.focusAt(target.at());
        if (near.share() * laserMw >= LEAST_FOCUS_SHARE * target.powerMw()) {
            return near;
        }
        Focus further = light.brightestFocusAround(target.at());
        return further.share() > near.share() ? further : near;
    }
}

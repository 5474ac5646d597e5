package org.holostim.twin.check;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.journal.Records;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.PulseTrain;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Drift;
import org.holostim.drivers.rig.FieldMap;
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;
import org.holostim.drivers.rig.Tolerances;
import org.holostim.drivers.rig.Truth;
import org.holostim.sim.devices.Beamline;
import org.holostim.sim.devices.Exposure;
import org.holostim.sim.devices.Shot;
import org.holostim.sim.optics.Focus;
import org.holostim.sim.optics.Light;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Measures the light of one stimulus. The models are told nothing but where to look. */
abstract sealed class Meter permits HologramMeter, ScanMeter, AodMeter {
    /** Light that does not move is measured in one piece. */
    private static final long AT_ONCE_NANOS = 1_000_000_000_000L;

    final Rig rig;
    final Truth truth;
    final JsonNode plan;
    final PulseTrain train;
    /** Where the client wanted them, and so after any transform. */
    final List<Target> targets;

    /** The indices of the targets that have power. */
    final int[] lit;

    /** The models add the galvos' shift to the SLM's or the AODs'. In a world known by its calibration, this is to be added too. */
    final SamplePoint galvoExcess;

    private final Pose pose;
    private @Nullable Shot first;
    private @Nullable Beamline beamline;
    private long firstLitSample;
    private int flash;
    private long litNanos;
    private long lastLitNanos;
    private double laserMj;
    private double energyMj;

    Meter(RigFile world, JsonNode plan) {
        rig = world.rig();
        Steering engine = switch (plan.path("engine").asString()) {
            case "slm" -> Steering.SLM;
            case "aod" -> Steering.AOD;
            default -> Steering.GALVO;
        };
        SamplePoint offset = planned(plan, "galvo_offset");
        // A calibration holds only within its own field, so the SLM's goes with the field that the galvos carry.
        boolean carried = plan.has("galvo_centre");
        truth = world.truth()
                .through(carried ? rig.map(engine).carried(rig.galvoMap(engine).imagedShift(offset)) : rig.map(engine));
        SamplePoint carrier = planned(plan, "carrier");
        galvoExcess = !truth.asCalibrated()
                ? new SamplePoint(0, 0, 0)
                : engine == Steering.GALVO
                        ? rig.asGalvoStep(carrier).plus(-carrier.xUm(), -carrier.yUm(), -carrier.zUm())
                        : carried
                                ? new SamplePoint(-offset.xUm(), -offset.yUm(), 0)
                                : galvoExcess(offset, rig.galvoMap(engine), truth);
        this.plan = plan;
        train = Records.train(plan);
        pose = Records.pose(plan);
        targets = Records.targets(plan).stream()
                .map(target -> target.mapped(pose::moved))
                .toList();
        lit = IntStream.range(0, targets.size())
                .filter(n -> targets.get(n).isLit())
                .toArray();
    }

    private static SamplePoint galvoExcess(SamplePoint offset, FieldMap galvos, Truth truth) {

        SamplePoint inImage = galvos.imagedShift(offset);
        SamplePoint own = truth.map().sentStep(inImage.xUm(), inImage.yUm());
        return new SamplePoint(own.xUm() - offset.xUm(), own.yUm() - offset.yUm(), own.zUm());
    }

    static Meter of(Rig belief, RigFile world, JsonNode plan) {
        return switch (plan.path("engine").asString()) {
            case "aod" -> new AodMeter(world, plan);
            case "scan" -> new ScanMeter(world, plan);
            default -> new HologramMeter(belief, world, plan);
        };
    }

    /** Its frames hold only during the call. */
    abstract Beamline.Sample begin(Exposure exposure);

    abstract StimulusCheck.Seen seen(Tolerances tolerances);

    final void add(Exposure exposure) {
        Shot shot = exposure.shot();
        if (beamline == null) {
            first = shot;
            beamline = new Beamline(rig, truth, shot);
            while (shot.waveform().modulator().at(firstLitSample) == 0) {
                firstLitSample = shot.waveform().modulator().steadyUntil(firstLitSample);
            }
        }
        shot.forEachRun((_, _, run) -> {
            litNanos += run.nanos();
            lastLitNanos = run.endNanos();
            laserMj += run.laserMw() * run.nanos() / 1e9;
        });
        beamline.trace(shot, AT_ONCE_NANOS, begin(exposure));
    }

    final boolean sawLight() {
        return first != null;
    }

    final Shot shot() {
        return requireNonNull(first);
    }

    /** Of the waveform, whether or not the shutter was open by then. */
    final long firstLitSample() {
        return firstLitSample;
    }

    /** The flash that a sample belongs to, counted from the first onset. Samples must come in order. */
    final int flashOf(long sinceOnset) {
        while (flash + 1 < train.flashes() && train.onsetSample(flash + 1) <= sinceOnset) {
            flash++;
        }
        return flash;
    }

    /** The share of a flash in which the plan has the light on. */
    final double litFraction() {
        return plan.path("lit_fraction").asDouble(1);
    }

    final double laserMw() {
        return laserMj * 1e9 / litNanos;
    }

    /** Widened where the light may fall anywhere in a soma. */
    Tolerances applicable(Tolerances tolerances) {
        return tolerances;
    }

    /** Against where the cell really was, at the first light or the last. */
    private TargetCheck inTissue(TargetCheck check, Tolerances tolerances) {
        Drift drift = truth.tissue().drift();
        if (!drift.moves() || !check.asked().isLit()) {
            return check;
        }
        SamplePoint atRest = pose.atRest(check.asked().at());
        double errorUm = LongStream.of(shot().onsetNanos().orElseThrow(), lastLitNanos)
                .mapToDouble(nanos -> drift.at(nanos).moved(atRest).distanceUm(check.deliveredAt()))
                .max()
                .orElseThrow();
        return check.with("cell_error_um", errorUm, "cell", errorUm / tolerances.cellUm());
    }

    /**
     * Concludes the measurement.
     *
     * @param openNanos for how long the shutter was open
     * @param earlierMj what the earlier steps of its command put on their targets
     */
    final StimulusCheck check(boolean cut, Tolerances rigs, long openNanos, double earlierMj) {
        Tolerances tolerances = applicable(rigs);
        StimulusCheck.Seen seen = seen(tolerances);
        double onTargets =
                check(cut, tolerances, seen, StimulusCheck.Leaked.NONE).onTargetsMw() / laserMw();
        double leakMs = rig.laser().powerMw(0) > 0 ? Nanos.toMillis(openNanos - litNanos) : 0;
        var leak = new StimulusCheck.Leaked(leakMs, onTargets * rig.laser().powerMw(0) * leakMs / 1000);
        energyMj = onTargets * laserMj + leak.onTargetsMj();
        List<String> breaches = new ArrayList<>(seen.breaches());
        if (earlierMj + energyMj > LimitMeter.MEASURED * rig.limits().commandEnergyMj()) {
            breaches.add("its command has put %s mJ on the targets, and command_energy_mj is %s%s"
                    .formatted(
                            LimitMeter.brief(earlierMj + energyMj),
                            Json.plain(rig.limits().commandEnergyMj()),
                            leakMs > 0
                                    ? "; the modulator leaked " + LimitMeter.brief(leak.onTargetsMj())
                                            + " mJ in this step"
                                    : ""));
        }
        return check(
                cut,
                tolerances,
                new StimulusCheck.Seen(
                        seen.inSampleMw(),
                        seen.targets().stream()
                                .map(check -> inTissue(check, tolerances))
                                .toList(),
                        seen.strays(),
                        seen.evidence(),
                        breaches),
                leak);
    }

    /** On the targets, leak and all, once it has been checked. */
    final double energyMj() {
        return energyMj;
    }

    private StimulusCheck check(
            boolean cut, Tolerances tolerances, StimulusCheck.Seen seen, StimulusCheck.Leaked leak) {
        return new StimulusCheck(
                plan.path("id").asString(),
                plan.path("step").asInt(),
                plan.path("engine").asString(),
                Nanos.toMillis(shot().onsetNanos().orElseThrow()),
                cut,
                1000 * train.litSeconds() * litFraction(),
                Nanos.toMillis(litNanos),
                laserMw(),
                seen,
                tolerances.offTargetPercent(),
                leak);
    }

    /** The foci that are no targets' with the targets' replicas among them, and the limits that all of that light passes. */
    record Unasked(List<Stray> strays, List<String> breaches) {}

    /** Takes the light as it was measured with the galvos at one place, and every move from there. */
    final Unasked unasked(Light light, List<Spot> asked, List<Stray> strays, List<GalvoPath.Move> moves) {
        var replicas = new Replicas(light, asked, GalvoPath.Move.furthestUm(moves), rig);
        double strongestMw = targets.stream().mapToDouble(Target::powerMw).max().orElseThrow();
        return new Unasked(
                replicas.among(strays, strongestMw, rig),
                new LimitMeter(rig)
                        .add(
                                Stream.of(asked, Spot.of(strays), replicas.spots())
                                        .flatMap(List::stream)
                                        .toList(),
                                moves)
                        .breaches());
    }

    /** The frame is the device's own, and will change. */
    final PhaseFrame copy(PhaseFrame shown) {
        PhaseFrame frame = PhaseFrame.blank(rig.slm());
        frame.copyFrom(shown);
        return frame;
    }

    /** A place that the plan names, or the origin if it does not. */
    static SamplePoint planned(JsonNode plan, String name) {
        JsonNode at = plan.path(name);
        return new SamplePoint(
                at.path("x_um").asDouble(0),
                at.path("y_um").asDouble(0),
                at.path("z_um").asDouble(0));
    }

    /** A peak with less than a fifth of a target's power is taken for speckle, and the focus is sought further off. */
    static Focus find(Light light, Target target, Focus near, double laserMw) {
        if (!target.isLit()) {
            return new Focus(target.at(), light.shareAt(target.at()));
        }

        if (near.share() * laserMw >= 0.2 * target.powerMw()) {
            return near;
        }
        Focus further = light.brightestFocusAround(target.at());
        return further.share() > near.share() ? further : near;
    }
}

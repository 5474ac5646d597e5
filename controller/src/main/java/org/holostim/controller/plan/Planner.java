package org.holostim.controller.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.holostim.controller.galvo.Motion;
import org.holostim.controller.galvo.Pilot;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Engine;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Refusal;
import org.holostim.controller.protocol.Step;
import org.holostim.controller.scan.Cycle;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.Galvos;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;
import tools.jackson.databind.node.ObjectNode;

/** Works out what the rig must do to give each target its power. Throws {@link Refusal} when it cannot. */
public final class Planner {
    private static final double MAX_DURATION_ERROR = 0.2;

    final Rig rig;
    final Reach reach;
    final BlockShadow shadow;
    private final Optional<Pilot> pilot;

    public Planner(Rig rig) {
        this.rig = rig;
        reach = Reach.of(rig.slm(), rig.optics());
        shadow = new BlockShadow(rig);
        pilot = rig.galvos().map(galvos -> new Pilot(galvos, rig.laser().sampleRateHz()));
    }

    /** What the SLM must be asked for to prepare these foci. */
    public Foci prepared(Foci asked, Pose pose) {
        Foci foci = (pose.isAtRest() ? asked : asked.mapped(pose::moved)).mapped(rig.map(Steering.SLM)::sent);
        requireReach(foci, "");
        return foci;
    }

    private Step sent(Step step) {
        return step.mapped(rig.map(step.engine().steering())::sent);
    }

    void requireReach(Foci foci, String path) {
        requireSlm(path + "targets");
        for (int n = 0; n < foci.targets().size(); n++) {
            Target target = foci.targets().get(n);
            for (SamplePoint corner : target.corners()) {
                Reach.Objection objection = reach.objection(corner).orElse(null);
                if (objection != null) {
                    throw outOfRange(
                            path + foci.field(n) + "." + objection.field(),
                            (target.shape().isPresent() ? "at the edge of its light " : "") + objection.problem());
                }
            }
        }
    }

    private void requireSlm(String field) {
        if (!rig.slm().present()) {
            throw unsupported(field, "would need an SLM, which this rig lacks; use the engine aod");
        }
    }

    public Optional<String> shadowWarning(Foci foci) {
        return shadow.warning(foci.targets());
    }

    /** All that can be checked before solving, for a stimulus or a sequence. */
    public List<Draft> draft(Command.Light command, Pose pose) {
        if (command instanceof Command.Sequence sequence
                && sequence.triggerTimeoutMs().isPresent()
                && !rig.lines().trigger()) {
            throw unsupported("advance", "asks for a trigger, but this rig has no trigger line");
        }
        List<Draft> drafts = new ArrayList<>();
        double previousEndMs = 0;
        for (Step step : command.steps()) {
            Draft draft = draft(step.moved(pose));
            double earliestMs = drafts.isEmpty() ? 0 : previousEndMs + changeoverMs(drafts.getLast(), draft);
            double atMs = step.atMs().orElse(earliestMs);
            if (atMs < earliestMs - 1e-9) {
                throw outOfRange(
                        step.path() + "at_ms",
                        "is %s, but the rig cannot be ready before %s"
                                .formatted(Json.plain(atMs), Json.plain(Math.ceil(100 * earliestMs) / 100)));
            }
            drafts.add(draft);
            previousEndMs = atMs + Nanos.toMillis(draft.train().spanNanos());
        }
        return drafts;
    }

    public Draft draft(Step step) {
        if (!(step.engine() instanceof Engine.Aod)) {
            requireSlm(step.path() + "engine");
        }
        return switch (step.engine()) {
            case Engine.Slm _ -> new HologramDraft(sent(step), this);
            case Engine.Galvo _ -> new VisitsDraft(sent(step), step, this);
            case Engine.Aod aod -> new AodDraft(step, aod.triggering(), this);
            case Engine.Scan _ -> throw new IllegalArgumentException("a scan is drafted from its cycle");
        };
    }

    /** What has to be planned before a scan can be drafted. */
    public ScanRequest request(Command.Scan scan, Pose pose) {
        requireSlm("type");
        if (!rig.lines().pmt()) {
            throw unsupported("type", "needs a photomultiplier, which this rig lacks");
        }
        return ScanDraft.request(
                sent(scan.step().moved(pose)), ((Engine.Scan) scan.step().engine()).method(), this);
    }

    /** Drafts a scan, given the cycle that came of its {@link #request}. */
    public Draft draft(Command.Scan scan, Pose pose, Optional<Cycle> cycle) {
        return new ScanDraft(
                sent(scan.step().moved(pose)),
                this,
                cycle.orElseThrow(
                        () -> outOfRange("method", "found no path within the galvos' limits that crosses every cell")));
    }

    /** Takes the mirrors back to the centre, unless they are there. */
    public Optional<Waveform.Mirrors> homing(Galvos galvos) {
        return pilot.map(some -> some.home(galvos.held()))
                .filter(home -> home.x().samples() > 0);
    }

    private double changeoverMs(Draft from, Draft to) {
        boolean keepsFrame = to instanceof AodDraft
                || (to.getClass() == from.getClass()
                        && from.step().foci().equals(to.step().foci()));
        double marginMs = Nanos.toMillis(to.train().nanos(from.marginSamples() + to.marginSamples()));
        return marginMs + Math.max(rig.laser().shutterOpenMs(), keepsFrame ? 0 : settleMs());
    }

    /** From writing a frame until it is sure to have settled: a whole refresh, since its phase is unknown, and the crystal. */
    public double settleMs() {
        return 1000 / rig.slm().refreshHz() + rig.slm().settleMs();
    }

    PulseTrain train(Step step) {
        PulseTrain train = PulseTrain.of(step, rig.laser().sampleRateHz());
        if (Nanos.toMillis(train.flashNanos()) < (1 - MAX_DURATION_ERROR) * step.durationMs()) {
            throw outOfRange(
                    step.path() + "duration_ms",
                    "is too short for the modulator's clock of "
                            + Json.plain(rig.laser().sampleRateHz()) + " Hz");
        }
        return train;
    }

    /** @param field the one that asks for the galvos */
    Pilot pilot(Step step, String field) {
        return pilot.orElseThrow(() -> unsupported(step.path() + field, "needs galvos, which this rig lacks"));
    }

    /** What reaches a hologram's focus, of the laser's power. */
    double share(Solution solution, int focus, SamplePoint onSlm) {
        return share(solution, focus, new Target(onSlm, 1, ""));
    }

    double share(Solution solution, int focus, Target onSlm) {
        return rig.optics().transmission()
                * (1 - rig.slm().zeroOrderFraction())
                * solution.hologram().share(focus)
                * shadow.passed(onSlm);
    }

    double volts(double laserMw, String field, String verb) {
        if (!(laserMw <= rig.laser().maxPowerMw())) {
            throw outOfRange(
                    field,
                    "%s %s mW from the laser, which has %s"
                            .formatted(
                                    verb,
                                    Json.plain(laserMw),
                                    Json.plain(rig.laser().maxPowerMw())));
        }
        double leakMw = rig.laser().powerMw(0);
        if (laserMw > 0 && laserMw <= leakMw) {
            throw outOfRange(
                    field,
                    "%s %s mW from the laser, but the modulator passes %s even at 0 V"
                            .formatted(verb, Json.plain(laserMw), Json.plain(leakMw)));
        }
        return rig.laser().volts(laserMw);
    }

    /** For targets that are lit one at a time, counted without the dark ones. */
    double[] voltsOfLit(Step step, IntToDoubleFunction laserMw) {
        int[] lit = step.lit();
        return IntStream.range(0, lit.length)
                .mapToDouble(i -> volts(
                        laserMw.applyAsDouble(i),
                        step.targetPath(lit[i]) + ".power_mw",
                        "is out of reach there: it needs"))
                .toArray();
    }

    static List<Double> asked(Step step) {
        return step.foci().targets().stream().map(Target::powerMw).toList();
    }

    static ObjectNode withOffset(ObjectNode facts, Motion offset) {
        if (!offset.equals(Motion.rest(0, 0))) {
            facts.putObject("galvo_offset").put("x_um", offset.x()).put("y_um", offset.y());
        }
        return facts;
    }

    static void require(Optional<Reach.Objection> none, Step step, int target) {
        if (none.isPresent()) {
            String label = step.target(target).label();
            throw outOfRange(
                    step.targetPath(target) + "." + none.get().field(),
                    (label.isEmpty() ? "" : "of " + Json.quoted(label) + " ")
                            + none.get().problem());
        }
    }

    static Refusal outOfRange(String field, String problem) {
        return new Refusal(Reason.inField(Code.OUT_OF_RANGE, field, problem));
    }

    static Refusal unsupported(String field, String problem) {
        return new Refusal(Reason.inField(Code.UNSUPPORTED, field, problem));
    }
}

package org.holostim.controller.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.holostim.controller.galvo.Motion;
import org.holostim.controller.galvo.Pilot;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.internal.focus.FocusSize;
import org.holostim.controller.internal.light.Leak;
import org.holostim.controller.internal.refusal.Offenders;
import org.holostim.controller.internal.replay.Hindsight;
import org.holostim.controller.internal.timing.TriggerPace;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Command;
import org.holostim.controller.protocol.Engine;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Refusal;
import org.holostim.controller.protocol.Step;
import org.holostim.controller.scan.Cycle;
import org.holostim.controller.shape.Disc;
import org.holostim.controller.shape.Shape;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.device.Galvos;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.FieldMap;
import org.holostim.drivers.rig.GalvoSpec;
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;
import tools.jackson.databind.node.ObjectNode;

/** Works out what the rig must do to give each target its power. Throws {@link Refusal} when it cannot. */
public final class Planner {
    /** Under the twin's 10 %, to leave room for what the controller's model of the optics leaves out. */
    static final double MAX_POWER_ERROR = 0.08;

    private static final double MAX_DURATION_ERROR = 0.2;

    final Rig rig;
    final Reach reach;
    final BlockShadow shadow;
    final Centres centres;
    final FocusSize focusSize;
    final PixelGrid grid;
    final ZeroOrder zeroOrder;
    final Shape.Warp galvosAsSlm;

    /** The most that a soma of the image spans in the SLM's terms. */
    final double somaOnSlmUm;

    /** Whether it plans as release 0.1.0 did, for the replay of a journal from then. */
    final boolean isFirstRelease;

    private final Optional<Pilot> pilot;

    public Planner(Rig rig) {
        this(rig, Hindsight.NONE);
    }

    /** For a controller that may be replaying a journal. */
    public Planner(Rig rig, Hindsight hindsight) {
        this.rig = rig;
        isFirstRelease = hindsight.isFirstRelease();
        reach = Reach.of(rig.slm(), rig.optics());
        shadow = new BlockShadow(rig);
        centres = new Centres(rig);
        focusSize = FocusSize.of(rig.slm(), rig.optics());
        zeroOrder = new ZeroOrder(rig, focusSize);
        grid = new PixelGrid(rig, shadow.edgeUm);
        galvosAsSlm = Maps.galvosAsSlm(rig);
        somaOnSlmUm = rig.limits().cellDiameterUm()
                * Maps.lateral(rig.map(Steering.SLM)).largestScale();
        pilot = rig.galvos().map(galvos -> new Pilot(galvos, rig.laser().sampleRateHz()));
    }

    /** What the SLM must be asked for to prepare these foci. */
    public Foci prepared(Foci asked, Pose pose) {
        MappedStep step = mapped(unlit(asked), pose);
        requireReach(step);
        return step.sent().foci();
    }

    private static Step unlit(Foci foci) {
        return new Step("", foci, 0, 1, 0, OptionalDouble.empty());
    }

    private MappedStep mapped(Step asked, Pose pose) {
        FieldMap map = rig.map(asked.engine().steering());
        Step imaged = asked.moved(pose);
        if (asked.engine() instanceof Engine.Slm slm && slm.centre().isPresent()) {
            FieldShift shift = FieldShift.of(slm.centre().get(), imaged, pose, this);
            return new MappedStep(asked, pose, imaged, map, imaged.mapped(at -> map.sent(shift.undone(at))), shift);
        }
        Step sent = map.equals(FieldMap.IDENTITY) ? imaged : imaged.mapped(map::sent);
        return new MappedStep(asked, pose, imaged, map, isFirstRelease ? withRoundDiscs(sent) : sent, FieldShift.NONE);
    }

    private static Step withRoundDiscs(Step step) {
        List<Target> targets = step.foci().targets().stream()
                .map(target -> target.shape().orElse(null) instanceof Disc disc
                        ? new Target(
                                target.at(), target.powerMw(), target.label(), Optional.of(new Disc(disc.diameterUm())))
                        : target)
                .toList();
        return new Step(
                step.path(),
                new Foci(targets, step.foci().recipe(), step.foci().budgetMs()),
                step.durationMs(),
                step.repeats(),
                step.periodMs(),
                step.atMs(),
                step.engine());
    }

    void requireReach(MappedStep step) {
        requireSlm(step.asked().path() + "targets");
        step.require(IntStream.range(0, step.sent().foci().targets().size()).toArray(), n -> {
            List<SamplePoint> corners = step.sent().target(n).corners();
            return reach.objection(corners.getFirst()).or(() -> reach.objection(corners.getLast()));
        });
    }

    /** Blames a coordinate if the field stop would take too much of a target. */
    Optional<Reach.Objection> stopObjection(Target onSlm, String field) {
        return shadow.isStopped(onSlm)
                ? Optional.of(new Reach.Objection(
                        field,
                        "is too far out, behind the field stop, whose radius is "
                                + Json.plain(rig.optics().fieldStopUm()) + " µm"))
                : Optional.empty();
    }

    /** Refuses points that share a focus, since their light would add in amplitude, and neither's power could be set. */
    void requireOwnFoci(MappedStep step) {
        var offenders = new Offenders();
        forEachSharedFocus(step.sent(), (one, other) -> {
            if (!offenders.isFull()) {
                var reason = Reason.inField(
                        Code.OUT_OF_RANGE,
                        step.asked().targetPath(one) + ".power_mw",
                        "cannot be set, because the target shares a focus with " + Offenders.name(step.asked(), other)
                                + ", "
                                + Json.plain(step.asked()
                                        .target(one)
                                        .at()
                                        .distanceUm(step.asked().target(other).at()))
                                + " µm away; move one, or give one target the power of both");
                offenders.add(step.asked(), one, reason);
                offenders.add(step.asked(), other, reason);
            }
        });
        offenders.refuseIfAny();
    }

    /** Each pair comes with its lower index first. */
    private void forEachSharedFocus(Step sent, BiConsumer<Integer, Integer> pair) {
        int[] lit = sent.foci().hasShapes() ? new int[0] : sent.lit();
        int[] partners = focusSize.partners(
                Arrays.stream(lit).mapToObj(n -> sent.target(n).at()).toList());
        for (int i = 0; i < lit.length; i++) {
            if (partners[i] >= 0) {
                pair.accept(lit[Math.min(i, partners[i])], lit[Math.max(i, partners[i])]);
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

    /** What a user should know of a hologram that is made without light. Takes the foci as the SLM is asked for them. */
    public List<String> warnings(Foci sent) {
        Step step = unlit(sent);
        List<String> pairs = new ArrayList<>();
        forEachSharedFocus(
                step,
                (one, other) -> pairs.add(
                        pairs.size() < Offenders.MAX_LISTED / 2
                                ? Offenders.name(step, one) + " and " + Offenders.name(step, other)
                                : ""));
        List<String> warnings = new ArrayList<>(shadowWarning(sent).stream().toList());
        if (!pairs.isEmpty()) {
            warnings.add(pairs.size() + " pair(s) of points share a focus, so stimulate would refuse them: "
                    + String.join("; ", pairs.subList(0, Math.min(pairs.size(), Offenders.MAX_LISTED / 2))));
        }
        warnings.addAll(calibrationWarnings(Set.of(Steering.SLM)));
        return warnings;
    }

    /** One line for each of these engines that has no calibration, on a rig where another has. Their light would not line up. */
    public List<String> calibrationWarnings(Set<Steering> used) {
        return used.stream()
                .sorted()
                .filter(engine -> !rig.maps().isEmpty() && !rig.maps().containsKey(engine))
                .map(engine ->
                        "the engine %s has no calibration, although %s has; its light may miss the places in the image"
                                .formatted(
                                        engine.spelling(),
                                        rig.maps().keySet().iterator().next().spelling()))
                .toList();
    }

    /** All that can be checked before solving, for a stimulus or a sequence. */
    public List<Draft> draft(Command.Light command, Pose pose) {
        if (command instanceof Command.Sequence sequence
                && sequence.triggerTimeoutMs().isPresent()
                && !rig.lines().trigger()) {
            throw unsupported("advance", "asks for a trigger, but this rig has no trigger line");
        }
        List<Draft> drafts = draft(command.steps(), pose);
        if (command instanceof Command.Sequence) {
            new Timetable(rig, drafts).requireKept(TriggerPace.of(command));
        }
        return drafts;
    }

    /** The most samples that any of these steps needs from the onset of the one before, whatever their own times say. */
    public long longestPeriodSamples(List<Step> steps, Pose pose) {
        return new Timetable(rig, draft(steps, pose)).longestPeriodSamples();
    }

    private List<Draft> draft(List<Step> steps, Pose pose) {
        List<Draft> drafts = new ArrayList<>();
        for (Step step : steps) {
            try {
                drafts.add(draft(mapped(step, pose)));
            } catch (Refusal refusal) {
                throw withLaterOffenders(refusal, steps.subList(drafts.size() + 1, steps.size()), pose);
            }
        }
        return drafts;
    }

    /** Returns the refusal itself if it is not for targets, and otherwise throws it with those of later steps added. */
    private Refusal withLaterOffenders(Refusal first, List<Step> later, Pose pose) {
        var offenders = new Offenders();
        boolean listsTargets = offenders.absorb(first.reason());
        for (int i = 0; listsTargets && i < later.size() && !offenders.isFull(); i++) {
            try {
                var _ = draft(mapped(later.get(i), pose));
            } catch (Refusal another) {
                offenders.absorb(another.reason());
            }
        }
        offenders.refuseIfAny();
        return first;
    }

    /** Finishes a draft of the step that the client gave, with the solution of its aim. */
    public StepPlan plan(Draft draft, Optional<Solution> solution, Step asked) {
        StepPlan plan = draft.plan(solution).asked(asked);
        return asked.sham() ? plan.asSham(rig.laser().powerMw(0)) : plan;
    }

    public Draft draft(Step step) {
        return draft(mapped(step, Pose.AT_REST));
    }

    private Draft draft(MappedStep step) {
        if (!(step.asked().engine() instanceof Engine.Aod)) {
            requireSlm(step.asked().path() + "engine");
        }
        return switch (step.asked().engine()) {
            case Engine.Slm _ -> new HologramDraft(step, this);
            case Engine.Galvo _ -> new VisitsDraft(step, this);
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
                mapped(scan.step(), pose), ((Engine.Scan) scan.step().engine()).method(), this);
    }

    /** A scan's path is planned in the galvos' own terms, on the largest circle there that lies within a soma of the image. */
    public GalvoSpec forScans(GalvoSpec spec) {
        double scale =
                isFirstRelease ? 1 : Maps.lateral(rig.map(Steering.GALVO)).leastScale();
        return new GalvoSpec(
                spec.x(),
                spec.y(),
                spec.umPerVolt(),
                spec.maxVolts(),
                spec.maxSpeedUmPerUs(),
                spec.maxAccelerationUmPerUs2(),
                spec.settleUs(),
                Math.clamp(scale * spec.somaDiameterUm(), 2, 200),
                spec.minDwellUs());
    }

    /** Drafts a scan, given the cycle that came of its {@link #request}. */
    public Draft draft(Command.Scan scan, Pose pose, Optional<Cycle> cycle) {
        return new ScanDraft(
                mapped(scan.step(), pose),
                this,
                cycle.orElseThrow(
                        () -> outOfRange("method", "found no path within the galvos' limits that crosses every cell")));
    }

    /** Takes the mirrors back to the centre, unless they are there. */
    public Optional<Waveform.Mirrors> homing(Galvos galvos) {
        return pilot.map(some -> some.home(galvos.held()))
                .filter(home -> home.x().samples() > 0);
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

    /** Takes its number in the hologram, and then that of its target in the step. */
    SlmLight.Focus focus(Solution solution, int focus, int target, Target onSlm) {
        return new SlmLight.Focus(
                target,
                onSlm,
                rig.optics().transmission()
                        * (1 - rig.slm().zeroOrderFraction())
                        * solution.hologram().share(focus),
                shadow.passed(onSlm));
    }

    /** Takes the share of the laser's power that reaches a draft's targets. */
    Leak leak(Draft draft, double targetsShare) {
        double laserMw = rig.laser().powerMw(0);
        return laserMw == 0
                ? Leak.NONE
                : new Leak(
                        laserMw * rig.optics().transmission(),
                        laserMw * targetsShare,
                        draft.train().nanos(draft.marginSamples()));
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
    double[] voltsOfLit(MappedStep step, IntToDoubleFunction laserMw) {
        int[] lit = step.asked().lit();
        double[] volts = new double[lit.length];
        var offenders = new Offenders();
        for (int i = 0; i < lit.length && !offenders.isFull(); i++) {
            try {
                volts[i] = volts(
                        laserMw.applyAsDouble(i),
                        step.asked().targetPath(lit[i]) + ".power_mw",
                        "is out of reach there: it needs");
            } catch (Refusal refusal) {
                offenders.add(step.asked(), lit[i], refusal.reason());
            }
        }
        offenders.refuseIfAny();
        return volts;
    }

    static List<Double> asked(Step step, double trim) {
        return step.foci().targets().stream()
                .map(target -> trim * target.powerMw())
                .toList();
    }

    static ObjectNode withOffset(ObjectNode facts, Motion offset) {
        if (!offset.equals(Motion.rest(0, 0))) {
            facts.putObject("galvo_offset").put("x_um", offset.x()).put("y_um", offset.y());
        }
        return facts;
    }

    static Refusal outOfRange(String field, String problem) {
        return new Refusal(Reason.inField(Code.OUT_OF_RANGE, field, problem));
    }

    static Refusal unsupported(String field, String problem) {
        return new Refusal(Reason.inField(Code.UNSUPPORTED, field, problem));
    }
}

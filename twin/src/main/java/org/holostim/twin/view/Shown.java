package org.holostim.twin.view;

import java.util.List;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import org.holostim.controller.shape.Disc;
import org.holostim.drivers.rig.Rig;
import org.holostim.twin.chart.Charts;
import org.holostim.twin.chart.Plot;
import org.holostim.twin.check.Evidence;
import org.holostim.twin.check.StimulusCheck;
import org.holostim.twin.check.Stray;
import org.holostim.twin.check.TargetCheck;
import org.holostim.twin.replay.Episode;
import org.holostim.twin.replay.Inspector;
import org.holostim.twin.session.Stimulus;

/**
 * A stimulus with its physics done.
 *
 * @param recorded a scan's traces as the rig had them
 * @param aodPlots made beforehand, since they take physics too
 */
record Shown(
        Stimulus stimulus,
        Episode episode,
        Inspector.Inspection inspection,
        Optional<Evidence.Traces> recorded,
        List<Plot> aodPlots) {
    static Shown of(Stimulus stimulus, Inspector inspector, DoubleConsumer progress) {
        Episode episode = stimulus.details().episode();
        Inspector.Inspection inspection = inspector.inspect(episode, progress);
        return new Shown(
                stimulus,
                episode,
                inspection,
                stimulus.details().traces(),
                inspection
                        .check()
                        .evidence(Evidence.Sound.class)
                        .map(sound -> Charts.aods(inspection.check(), sound))
                        .orElse(List.of()));
    }

    StimulusCheck check() {
        return inspection.check();
    }

    Rig rig() {
        return episode.world().rig();
    }

    /** The strongest, the zero order, and any other that matters. */
    List<Stray> strays() {
        return check().seen().strays().stream()
                .filter(stray -> stray.kind() == Stray.Kind.ZERO_ORDER
                        || matters(stray)
                        || stray.equals(check().seen().strays().getFirst()))
                .toList();
    }

    /** Whether it has a hundredth of a target's power. */
    boolean matters(Stray stray) {
        return stray.powerMw() >= 0.01 * check().worst(target -> target.asked().powerMw());
    }

    /** Of a disc, or of the spiral that sweeps a target. */
    double radiusUm(TargetCheck target) {
        return (target.asked().shape().orElse(null) instanceof Disc disc
                        ? disc.diameterUm()
                        : episode.plan().at("/spiral/diameter_um").asDouble(0))
                / 2;
    }
}

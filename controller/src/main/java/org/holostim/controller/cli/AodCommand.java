package org.holostim.controller.cli;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.holostim.controller.aod.ChirpPlanner;
import org.holostim.controller.aod.Dwell;
import org.holostim.controller.aod.Triggering;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.plan.Planner;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.ad9959.DdsPoint;
import org.holostim.drivers.rig.AodSpec;
import org.holostim.drivers.rig.DdsSpec;
import org.holostim.drivers.rig.Steering;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

@Command(
        name = "aod",
        description = "Print the AODs' ramps for each target, counted from the centre of their field, as JSON.")
final class AodCommand extends Subcommand {
    @Mixin
    private TargetsOptions input = new TargetsOptions();

    @Option(
            names = "--trigger",
            paramLabel = "T",
            description = "multi (the default), single, or flat for single with its amplitude flattened.")
    private Triggering triggering = Triggering.MULTI;

    @Mixin
    private RigOption rigOption = new RigOption();

    @Override
    public Integer call() {
        RigFile file = rigOption.read();
        AodSpec spec = file.rig().aod().orElseThrow(() -> new Problem("this rig has no AODs"));
        ChirpPlanner planner;
        try {
            planner = new ChirpPlanner(spec, triggering);
        } catch (IllegalArgumentException e) {
            throw new Problem(String.valueOf(e.getMessage()), e);
        }
        List<Target> targets = input.sent(file, Steering.AOD, planner::objection, this);
        new Planner(file.rig()).calibrationWarnings(Set.of(Steering.AOD)).forEach(this::note);
        List<Dwell> dwells = planner.plan(targets.stream().map(Target::at).toList());
        out().println(IntStream.range(0, targets.size())
                .mapToObj(n -> Json.text(describe(targets.get(n), dwells.get(n), spec.dds())))
                .collect(Collectors.joining(",\n ", "[", "]")));
        return 0;
    }

    /** The first two are rounded to what a step of the chip's slope can resolve; the channels' ends are exact. */
    private static ObjectNode describe(Target target, Dwell dwell, DdsSpec dds) {
        ObjectNode json = Json.object()
                .put("label", target.label())
                .put("chirp_mhz_per_us", Math.round(1e4 * dwell.chirpMhzPerUs()) / 1e4)
                .put("bandwidth_mhz", Math.round(1e3 * dwell.bandwidthMhz()) / 1e3)
                .put("triggers", dwell.triggers())
                .put("ramp_us", Json.rounded(dwell.rampUs()))
                .put("relative_power", Json.rounded(dwell.relativePower()))
                .put("amplitude", dwell.words().amplitude() / (double) DdsPoint.FULL);
        ArrayNode channels = json.putArray("channels");
        dwell.words()
                .channels()
                .forEach(sweep -> channels.addObject()
                        .put("start_mhz", sweep.startMhz(dds))
                        .put("end_mhz", sweep.endMhz(dds)));
        return json;
    }
}

package org.holostim.controller.cli;

import java.nio.file.Path;
import java.util.List;
import org.holostim.controller.files.Png;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Algorithm;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.Hologram;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Recipe;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.plan.Planner;
import org.holostim.controller.protocol.Foci;
import org.holostim.controller.protocol.Replies;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.WarmUp;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Objective;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.Steering;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "hologram", description = "Compute one hologram, write its frame and print its figures as JSON.")
final class HologramCommand extends Subcommand {
    @Mixin
    private TargetsOptions input = new TargetsOptions();

    @Option(
            names = "--out",
            required = true,
            paramLabel = "FRAME.png",
            description = "Where the 8-bit grey frame goes.")
    private Path frameFile = Path.of("");

    @Option(
            names = "--algorithm",
            paramLabel = "A",
            description = "cs-wgs (the default), rs, gs, wgs, cs-gs, cs-wgs-2019 or cs-wgs-2021.")
    private String algorithm = Algorithm.CS_WGS.spelling();

    @Option(names = "--iterations", paramLabel = "N", description = "For the published algorithms. Default: 30.")
    private @Nullable Integer iterations;

    @Option(
            names = "--compression",
            paramLabel = "N",
            description = "For the published compressed algorithms: use one pixel in N. Default: 16.")
    private @Nullable Integer compression;

    @Option(names = "--seed", paramLabel = "N", description = "Draws the starting phases. Default: 0.")
    private long seed;

    @Option(
            names = "--budget-ms",
            paramLabel = "MS",
            description = "Return the best frame found in this time. Default: no limit.")
    private double budgetMs = Double.POSITIVE_INFINITY;

    @Option(
            names = "--backend",
            paramLabel = "B",
            description = "auto (the faster), cpu, tornado, or reference for plain double precision.")
    private Backend backend = Backend.AUTO;

    @Option(names = "--defocus", paramLabel = "D", description = "The lens: paraxial or exact. Default: the rig's.")
    private Objective.@Nullable Defocus defocus;

    @Mixin
    private RigOption rigOption = new RigOption();

    @Override
    public Integer call() {
        Recipe recipe = recipe();
        RigFile file = defocus == null ? rigOption.read() : rigOption.read().withDefocus(defocus);
        Rig rig = file.rig();
        List<Target> targets = input.sent(file, Steering.SLM, Reach.of(rig.slm(), rig.optics())::objection, this);
        try (Solver solver = backend.solver(rig, targets)) {
            if (backend != Backend.REFERENCE) {
                WarmUp.kernel(rig.optics().objective().defocus());
            }
            PhaseFrame frame = PhaseFrame.blank(rig.slm());
            Hologram hologram = solver.solve(targets, recipe, Budget.ofMillis(budgetMs, () -> false), null, frame);
            Outputs.write(frameFile, Png.of(frame), input.file);
            new Planner(rig).warnings(new Foci(targets, recipe, budgetMs)).forEach(this::note);
            out().println(Replies.figures(hologram, recipe, solver.backend())
                    .put("targets", targets.size())
                    .put("frame_crc", frame.checksum()));
        }
        return 0;
    }

    private Recipe recipe() {

        if (!(budgetMs >= 0)) {
            throw wrongUsage("--budget-ms must be 0 or more");
        }
        try {
            return Recipe.of(Algorithm.parse(algorithm), iterations, compression, seed);
        } catch (IllegalArgumentException e) {
            throw wrongUsage("--" + e.getMessage());
        }
    }
}

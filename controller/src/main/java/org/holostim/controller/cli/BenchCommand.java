package org.holostim.controller.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.holostim.controller.bench.AodBench;
import org.holostim.controller.bench.ImageBench;
import org.holostim.controller.bench.LatencyBench;
import org.holostim.controller.bench.LinkBench;
import org.holostim.controller.bench.PapersBench;
import org.holostim.controller.bench.ScanBench;
import org.holostim.controller.bench.SlmBench;
import org.holostim.controller.bench.SoakBench;
import org.holostim.controller.bench.SolverBench;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.Patterns;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.internal.bench.DoorBench;
import org.holostim.controller.internal.bench.FaultsBench;
import org.holostim.controller.internal.bench.GateBench;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.startup.Backend;
import org.holostim.controller.startup.WarmUp;
import org.holostim.drivers.rig.Objective;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "bench", description = "Measure this machine. Run it with nothing else at work.")
final class BenchCommand extends Subcommand {
    enum Part {
        SOLVER,
        PAPERS,
        LINK,
        LATENCY,
        SCAN,
        AOD,
        SLM,
        IMAGE,
        SOAK,
        GATE,
        DOOR,
        FAULTS
    }

    @Parameters(
            paramLabel = "PART",
            description =
                    "solver, papers, link, latency, scan, aod, slm, image, gate, door, soak or faults. Default: all but the last three, which take minutes; on a GPU, solver and image.")
    private List<Part> parts = new ArrayList<>();

    @Option(names = "--backend", paramLabel = "B", description = "auto, cpu or tornado.")
    private Backend backend = Backend.AUTO;

    @Option(names = "--commands", paramLabel = "N", description = "How many faults sends. Default: 1000000.")
    private long commands = 1_000_000;

    @Option(
            names = "--defocus",
            paramLabel = "D",
            description = "The lens: paraxial or exact. Default: the rig file's, and exact without one.")
    private Objective.@Nullable Defocus defocus;

    @Mixin
    private RigOption rigOption = new RigOption();

    @Override
    public Integer call() throws InterruptedException {
        if (commands < 1) {
            throw wrongUsage("--commands must be 1 or more");
        }
        boolean safe = true;
        RigFile rig =
                defocus == null ? rigOption.readOrExact() : rigOption.read().withDefocus(defocus);
        Reach reach = Reach.of(rig.rig().slm(), rig.rig().optics());
        if (Math.min(reach.lateralUm(), reach.axialUm()) < Patterns.EXTENT_UM) {
            throw new Problem("the benchmark's patterns need a reach of ±" + Json.plain(Patterns.EXTENT_UM)
                    + " µm, which this rig lacks");
        }
        try (Solver solver = backend.solver(rig.rig())) {
            WarmUp.controller(solver, rig.rig());
            List<Part> usual = solver.device().isPresent()
                    ? List.of(Part.SOLVER, Part.IMAGE)
                    : List.of(
                            Part.SOLVER,
                            Part.PAPERS,
                            Part.LINK,
                            Part.LATENCY,
                            Part.SCAN,
                            Part.AOD,
                            Part.SLM,
                            Part.IMAGE,
                            Part.GATE);
            for (Part part : parts.isEmpty() ? usual : parts) {
                note("measuring: " + part.name().toLowerCase(Locale.ROOT));
                switch (part) {
                    case SOLVER -> new SolverBench(rig.rig(), solver).print(out());
                    case PAPERS -> new PapersBench(rig.rig(), solver).print(out());
                    case LINK -> new LinkBench(rig, backend).print(out());
                    case LATENCY -> new LatencyBench(rig, backend).print(out());
                    case SCAN -> new ScanBench(rig.rig()).print(out());
                    case AOD -> new AodBench(rig.rig()).print(out());
                    case SLM -> new SlmBench(rig.rig().slm()).print(out());
                    case IMAGE -> {
                        if (solver.shapesChoice().device().isPresent()) {
                            new ImageBench().printOnDevice(out());
                        } else {
                            note("pictures are solved on the CPU: "
                                    + solver.shapesChoice().reason());
                            new ImageBench().print(out());
                        }
                    }
                    case SOAK -> new SoakBench(rig, solver).print(out(), this::note);
                    case GATE -> new GateBench(rig.rig(), solver).print(out());
                    case DOOR -> new DoorBench(rig, backend).print(out());
                    case FAULTS -> safe &= FaultsBench.print(commands, out(), this::note);
                }
            }
        }
        return safe ? 0 : 1;
    }
}

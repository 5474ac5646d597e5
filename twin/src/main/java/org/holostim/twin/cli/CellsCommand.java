package org.holostim.twin.cli;

import java.util.List;
import java.util.stream.IntStream;
import org.holostim.controller.cli.RigOption;
import org.holostim.controller.cli.Subcommand;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.targets.TargetsFile;
import org.holostim.drivers.rig.SamplePoint;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "cells", description = "Print the simulated tissue's cells as a targets file.")
final class CellsCommand extends Subcommand {
    private static final double POWER_MW = 10;

    @Mixin
    private RigOption rig = new RigOption();

    @Override
    public Integer call() {
        List<SamplePoint> cells = rig.read().truth().tissue().cells();
        out().print(TargetsFile.csv(IntStream.range(0, cells.size())
                .mapToObj(n -> new Target(cells.get(n), POWER_MW, "cell " + n))
                .toList()));
        out().flush();
        return 0;
    }
}

package org.holostim.twin.cli;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.holostim.controller.cli.RigOption;
import org.holostim.controller.cli.Subcommand;
import org.holostim.controller.json.Json;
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
        out().println("x_um,y_um,z_um,power_mw,label");
        for (int n = 0; n < cells.size(); n++) {
            SamplePoint at = cells.get(n);
            out().println(DoubleStream.of(at.xUm(), at.yUm(), at.zUm(), POWER_MW)
                    .mapToObj(Json::plain)
                    .collect(Collectors.joining(",", "", ",cell " + n)));
        }
        return 0;
    }
}

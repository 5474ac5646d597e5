package org.holostim.controller.cli;

import picocli.CommandLine.Command;

@Command(
        name = "calibrate",
        description = "Measure where each engine's light lands and how bright it is, and keep that as a new version.",
        subcommands = {
            CalibratePatternCommand.class,
            CalibrateMapCommand.Fit.class,
            CalibrateMapCommand.Verify.class,
            CalibratePowerCommand.class,
            CalibrateImagingCommand.class
        })
final class CalibrateCommand {}

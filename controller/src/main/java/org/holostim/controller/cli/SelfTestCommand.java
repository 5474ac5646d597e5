package org.holostim.controller.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.internal.selftest.KillCheck;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.selftest.Finding;
import org.holostim.controller.selftest.JUnitXml;
import org.holostim.controller.selftest.SelfTest;
import org.holostim.controller.startup.Rack;
import org.holostim.controller.text.Table;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.Attempts;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.hardware.Hardware;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "selftest",
        description = "Check the rig's devices against its file, in the dark. End the controller first.")
final class SelfTestCommand extends Subcommand {
    @Mixin
    private RigOption rigOption = new RigOption();

    @Option(names = "--junit", paramLabel = "FILE", description = "Also write the findings as JUnit XML.")
    private @Nullable Path junit;

    @Option(
            names = "--open-shutter",
            description = "Open the shutter briefly. The modulator stays at 0 V, but its leak gets through.")
    private boolean openShutter;

    @Option(
            names = "--interlock-s",
            paramLabel = "S",
            description = "Wait this long for you to open the interlock, and to close it.")
    private double interlockS;

    @Option(
            names = "--kill",
            description =
                    "Kill a process that holds the shutter open, and see whether the watchdog closes it. Needs daqmx.laser_off.")
    private boolean kill;

    @Override
    public Integer call() {
        if (!(interlockS >= 0 && interlockS <= 3600)) {
            throw wrongUsage("--interlock-s must be from 0 to 3600");
        }
        RigFile rig = rigOption.read();
        if (kill && !rig.wiring().daq().laserOff()) {
            throw new Problem(
                    "--kill may leave the shutter open for a while: switch the laser off, and set daqmx.laser_off = true");
        }
        List<Finding> findings = new ArrayList<>();
        try {
            findings.addAll(run(rig));
            findings.add(
                    KillCheck.run(rig, Optional.ofNullable(rigOption.file()).filter(_ -> kill)));
        } catch (DeviceException | Problem e) {
            findings.add(new Finding("devices", Finding.Verdict.FAIL, String.valueOf(e.getMessage())));
        }
        var table = new Table("Check", "Result", "Detail");
        findings.forEach(finding -> table.row(finding.check(), finding.verdict().name(), finding.detail()));
        table.print(out(), "Self-test of " + rig.rig().name());
        if (junit != null) {
            Outputs.write(junit, JUnitXml.of("holostim.selftest." + rig.rig().name(), findings), rigOption.file());
        }
        return findings.stream().anyMatch(finding -> finding.verdict() == Finding.Verdict.FAIL) ? 1 : 0;
    }

    private List<Finding> run(RigFile rig) {
        RigClock clock = RigClock.system();
        try (Hardware hardware = Rack.open(rig, clock)) {
            var test = new SelfTest(rig.rig(), rig.wiring(), hardware, clock);
            var onSignal = new Thread(() -> Attempts.all(test::stop, hardware::close));
            Runtime.getRuntime().addShutdownHook(onSignal);
            try {
                return test.run(openShutter, Nanos.ofMillis(1000 * interlockS), this::note);
            } finally {
                Hooks.remove(onSignal);
            }
        }
    }
}

package org.holostim.controller.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.holostim.controller.calibration.PowerFit;
import org.holostim.controller.calibration.ReadingsFile;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.rig.LaserSpec;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tools.jackson.databind.node.ObjectNode;

@Command(name = "power", description = "Fit the modulator's curve to a meter's readings, and save it as a new version.")
final class CalibratePowerCommand extends CalibrationSubcommand {
    @Parameters(
            paramLabel = "READINGS",
            description = "A table of volts and power_mw, measured just after the modulator.")
    private Path file = Path.of("");

    @Option(
            names = "--table",
            description = "Join the readings with straight lines, for a modulator that is no Pockels cell.")
    private boolean table;

    @Option(names = "--verify", description = "Hold the readings against the curve in force, and change nothing.")
    private boolean verify;

    @Override
    int run(RigFile rig) {
        List<PowerFit.Reading> readings = ReadingsFile.read(file);
        LaserSpec present = rig.rig().laser();
        PowerFit fit = verify ? null : table ? PowerFit.table(readings) : PowerFit.pockels(readings);
        LaserSpec laser =
                fit == null ? present : LaserSpec.of(fit.curve(), present.sampleRateHz(), present.shutterOpenMs());
        List<PowerFit.Reading> outliers = fit == null ? List.of() : fit.outliers();
        // The controller never goes past the peak, nor below 0 V.
        List<PowerFit.Reading> judged = readings.stream()
                .filter(reading -> reading.volts() >= 0
                        && reading.volts() <= 1.0001 * laser.halfWaveVolts()
                        && !outliers.contains(reading))
                .toList();
        if (judged.isEmpty()) {
            throw new Problem(file + " has no reading from 0 to " + Json.plain(laser.halfWaveVolts()) + " V");
        }
        ToDoubleFunction<PowerFit.Reading> percent = reading ->
                Math.round(100 * reading.percentFrom(laser.powerMw(reading.volts()), laser.maxPowerMw())) / 100.0;
        double worstPercent =
                judged.stream().mapToDouble(percent).map(Math::abs).max().orElseThrow();
        List<PowerFit.Reading> beyond = judged.stream()
                .filter(reading -> Math.abs(percent.applyAsDouble(reading))
                        > rig.tolerances().powerPercent())
                .toList();
        Function<List<PowerFit.Reading>, String> named = some -> some.stream()
                .map(reading -> reading.place() + " (" + Json.plain(percent.applyAsDouble(reading)) + " %)")
                .collect(Collectors.joining(", "));

        ObjectNode findings = Json.object()
                .put("max_power_mw", laser.maxPowerMw())
                .put("max_volts", laser.halfWaveVolts())
                .put("leak_mw", Json.rounded(laser.powerMw(0)))
                .put("worst_percent", worstPercent)
                .put("passed", beyond.isEmpty());
        (verify ? beyond : outliers).stream().map(PowerFit.Reading::place).forEach(findings.putArray("outliers")::add);
        judged.forEach(reading -> findings.withArrayProperty("residuals")
                .addObject()
                .put("volts", reading.volts())
                .put("percent", percent.applyAsDouble(reading)));
        note(judged.size() + " readings are within " + Json.plain(worstPercent) + " % of a curve that reaches "
                + Json.plain(laser.maxPowerMw()) + " mW at " + Json.plain(laser.halfWaveVolts()) + " V");
        if (!outliers.isEmpty()) {
            note("outliers, left out of the fit: " + named.apply(outliers));
        }
        if (!beyond.isEmpty()) {
            note("beyond tolerances.power_percent" + (verify ? "" : ", so nothing was saved") + ": "
                    + named.apply(beyond));
        } else if (fit != null) {
            ObjectNode part = Json.object().put("readings", judged.size()).put("worst_percent", worstPercent);
            fit.curve()
                    .points()
                    .forEach(point -> part.withArrayProperty("table")
                            .addArray()
                            .add(point.x())
                            .add(point.y()));
            save(rig, "power", part, findings);
        }
        out().println(findings);
        return beyond.isEmpty() ? 0 : 1;
    }
}

package org.holostim.controller.calibration;

import java.nio.file.Path;
import java.util.List;
import org.holostim.controller.files.TextFile;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.sheet.Sheet;

/** A power meter's readings, by the modulator's volts. */
public final class ReadingsFile {
    private static final int MAX_ROWS = 200;
    private static final String VOLTS = "v|volts?|voltage(v|volts)?|(modulator|drive)(v|volts)";
    private static final String POWER = "(power|measured|meter)?(mw|uw|w)";

    private ReadingsFile() {}

    /** Throws a {@link Problem}. */
    public static List<PowerFit.Reading> read(Path file) {
        Sheet sheet = Sheet.parse(
                        TextFile.read(file, Sheet.MAX_MEGABYTES),
                        file,
                        names -> Sheet.hasColumn(names, VOLTS) && Sheet.hasColumn(names, POWER))
                .orElseThrow(() -> new Problem(file + " has no header with volts and power_mw"));
        if (sheet.rows().size() > MAX_ROWS) {
            throw new Problem(file + " has more than the limit of " + MAX_ROWS + " readings");
        }
        int volts = sheet.column(VOLTS).orElseThrow();
        int power = sheet.column(POWER).orElseThrow();
        double perUnit =
                sheet.nameOf(power).endsWith("mw") ? 1 : sheet.nameOf(power).endsWith("uw") ? 1e-3 : 1e3;
        return sheet.rows().stream()
                .map(row ->
                        new PowerFit.Reading(row.place(), sheet.number(row, volts), perUnit * sheet.number(row, power)))
                .toList();
    }
}

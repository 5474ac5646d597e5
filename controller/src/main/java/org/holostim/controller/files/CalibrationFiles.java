package org.holostim.controller.files;

import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.json.Json;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.slm.Calibration;
import org.holostim.drivers.slm.Lut;
import org.holostim.drivers.wiring.SlmLink;
import org.holostim.drivers.wiring.Wiring;

/** Reads the SLM's files that a rig names, and warns of any that seem made for something else. */
public final class CalibrationFiles {
    /** The files hold no wavelength, but makers name them like slm4321_at1064.lut or CAL_0802160_920nm.bmp. */
    private static final Pattern WAVELENGTH =
            Pattern.compile("(?i)(?<![a-z])at_?(\\d{3,4})(?!\\d)|(?<!\\d)(\\d{3,4})[ _]?nm");

    /** A phase stroke that is off by this much costs 0.1 % of the light. */
    private static final double TOLERANCE = 0.015;

    private CalibrationFiles() {}

    public static Calibration read(RigFile file, Consumer<String> warnings) {
        Wiring wiring = file.wiring();
        var calibration = new Calibration(
                wiring.lut().map(LutFile::read),
                wiring.correction()
                        .map(path -> CorrectionFile.read(path, file.rig().slm()))
                        .map(frame -> wiring.subtractCorrection() ? negated(frame) : frame));
        double rigNm = file.rig().optics().wavelengthNm();
        for (Path path : Stream.concat(wiring.lut().stream(), wiring.correction().stream())
                .toList()) {
            Matcher named = WAVELENGTH.matcher(String.valueOf(path.getFileName()));
            if (named.find()) {
                int nm = Integer.parseInt(named.group(1) == null ? named.group(2) : named.group(1));
                if (Math.abs(nm / rigNm - 1) > TOLERANCE) {
                    warnings.accept(
                            path + " is named for " + nm + " nm, but optics.wavelength_nm is " + Json.plain(rigNm));
                }
            }
        }
        if (wiring.slm() instanceof SlmLink.Pcie
                && calibration.lut().filter(CalibrationFiles::isStraight).isPresent()) {
            warnings.accept(wiring.lut().orElseThrow()
                    + " is linear in voltage, and so not in phase; use the panel's calibrated table");
        }
        return calibration;
    }

    private static PhaseFrame negated(PhaseFrame frame) {
        for (int i = 0; i < frame.grey().length; i++) {
            frame.grey()[i] = (byte) -frame.grey()[i];
        }
        return frame;
    }

    private static boolean isStraight(Lut lut) {
        return IntStream.range(0, Lut.LEVELS)
                .allMatch(grey -> lut.drives().get(grey) == grey * lut.drives().get(1));
    }
}

package org.holostim.controller.cli;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.json.Json;
import org.holostim.drivers.rig.Rig;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What a microscopist knows of a rig, and the keys of a rig file that follow from it. */
final class MicroscopeOptions {

    @Option(
            names = "--slm",
            paramLabel = "MODEL",
            completionCandidates = SlmModel.Names.class,
            description = "${COMPLETION-CANDIDATES}. Default: the first.")
    private String slm = SlmModel.MEADOWLARK_1920X1152.spelling();

    @Option(names = "--wavelength-nm", paramLabel = "NM", description = "The stimulation laser's. Default: 800.")
    private double wavelengthNm = 800;

    @Option(
            names = "--magnification",
            paramLabel = "X",
            description = "As on the objective, such as 16. It needs --na.")
    private @Nullable Double magnification;

    @Option(names = "--na", paramLabel = "NA", description = "The objective's numerical aperture, such as 0.8.")
    private @Nullable Double aperture;

    @Option(
            names = "--relay",
            paramLabel = "RATIO",
            description =
                    "How much the lenses between them enlarge the SLM onto the objective's back aperture. Default: 1.")
    private @Nullable Double relay;

    @Option(
            names = "--tube-lens-mm",
            paramLabel = "MM",
            description =
                    "The one that the magnification is stated for: 200 for Nikon, Leica and Thorlabs, 180 for Olympus, 165 for Zeiss. Default: 200.")
    private @Nullable Double tubeLensMm;

    @Option(names = "--immersion-index", paramLabel = "N", description = "1 for air, 1.33 for water. Default: 1.33.")
    private double immersionIndex = 1.33;

    /** Returns the values by section and key. Throws an IllegalArgumentException that names the option at fault. */
    Map<String, Double> keys() {
        SlmModel panel = SlmModel.named(slm)
                .orElseThrow(() ->
                        new IllegalArgumentException("--slm must be one of " + String.join(", ", new SlmModel.Names())
                                + "; for another panel, leave it out and edit [slm] in the file"));
        Map<String, Double> keys = new LinkedHashMap<>();
        keys.put("slm.width_px", (double) panel.widthPx);
        keys.put("slm.height_px", (double) panel.heightPx);
        keys.put("slm.pitch_um", panel.pitchUm);
        keys.put("slm.refresh_hz", panel.refreshHz);
        keys.put("optics.wavelength_nm", within("--wavelength-nm", wavelengthNm, 300, 3000));
        keys.put("optics.immersion_index", within("--immersion-index", immersionIndex, 1, 2));
        Rig reference = RigFile.reference().rig();
        double referenceRadiusMm = reference.slm().pupilPx() * reference.slm().pitchUm() / 2000;
        double focalMm = reference.optics().focalLengthMm();
        double usedAperture = referenceRadiusMm / focalMm;
        if (magnification != null && aperture != null) {
            focalMm = rounded(within("--tube-lens-mm", Objects.requireNonNullElse(tubeLensMm, 200.0), 50, 1000)
                    / within("--magnification", magnification, 1, 200)
                    / within("--relay", Objects.requireNonNullElse(relay, 1.0), 0.05, 20));
            usedAperture = within("--na", aperture, 0.01, 2);
        } else if (Stream.of(magnification, aperture, relay, tubeLensMm).anyMatch(Objects::nonNull)) {
            throw new IllegalArgumentException("the objective needs both --magnification and --na");
        }
        if (usedAperture > 0.99 * immersionIndex) {
            throw new IllegalArgumentException("an --na of " + Json.plain(rounded(usedAperture))
                    + " needs a higher --immersion-index than " + Json.plain(immersionIndex));
        }
        // The pupil ends at the objective's back aperture or at the panel's edge, whichever comes first.
        double pupilPx = Math.min(
                Math.min(panel.widthPx, panel.heightPx),
                Math.floor(2000 * usedAperture * focalMm / panel.pitchUm + 1e-6));
        keys.put("slm.pupil_px", pupilPx);
        keys.put("optics.focal_length_mm", focalMm);
        // The beam is taken to overfill the pupil as much as the reference rig's does.
        keys.put(
                "optics.beam_waist_mm",
                rounded(reference.optics().beamWaistMm() / referenceRadiusMm * pupilPx * panel.pitchUm / 2000));
        return keys;
    }

    private static double within(String option, double value, double least, double most) {
        if (!(value >= least && value <= most)) {
            throw new IllegalArgumentException(
                    option + " must be from " + Json.plain(least) + " to " + Json.plain(most));
        }
        return value;
    }

    private static double rounded(double value) {
        return new BigDecimal(value).round(new MathContext(4)).doubleValue();
    }
}

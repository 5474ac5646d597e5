package org.holostim.controller.calibration;

import java.util.Arrays;
import java.util.List;
import org.holostim.controller.json.Json;
import org.holostim.drivers.rig.FieldMap;
import org.holostim.drivers.rig.Tolerances;
import tools.jackson.databind.node.ObjectNode;

/** How far some pairs are from a map, in the image's micrometres. */
public record Residuals(double lateralRmsUm, double lateralWorstUm, double axialRmsUm, double axialWorstUm) {
    public static Residuals of(List<Pair> pairs, FieldMap map) {
        double[] lateral = pairs.stream()
                .map(pair -> pair.residual(map))
                .mapToDouble(off -> Math.hypot(off.xUm(), off.yUm()))
                .toArray();
        double[] axial = pairs.stream()
                .mapToDouble(pair -> Math.abs(pair.residual(map).zUm()))
                .toArray();
        return new Residuals(
                rms(lateral),
                Arrays.stream(lateral).max().orElse(0),
                rms(axial),
                Arrays.stream(axial).max().orElse(0));
    }

    private static double rms(double[] values) {
        return Math.sqrt(
                Arrays.stream(values).map(value -> value * value).average().orElse(0));
    }

    public boolean isTypicallyWithin(Tolerances tolerances) {
        return lateralRmsUm <= tolerances.lateralUm() && axialRmsUm <= tolerances.axialUm();
    }

    public boolean isAllWithin(Tolerances tolerances) {
        return lateralWorstUm <= tolerances.lateralUm() && axialWorstUm <= tolerances.axialUm();
    }

    public ObjectNode json() {
        return Json.object()
                .put("lateral_rms_um", Json.rounded(lateralRmsUm))
                .put("lateral_worst_um", Json.rounded(lateralWorstUm))
                .put("axial_rms_um", Json.rounded(axialRmsUm))
                .put("axial_worst_um", Json.rounded(axialWorstUm));
    }
}

package org.holostim.controller.safety;

import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Reason;
import org.holostim.drivers.rig.SamplePoint;

/** A figure against its limit, and the words for it when it is over. */
record Excess(String limit, double value, double allowed, String unit) {
    /** Lets a sum that is at the limit but for floating-point rounding through. */
    static final double ROUNDING = 1 + 1e-9;

    /** Written so that NaN exceeds every limit. */
    static boolean exceeds(double value, double allowed) {
        return !(value <= allowed * ROUNDING);
    }

    static Optional<Excess> of(String limit, double value, double allowed, String unit) {
        return exceeds(value, allowed) ? Optional.of(new Excess(limit, value, allowed, unit)) : Optional.empty();
    }

    /** Reads as the field, the verb, the figure, how far over it is, and then the advice. */
    Reason reason(String field, String verb, String advice) {
        var reason = Reason.inField(
                Code.LIMIT,
                field,
                "%s %s %s, which is %s %s over the limit %s = %s%s"
                        .formatted(
                                verb,
                                Json.plain(value),
                                unit,
                                Json.plain(value - allowed),
                                unit,
                                limit,
                                Json.plain(allowed),
                                advice));
        reason.details()
                .put("limit", limit)
                .put("allowed", allowed)
                .put("excess", Json.rounded(Math.min(value - allowed, Double.MAX_VALUE / 2)));
        return reason;
    }

    /** A place that the gate has worked out, to a tenth of a micrometre. */
    static String place(SamplePoint at) {
        return DoubleStream.of(at.xUm(), at.yUm(), at.zUm())
                .mapToObj(um -> Json.plain(Math.rint(10 * um) / 10))
                .collect(Collectors.joining(", ", "(", ") µm"));
    }
}

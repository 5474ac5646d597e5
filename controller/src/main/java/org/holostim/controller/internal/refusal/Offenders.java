package org.holostim.controller.internal.refusal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Engine;
import org.holostim.controller.protocol.Reason;
import org.holostim.controller.protocol.Refusal;
import org.holostim.controller.protocol.Step;
import org.holostim.drivers.rig.SamplePoint;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Gathers the targets that break one rule, so that a single refusal can list them all. The first offence chooses the rule. */
public final class Offenders {
    public static final int MAX_LISTED = 20;

    private static final MathContext AS_TYPED = new MathContext(12);

    private final Map<String, ObjectNode> listed = new LinkedHashMap<>();
    private @Nullable Reason first;
    private boolean more;

    /** Takes the step as the client gave it, and the index of one of its targets. Another rule's offence is passed over. */
    public void add(Step asked, int target, Reason reason) {
        if (!isOfTheRule(reason)) {
            return;
        }
        SamplePoint at = place(asked, target);
        ObjectNode entry = Json.object()
                .put("target", asked.targetPath(target))
                .put("label", asked.target(target).label())
                .put("x_um", at.xUm())
                .put("y_um", at.yUm())
                .put("z_um", at.zUm())
                .put("power_mw", asked.target(target).powerMw());
        list(entry.setAll(reason.details().deepCopy().retain("volume", "depth_um", "excess")));
    }

    /** For an offence of a whole step, which is no one target's. */
    public void add(Reason reason) {
        var _ = isOfTheRule(reason);
    }

    /** Takes in the targets of another refusal. Returns false if it has none, or is for another rule. */
    public boolean absorb(Reason refused) {
        JsonNode entries = refused.details().path("offenders");
        if (entries.isEmpty()) {
            return false;
        }
        boolean others = refused.details().path("more_offenders").asBoolean();
        String message = refused.message();
        if (!isOfTheRule(new Reason(
                refused.code(),
                message.substring(0, message.length() - words(entries, others).length()),
                refused.details()))) {
            return false;
        }
        entries.forEach(entry -> list((ObjectNode) entry));
        more |= others;
        return true;
    }

    private boolean isOfTheRule(Reason reason) {
        first = first == null ? reason : first;
        return first.code() == reason.code()
                && first.details().path("limit").equals(reason.details().path("limit"));
    }

    private void list(ObjectNode entry) {
        String target = entry.path("target").asString();
        if (listed.size() < MAX_LISTED) {
            listed.putIfAbsent(target, entry);
        }
        more |= !listed.containsKey(target);
    }

    /** Whether looking for more would change nothing. */
    public boolean isFull() {
        return more;
    }

    /** Throws a {@link Refusal} if there are any. */
    public void refuseIfAny() {
        if (first != null) {
            ObjectNode details = first.details().deepCopy();
            if (!listed.isEmpty()) {
                details.put("more_offenders", more).putArray("offenders").addAll(listed.values());
            }
            throw new Refusal(
                    new Reason(first.code(), first.message() + words(details.path("offenders"), more), details));
        }
    }

    private static String words(JsonNode entries, boolean more) {
        return entries.isEmpty()
                ? ""
                : entries.valueStream()
                        .map(entry -> "%s at (%s, %s, %s) µm with %s mW"
                                .formatted(
                                        named(
                                                entry.path("target").asString(),
                                                entry.path("label").asString()),
                                        number(entry.path("x_um").asDouble()),
                                        number(entry.path("y_um").asDouble()),
                                        number(entry.path("z_um").asDouble()),
                                        number(entry.path("power_mw").asDouble())))
                        .collect(Collectors.joining(
                                ", ", "; this concerns ", more ? ", and more than these " + MAX_LISTED : ""));
    }

    /** Such as {@code steps[2].targets[0] "cell 7"}. */
    public static String name(Step asked, int target) {
        return named(asked.targetPath(target), asked.target(target).label());
    }

    private static String named(String path, String label) {
        return label.isEmpty() ? path : path + " " + Json.quoted(label);
    }

    /** Where the command put a target. A point of a raster stands for the raster's middle, which is what the user gave. */
    public static SamplePoint place(Step asked, int target) {
        int points = asked.engine() instanceof Engine.Aod aod ? aod.pointsPerTarget() : 1;
        if (points == 1) {
            return asked.target(target).at();
        }
        SamplePoint from = asked.target(target - target % points).at();
        SamplePoint to = asked.target(target - target % points + points - 1).at();
        return new SamplePoint(
                between(from.xUm(), to.xUm()), between(from.yUm(), to.yUm()), between(from.zUm(), to.zUm()));
    }

    private static double between(double fromUm, double toUm) {
        return new BigDecimal(fromUm / 2 + toUm / 2)
                .setScale(10, RoundingMode.HALF_EVEN)
                .round(AS_TYPED)
                .doubleValue();
    }

    /** A user's number, with all of the digits that it came with. */
    public static String number(double value) {
        return Math.abs(value) < 1e15 && Math.abs(value) >= 1e-9
                ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
                : Json.plain(value);
    }
}

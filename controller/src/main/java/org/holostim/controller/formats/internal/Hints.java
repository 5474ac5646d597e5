package org.holostim.controller.formats.internal;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.BiFunction;
import org.holostim.controller.json.BadField;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Json;

/**
 * What a user says of how a file is laid out. Each part is named as its flag is.
 *
 * @param umPerPxY a pixel's height, where two scales were given
 * @param axes one letter for each column or side that the file leaves unnamed, or empty
 * @param countFrom the number of the first pixel and plane
 * @param channels how many the stack has on which ImageJ's ROIs were drawn
 * @param select a worksheet, variable, segmentation or group, by its name
 * @param fieldVolts the galvos' voltages at the image's left, right, top and bottom edges, or empty
 */
public record Hints(
        OptionalDouble umPerPxY,
        String axes,
        OptionalInt countFrom,
        OptionalInt channel,
        OptionalInt channels,
        OptionalInt frame,
        Optional<String> select,
        Optional<Path> scaleFrom,
        List<Double> fieldVolts) {
    public static final Hints NONE = of(new Fields(Json.object(), ""), OptionalDouble.empty());

    /** Throws a {@link BadField} for a value that will not do. */
    public static Hints of(Fields given, OptionalDouble umPerPxY) {
        BiFunction<String, Integer, OptionalInt> count = (key, least) ->
                given.has(key) ? OptionalInt.of((int) given.whole(key, least, 1_000_000)) : OptionalInt.empty();
        return new Hints(
                umPerPxY,
                given.has("axes") ? axes(given) : "",
                given.has("count_from") ? OptionalInt.of((int) given.whole("count_from", 0, 1)) : OptionalInt.empty(),
                count.apply("channel", 1),
                count.apply("channels", 1),
                count.apply("frame", 0),
                Optional.of("select").filter(given::has).map(given::text),
                Optional.of("scale_from").filter(given::has).map(key -> path(given, key)),
                given.has("field_volts") ? fieldVolts(given) : List.of());
    }

    public Hints withScaleFrom(Optional<Path> file) {
        return new Hints(umPerPxY, axes, countFrom, channel, channels, frame, select, file, fieldVolts);
    }

    private static String axes(Fields given) {
        String axes = given.text("axes").toLowerCase(Locale.ROOT).replace(",", "");
        String named = axes.replace("_", "");
        if (!axes.matches("[xyzctnp_]{2,16}")
                || !axes.contains("x")
                || !axes.contains("y")
                || named.chars().distinct().count() != named.length()) {
            throw given.wrong("axes", "x, y and any of z, c, t, n, p and _ in the file's order, like yx or zcyx");
        }
        return axes;
    }

    private static Path path(Fields given, String key) {
        try {
            return Path.of(given.text(key));
        } catch (InvalidPathException _) {
            throw given.wrong(key, "a file's name");
        }
    }

    private static List<Double> fieldVolts(Fields given) {
        double[] volts = given.numbers("field_volts", "left", "right", "top", "bottom");
        if (volts[0] == volts[1] || volts[2] == volts[3]) {
            throw given.wrong("field_volts", "left, right, top and bottom, with opposite edges that differ");
        }
        return Arrays.stream(volts).boxed().toList();
    }
}

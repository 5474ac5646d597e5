package org.holostim.controller.targets;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.holostim.controller.json.BadField;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Json;
import org.holostim.drivers.rig.Imaging;

/** What a user says of a targets file that the file does not say itself. Each part is named as its flag is. */
public record Import(
        OptionalDouble umPerPx,
        Optional<Origin> origin,
        Optional<Size> imageSize,
        Optional<Units> units,
        OptionalDouble zStepUm,
        OptionalDouble zUm,
        OptionalDouble powerMw,
        boolean allRois,
        long background,
        Optional<Charset> encoding,
        Optional<Imaging> calibrated) {
    public static final Import PLAIN = of(new Fields(Json.object(), ""), Optional.empty());

    /** The names of the parts in a script, which with dashes are the flags. */
    public static final List<String> KEYS = List.of(
            "um_per_px",
            "origin",
            "image_size",
            "units",
            "z_step_um",
            "z_um",
            "power_mw",
            "all_rois",
            "background",
            "encoding");

    /** Where x and y are 0 in the result. */
    public enum Origin {
        CORNER,
        CENTRE
    }

    /** Of a table's columns that state none. */
    public enum Units {
        PX,
        UM
    }

    /** An image's, in pixels. */
    public record Size(int width, int height) {
        private static final Pattern TEXT = Pattern.compile("([1-9]\\d{0,5})\\s*[xX×]\\s*([1-9]\\d{0,5})");

        public static Optional<Size> parse(String text) {
            return Optional.of(TEXT.matcher(text.strip()))
                    .filter(Matcher::matches)
                    .map(sides -> new Size(Integer.parseInt(sides.group(1)), Integer.parseInt(sides.group(2))));
        }

        @Override
        public String toString() {
            return width + "x" + height;
        }
    }

    /** Throws a {@link BadField} for a value that will not do. */
    public static Import of(Fields given, Optional<Imaging> calibrated) {
        BiFunction<String, Double, OptionalDouble> number = (key, least) ->
                given.has(key) ? OptionalDouble.of(given.number(key, least, 1e6)) : OptionalDouble.empty();
        return new Import(
                number.apply("um_per_px", 1e-6),
                Optional.of("origin")
                        .filter(given::has)
                        .map(key ->
                                given.text(key).equals("center") ? Origin.CENTRE : given.choice(key, Origin.CENTRE)),
                Optional.of("image_size")
                        .filter(given::has)
                        .map(key -> Size.parse(given.text(key))
                                .orElseThrow(() -> given.wrong(key, "a width and a height, like 512x256"))),
                Optional.of("units").filter(given::has).map(key -> given.choice(key, Units.PX)),
                number.apply("z_step_um", -1e6),
                number.apply("z_um", -1e6),
                number.apply("power_mw", 1e-9),
                given.has("all_rois") && given.flag("all_rois"),
                given.has("background") ? given.whole("background", 0, 0xFFFFFFFFL) : 0,
                Optional.of("encoding").filter(given::has).map(key -> charset(given, key)),
                calibrated);
    }

    private static Charset charset(Fields given, String key) {
        return Optional.ofNullable(Charset.forName(given.text(key), null))
                .orElseThrow(() -> given.wrong(key, "a code page's name, such as windows-1251, GBK or Shift_JIS"));
    }
}

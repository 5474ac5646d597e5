package org.holostim.controller.targets;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.holostim.controller.formats.internal.Hints;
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
        Optional<Imaging> calibrated,
        Hints hints) {
    /** A comma parts two scales only beside a decimal point, since 1,5 is one number in much of the world. */
    private static final Pattern TWO_SCALES =
            Pattern.compile("(?=.*[xX×.])(\\d{1,7}(?:\\.\\d*)?|\\.\\d+)\\s*[xX×,]\\s*(\\d{1,7}(?:\\.\\d*)?|\\.\\d+)");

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
            "encoding",
            "axes",
            "count_from",
            "channel",
            "channels",
            "frame",
            "select",
            "scale_from",
            "field_volts");

    /** With no hints. */
    public Import(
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
        this(
                umPerPx,
                origin,
                imageSize,
                units,
                zStepUm,
                zUm,
                powerMw,
                allRois,
                background,
                encoding,
                calibrated,
                Hints.NONE);
    }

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

        static Size of(Imaging imaging) {
            return new Size(imaging.widthPx(), imaging.heightPx());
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
        double[] scales = given.has("um_per_px") ? scales(given, "um_per_px") : new double[0];
        return new Import(
                Arrays.stream(scales).findFirst(),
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
                given.has("background") ? given.whole("background", Integer.MIN_VALUE, 0xFFFFFFFFL) : 0,
                Optional.of("encoding").filter(given::has).map(key -> charset(given, key)),
                calibrated,
                Hints.of(given, Arrays.stream(scales).skip(1).findFirst()));
    }

    /** One number, or a pixel's width and height as a list or as text. */
    private static double[] scales(Fields given, String key) {
        if (given.get(key).isNumber()) {
            return new double[] {given.number(key, 1e-6, 1e6)};
        }
        Matcher two =
                TWO_SCALES.matcher(given.get(key).isString() ? given.text(key).strip() : "");
        double[] scales = given.get(key).isArray()
                ? given.numbers(key, "x", "y")
                : two.matches()
                        ? new double[] {Double.parseDouble(two.group(1)), Double.parseDouble(two.group(2))}
                        : new double[] {Double.NaN};
        if (!Arrays.stream(scales).allMatch(um -> um >= 1e-6 && um <= 1e6)) {
            throw given.wrong(key, "a number above 0, or a pixel's width and height, like 0.8x1.6");
        }
        return scales;
    }

    /** A file that a script names is found from the script's own folder. */
    public Import besideScript(Path script) {
        return with(calibrated, hints.withScaleFrom(hints.scaleFrom().map(script::resolveSibling)));
    }

    Import with(Optional<Imaging> otherCalibrated, Hints otherHints) {
        return new Import(
                umPerPx,
                origin,
                imageSize,
                units,
                zStepUm,
                zUm,
                powerMw,
                allRois,
                background,
                encoding,
                otherCalibrated,
                otherHints);
    }

    boolean isCentred() {
        return origin.orElse(Origin.CENTRE) == Origin.CENTRE;
    }

    /** From the flag, or else from the calibration, unless another scale shows that this image is not the calibrated one. */
    Optional<Size> statedSize() {
        return imageSize.or(() -> calibrated
                .filter(imaging ->
                        hints.scaleFrom().isPresent() || imaging.umPerPx() == umPerPx.orElse(imaging.umPerPx()))
                .map(Size::of));
    }

    private static Charset charset(Fields given, String key) {
        return Optional.ofNullable(Charset.forName(given.text(key), null))
                .orElseThrow(() -> given.wrong(key, "a code page's name, such as windows-1251, GBK or Shift_JIS"));
    }
}

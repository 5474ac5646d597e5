package org.holostim.controller.stack;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.holostim.controller.formats.internal.Decoding;
import org.holostim.controller.formats.internal.LengthUnits;
import org.holostim.controller.formats.internal.Xml;
import org.holostim.controller.json.Json;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/** What ImageJ, OME and tifffile say in a TIFF's description: how its planes are ordered, and how large a pixel is. */
final class Hyperstack {
    private static final Pattern SETTING = Pattern.compile("(?m)^(\\w+)=(.*)$");
    private static final Pattern OLD_SHAPE = Pattern.compile("shape=\\(([\\d, ]{1,200})\\)");
    private static final int X_RESOLUTION = 282;
    private static final int Y_RESOLUTION = 283;
    private static final int RESOLUTION_UNIT = 296;
    private static final int CENTIMETRE = 3;

    /** Drawing programs give any picture a resolution, but none as fine as a microscope's. */
    private static final double MAX_PLAUSIBLE_PIXEL_UM = 10;

    /** A side beyond x and y. Its name is z, c, t, or ? where the file gives none. */
    record Axis(char name, int length) {}

    private final TiffPage first;
    private final int pages;
    private final List<Axis> axes = new ArrayList<>();

    /** Pages by their turn along the axes, where OME lists them. */
    private final Map<Integer, Integer> listedPages = new HashMap<>();

    private boolean samplesArePlanes;
    private Optional<Double> pixelWidthUm = Optional.empty();
    private Optional<Double> pixelHeightUm = Optional.empty();
    private Optional<Double> zStepUm = Optional.empty();

    /** {@code stated} has the user's letters for the axes, or none. */
    Hyperstack(TiffPage first, int pages, String stated) {
        this.first = first;
        this.pages = pages;
        String description = first.description();
        if (first.whole(RESOLUTION_UNIT, 0) == CENTIMETRE) {
            pixelWidthUm = perPixel(X_RESOLUTION).map(cm -> 1e4 * cm).filter(um -> um < MAX_PLAUSIBLE_PIXEL_UM);
            pixelHeightUm = perPixel(Y_RESOLUTION).map(cm -> 1e4 * cm).filter(um -> um < MAX_PLAUSIBLE_PIXEL_UM);
        }
        if (Xml.isXml(description) && description.contains("<OME")) {
            readOme(description);
        } else if (description.startsWith("{") || description.startsWith("shape=")) {
            readShape(description, stated);
        } else {
            readImageJ(description);
        }
        axes.removeIf(axis -> axis.length() <= 1);
        samplesArePlanes |= axes.isEmpty() && first.isPlanar() && !stated.isEmpty();
        fitToPages();
        if (!stated.isEmpty()) {
            rename(stated);
        }
    }

    private Optional<Double> perPixel(int resolutionTag) {
        return Arrays.stream(first.numbers(resolutionTag))
                .mapToObj(pixels -> 1 / pixels)
                .findFirst();
    }

    private void readImageJ(String description) {
        Map<String, String> settings = SETTING.matcher(description)
                .results()
                .collect(Collectors.toMap(
                        line -> line.group(1), line -> line.group(2).strip(), (_, later) -> later));
        Function<String, Integer> count =
                key -> settings.getOrDefault(key, "").matches("\\d{1,9}") ? Integer.parseInt(settings.get(key)) : 1;
        if (settings.containsKey("images") && count.apply("images") != pages) {
            throw cutShort(count.apply("images"), pages);
        }
        axes.add(new Axis('t', count.apply("frames")));
        axes.add(new Axis('z', count.apply("slices")));
        // ImageJ opens 48-bit colour as three channels, and other programs keep that text with the colour.
        boolean areColours = count.apply("channels") == first.samples() && planeCount() == pages;
        axes.add(new Axis('c', areColours ? 1 : count.apply("channels")));
        readScale(key -> settings.getOrDefault(key, ""));
    }

    private void readScale(UnaryOperator<String> setting) {
        Function<String, Optional<Double>> umPer =
                key -> LengthUnits.umPer(setting.apply(setting.apply(key).isEmpty() ? "unit" : key));
        umPer.apply("unit")
                .ifPresent(um -> pixelWidthUm = perPixel(X_RESOLUTION).map(size -> um * size));
        umPer.apply("yunit")
                .ifPresent(um -> pixelHeightUm = perPixel(Y_RESOLUTION).map(size -> um * size));
        if (setting.apply("spacing").matches("-?[\\d.]{1,30}([eE]-?\\d{1,2})?")) {
            zStepUm = umPer.apply("zunit").map(um -> um * Double.parseDouble(setting.apply("spacing")));
        }
    }

    /** tifffile stores a last side of 3 or 4 as colour, and likewise the third from last, which is then no colour at all. */
    private void readShape(String description, String stated) {
        Matcher old = OLD_SHAPE.matcher(description);
        JsonNode saved;
        try {
            saved = Json.MAPPER.readTree(
                    old.lookingAt() ? "{\"shape\":[" + old.group(1).replaceFirst(",\\s*$", "") + "]}" : description);
        } catch (JacksonException _) {
            return; // Any text may be a description.
        }
        List<Integer> shape =
                saved.path("shape").valueStream().map(side -> side.asInt(0)).toList();
        String letters = saved.path("axes").asString("").toLowerCase(Locale.ROOT);
        int y = Collections.lastIndexOfSubList(shape, List.of(first.height(), first.width()));
        boolean colour = first.isPlanar()
                && y > 0
                && letters.length() == shape.size()
                && letters.charAt(y - 1) == 's'
                && stated.isEmpty();
        samplesArePlanes = first.isPlanar() && y > 0 && !colour;
        for (int side = 0; side < (colour ? y - 1 : y); side++) {
            char name = letters.length() == shape.size() ? letters.charAt(side) : '?';
            axes.add(new Axis("zct".indexOf(name) < 0 ? '?' : name, shape.get(side)));
        }
        readScale(key -> saved.path(key).asString(""));
    }

    private void readOme(String description) {
        List<Xml.Element> pixels = new ArrayList<>();
        List<Xml.Element> data = new ArrayList<>();
        Xml.read(description, element -> {
            switch (element.name()) {
                case "Pixels" -> pixels.add(element);
                case "TiffData" -> data.add(element);
                default -> {}
            }
            return true;
        });
        if (pixels.size() > 1 && pages > 1) {
            throw new Decoding.Refused("holds " + pixels.size() + " separate OME images; save the mask alone");
        }
        if (pixels.isEmpty()) {
            return;
        }
        Xml.Element image = pixels.getFirst();
        Function<String, Optional<Double>> um =
                key -> LengthUnits.umPer(image.attributes().getOrDefault(key + "Unit", "um"))
                        .map(perUnit -> perUnit * image.number(key, 0));
        pixelWidthUm = um.apply("PhysicalSizeX");
        pixelHeightUm = um.apply("PhysicalSizeY");
        zStepUm = um.apply("PhysicalSizeZ");
        // A lone page may describe a whole series of files.
        if (pages == 1) {
            return;
        }
        String order = image.text("DimensionOrder").matches("XY[ZCT]{3}") ? image.text("DimensionOrder") : "XYCZT";
        for (int side = 4; side >= 2; side--) {
            int length = (int) image.number("Size" + order.charAt(side), 1);
            // OME counts a pixel's samples among its channels.
            axes.add(new Axis(
                    Character.toLowerCase(order.charAt(side)),
                    order.charAt(side) == 'C' ? length / first.samples() : length));
        }
        if (data.size() == pages && planeCount() == pages) {
            data.forEach(plane -> listedPages.put(turn(plane), (int) plane.number("IFD", 0)));
        }
    }

    private int turn(Xml.Element plane) {
        int turn = 0;
        for (Axis axis : axes) {
            turn = turn * axis.length() + (int) plane.number("First" + Character.toUpperCase(axis.name()), 0);
        }
        return turn;
    }

    private double planeCount() {
        return axes.stream().mapToDouble(Axis::length).reduce(1, (a, b) -> a * b);
    }

    /** Arrays that were appended one by one each describe themselves alone. */
    private void fitToPages() {
        double held = (double) pages * (samplesArePlanes ? first.samples() : 1);
        if (held % planeCount() != 0) {
            throw cutShort(planeCount(), held);
        } else if (held > planeCount()) {
            axes.addFirst(new Axis('?', (int) (held / planeCount())));
        }
    }

    private static Decoding.Refused cutShort(double stated, double held) {
        return new Decoding.Refused("should have " + Json.plain(stated) + " planes, and has " + Json.plain(held)
                + "; it may have been cut short");
    }

    private void rename(String stated) {
        if (!stated.matches("[zct]{" + axes.size() + "}yx")) {
            throw new Decoding.Refused(
                    "has the sides " + sides() + ", so --axes needs " + axes.size() + " of z, c and t, and then yx");
        }
        for (int side = 0; side < axes.size(); side++) {
            axes.set(side, new Axis(stated.charAt(side), axes.get(side).length()));
        }
    }

    /** For a message. */
    String sides() {
        return axes.stream().map(axis -> axis.length() + " x ").collect(Collectors.joining()) + first.height() + " x "
                + first.width();
    }

    /** The slowest first, without those of length 1. */
    List<Axis> axes() {
        return axes;
    }

    boolean samplesArePlanes() {
        return samplesArePlanes;
    }

    int page(int turn) {
        return samplesArePlanes
                ? turn / first.samples()
                : listedPages.size() == pages ? listedPages.getOrDefault(turn, -1) : turn;
    }

    OptionalDouble pixelWidthUm() {
        return length(pixelWidthUm);
    }

    OptionalDouble pixelHeightUm() {
        return length(pixelHeightUm);
    }

    OptionalDouble zStepUm() {
        return length(zStepUm);
    }

    private static OptionalDouble length(Optional<Double> um) {
        return um.stream()
                .mapToDouble(size -> size)
                .filter(size -> size >= 1e-6 && size <= 1e6)
                .findFirst();
    }
}

package org.holostim.controller.targets;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.holostim.controller.files.TextFile;
import org.holostim.controller.formats.internal.Xml;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.stack.ImageStack;
import org.holostim.drivers.rig.Imaging;

/** An image's scale and size, from the microscope's own record: Prairie View's XML, or the header of a TIFF. */
final class ImageHeader {
    /** Recordings run to gigabytes, and have their settings at the start. */
    private static final int HEADER_BYTES = 2 << 20;

    private static final Pattern NUMBER = Pattern.compile("-?\\d{1,20}(\\.\\d{0,30})?([eE][+-]?\\d{1,2})?");

    private ImageHeader() {}

    /** Throws a {@link Problem} that bears this file's name. */
    static Imaging read(Path file, Consumer<String> notes) {
        byte[] start = Containers.start(file, HEADER_BYTES);
        String bytes = new String(start, ISO_8859_1);
        try {
            if (ImageStack.isImage(bytes)) {
                return bytes.contains(".hRoiManager.")
                        ? ofScanImage(bytes, note -> notes.accept(file + " " + note))
                        : ofOtherTiff(file);
            }
            String text = TextFile.text(start, file, Optional.empty());
            if (!Xml.isXml(text)) {
                throw new IllegalArgumentException("is neither Prairie View's XML nor a TIFF, so it gives no scale");
            }
            return ofPrairieView(text);
        } catch (IllegalArgumentException e) {
            throw new Problem(file + " " + e.getMessage(), e);
        }
    }

    /** The first frame may overrule the settings above it. Version 4 has each axis in its key, and later ones in a child. */
    private static Imaging ofPrairieView(String xml) {
        Map<String, Xml.Element> settings = new HashMap<>();
        var key = new StringBuilder();
        List<String> path = new ArrayList<>();
        int[] frames = {0};
        Xml.read(xml, element -> {
            path.subList(element.depth() - 1, path.size()).clear();
            path.add(element.name());
            // An .env file has the settings of every saved ROI too, further down.
            boolean inForce = path.indexOf("PVStateShard") == 1 || path.contains("Frame") || element.depth() <= 2;
            switch (inForce ? element.name() : "") {
                case "PVStateValue", "Key" ->
                    settings.put(
                            key.replace(0, key.length(), element.text("key")).toString(), element);
                case "IndexedValue" -> settings.put(key + "_" + element.text("index"), element);
                case "Frame" -> frames[0]++;
                default -> {}
            }
            return frames[0] < 2;
        });
        ToDoubleFunction<String> value = name -> Optional.ofNullable(settings.get(name))
                .orElseThrow(() -> new IllegalArgumentException(
                        "has no " + name + ", so it is not Prairie View's record of an image"))
                .number("value");
        return imaging(
                value.applyAsDouble("micronsPerPixel_XAxis"),
                value.applyAsDouble("micronsPerPixel_YAxis"),
                value.applyAsDouble("pixelsPerLine"),
                value.applyAsDouble("linesPerFrame"));
    }

    private static String setting(String header, String name) {
        Matcher line = Pattern.compile("SI\\d?\\." + Pattern.quote(name) + " = ([^\\r\\n\\x00]{0,2000})")
                .matcher(header);
        return line.find() ? line.group(1).strip() : "";
    }

    private static double[] numbers(String header, String name) {
        return NUMBER.matcher(setting(header, name))
                .results()
                .mapToDouble(number -> Double.parseDouble(number.group()))
                .toArray();
    }

    /** The field is given by its four corners, from the top left and along the top first. It may be turned. */
    private static Imaging ofScanImage(String header, Consumer<String> notes) {
        if (setting(header, "hRoiManager.mroiEnable").matches("true|1")) {
            throw new IllegalArgumentException(
                    "is of ScanImage's multiple fields, which have no one scale and centre; pass --um-per-px and --image-size");
        }
        double[] resolution = numbers(header, "objectiveResolution");
        double[] corners = numbers(header, "hRoiManager.imagingFovUm");
        if (corners.length != 8 && resolution.length == 1) {
            corners = Arrays.stream(numbers(header, "hRoiManager.imagingFovDeg"))
                    .map(degrees -> degrees * resolution[0])
                    .toArray();
        }
        double[] width = numbers(header, "hRoiManager.pixelsPerLine");
        double[] height = numbers(header, "hRoiManager.linesPerFrame");
        if (corners.length != 8 || width.length != 1 || height.length != 1) {
            throw new IllegalArgumentException(
                    "is ScanImage's, and does not give its field in µm; pass --um-per-px and --image-size");
        }
        if (resolution.length == 1 && resolution[0] == 15) {
            notes.accept(
                    "has an objectiveResolution of 15, which ScanImage has until it is calibrated; check the scale, or pass --um-per-px");
        }
        return imaging(
                Math.hypot(corners[2] - corners[0], corners[3] - corners[1]) / width[0],
                Math.hypot(corners[4] - corners[2], corners[5] - corners[3]) / height[0],
                width[0],
                height[0]);
    }

    private static Imaging ofOtherTiff(Path file) {
        ImageStack image = ImageStack.openFirstVolume(TextFile.bytes(file, ImageStack.MAX_MEGABYTES));
        ImageFacts.Pixel pixel = ImageFacts.Pixel.of(image)
                .orElseThrow(() -> new IllegalArgumentException("is a picture that states no scale; pass --um-per-px"));
        return imaging(pixel.widthUm(), pixel.heightUm(), image.width(), image.height());
    }

    private static Imaging imaging(double widthUm, double heightUm, double widthPx, double heightPx) {
        try {
            return new Imaging(widthUm, (int) widthPx, (int) heightPx, heightUm);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("gives an image that cannot be: " + e.getMessage(), e);
        }
    }
}

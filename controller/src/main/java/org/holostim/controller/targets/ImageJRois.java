package org.holostim.controller.targets;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import ij.gui.PointRoi;
import ij.gui.Roi;
import ij.io.RoiDecoder;
import ij.process.FloatPolygon;
import ij.process.ImageProcessor;
import java.awt.Rectangle;
import java.awt.geom.Point2D;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.stack.Stack;

/** ImageJ's regions, decoded by ImageJ. An area's place is its centroid, and each point of a point selection is a target. */
final class ImageJRois {
    private static final int MAX_ROI_MEGABYTES = 4;
    private static final int MAX_SET_MEGABYTES = 64;

    /** Each area is drawn to find its centroid. */
    private static final long MAX_PIXELS_IN_ALL = 1_000_000_000;

    private static final int HEADER_BYTES = 64;

    /** The slice, y and x. */
    private static final Pattern MANAGERS_NAME = Pattern.compile("(\\d{4,6})-\\d{4,6}-\\d{4,6}(-\\d+)?");

    private final List<Regions.Region> regions = new ArrayList<>();
    private final Import given;
    private final StackPositions positions;
    private final Set<Integer> unusedSlices = new HashSet<>();
    private long pixels;

    private ImageJRois(Import given) {
        this.given = given;
        positions = new StackPositions(given.hints());
    }

    static Regions one(byte[] roi, String fileName, Import given, Consumer<String> notes) {
        var reader = new ImageJRois(given);
        reader.add(roi, fileName);
        return reader.finish(notes);
    }

    /** The stream checks each entry's checksum, and inflates no more than is read. */
    static Regions set(byte[] zip, Import given, Consumer<String> notes) {
        var reader = new ImageJRois(given);
        long bytes = 0;
        try (var entries = new ZipInputStream(new ByteArrayInputStream(zip), ISO_8859_1)) {
            int count = 0;
            for (ZipEntry entry = entries.getNextEntry(); entry != null; entry = entries.getNextEntry()) {
                String name = entry.getName();
                byte[] content = entries.readNBytes((MAX_ROI_MEGABYTES << 20) + 1);
                bytes += content.length;
                if (content.length > MAX_ROI_MEGABYTES << 20
                        || bytes > MAX_SET_MEGABYTES << 20
                        || ++count > 3 * Target.MAX_COUNT) {
                    throw new IllegalArgumentException(
                            "unpacks to more than the limits of %d MB an entry, %d MB in all or %d entries"
                                    .formatted(MAX_ROI_MEGABYTES, MAX_SET_MEGABYTES, 3 * Target.MAX_COUNT));
                }
                // What macOS adds when it packs a folder.
                if (!entry.isDirectory() && !name.matches("(.*/)?(__MACOSX/.*|\\._.*|\\.DS_Store)")) {
                    if (name.toLowerCase(Locale.ROOT).endsWith(".roi")) {
                        reader.add(content, name.substring(name.lastIndexOf('/') + 1));
                    } else {
                        notes.accept("has " + Json.quoted(name) + ", which is no .roi and is left out");
                    }
                }
            }
            requireEntries(zip, count);
        } catch (IOException e) {
            throw new IllegalArgumentException("is a damaged zip file: " + Problem.reason(e), e);
        }
        return reader.finish(notes);
    }

    /** A stream of entries ends quietly at damage, so their count is held against the one in the file's last record. */
    private static void requireEntries(byte[] zip, int count) {
        int end = new String(zip, ISO_8859_1).lastIndexOf("PK\5\6");
        if (end < 0
                || end + 12 > zip.length
                || ByteBuffer.wrap(zip).order(ByteOrder.LITTLE_ENDIAN).getChar(end + 10) != count) {
            throw new IllegalArgumentException(
                    "is a zip file that is damaged or cut short after " + count + " entries");
        }
    }

    private Regions finish(Consumer<String> notes) {
        positions.tell(notes);
        if (unusedSlices.size() > 1) {
            notes.accept(
                    "has ROIs that only their names put on different slices, and all are taken for one plane; --z-step-um sets them apart");
        }
        return new Regions(regions, Regions.Unit.INDEX, Regions.Unit.INDEX, ImageFacts.NONE);
    }

    private void add(byte[] bytes, String fileName) {
        String place = Json.quoted(fileName);
        Roi roi = decode(bytes, fileName, place);
        String label = Objects.requireNonNullElse(roi.getName(), fileName).replaceFirst("(?i)\\.roi$", "");
        if (roi instanceof PointRoi points) {
            FloatPolygon all = points.getFloatPolygon();
            Regions.requireCount(regions.size() + (long) all.npoints);
            // The ROI Manager stamps a whole selection with the plane that was showing, wherever its points are.
            boolean scattered = IntStream.range(0, all.npoints)
                            .map(points::getPointPosition)
                            .distinct()
                            .count()
                    > 1;
            for (int n = 0; n < all.npoints; n++) {
                int plane = points.getPointPosition(n) > 0 && (scattered || !roi.hasHyperStackPosition())
                        ? positions.plane(points.getPointPosition(n))
                        : plane(roi, label);
                regions.add(new Regions.Region(
                        place,
                        all.npoints == 1 ? label : label + "-" + (n + 1),
                        all.xpoints[n],
                        all.ypoints[n],
                        plane,
                        0));
            }
            return;
        }
        if (!roi.isArea()) {
            throw new IllegalArgumentException(
                    "has " + place + ", which is a line and marks no cell; delete it, or make it an area");
        }
        long area = (long) Math.max(1, roi.getBounds().width) * Math.max(1, roi.getBounds().height);
        pixels += area;
        if (area > Stack.MAX_PLANE_PIXELS || pixels > MAX_PIXELS_IN_ALL) {
            throw new IllegalArgumentException("has areas beyond the limit of " + Stack.MAX_PLANE_PIXELS
                    + " pixels each or " + MAX_PIXELS_IN_ALL + " in all, at " + place);
        }
        double[] centre = byImageJ(() -> centroid(roi), place);
        if (!Double.isFinite(centre[0] + centre[1])) {
            throw new IllegalArgumentException("has " + place + ", which covers no pixel");
        }
        regions.add(new Regions.Region(place, label, centre[0], centre[1], plane(roi, label), 0.5)
                .outlined(() -> corners(byImageJ(roi::getFloatPolygon, place), centre)));
        Regions.requireCount(regions.size());
    }

    private static List<Point2D> corners(FloatPolygon edge, double[] centre) {
        return IntStream.range(0, edge.npoints)
                .<Point2D>mapToObj(n -> new Point2D.Double(edge.xpoints[n] - centre[0], edge.ypoints[n] - centre[1]))
                .toList();
    }

    /** From 0. The ROI Manager falls back on the slice in its own names, but those are as often the frames of a film. */
    private int plane(Roi roi, String name) {
        if (roi.hasHyperStackPosition()) {
            return Math.max(0, roi.getZPosition() - 1);
        }
        Matcher named = MANAGERS_NAME.matcher(name);
        if (roi.getPosition() > 0 || !named.matches()) {
            return positions.plane(roi.getPosition());
        }
        if (given.zStepUm().isPresent()) {
            return positions.plane(Integer.parseInt(named.group(1)));
        }
        unusedSlices.add(Integer.valueOf(named.group(1)));
        return 0;
    }

    /** Of the pixels that it covers, as ImageJ's Measure has it. A rectangle has no mask. */
    private static double[] centroid(Roi roi) {
        Rectangle box = roi.getBounds();
        ImageProcessor mask = roi.getMask();
        double[] sums = new double[3];
        for (int row = 0; row < box.height; row++) {
            for (int column = 0; column < box.width; column++) {
                if (mask == null || mask.getPixel(column, row) != 0) {
                    sums[0] += box.x + column + 0.5;
                    sums[1] += box.y + row + 0.5;
                    sums[2]++;
                }
            }
        }
        return new double[] {sums[0] / sums[2], sums[1] / sums[2]};
    }

    /** ImageJ makes arrays of whatever lengths a file states, so those are held against its size first. */
    private static Roi decode(byte[] bytes, String name, String place) {
        ByteBuffer header = ByteBuffer.wrap(bytes);
        if (bytes.length < HEADER_BYTES || !new String(bytes, 0, 4, ISO_8859_1).equals("Iout")) {
            throw new IllegalArgumentException("has " + place + ", which is not an ImageJ region, or is cut short");
        }
        long points = header.getChar(16) == 0 && List.of(0, 4, 5, 7, 8, 9, 10).contains((int) bytes[6])
                ? Integer.toUnsignedLong(header.getInt(18))
                : header.getChar(16);
        int subtype = header.getShort(48);
        if (4 * Math.max(points, Integer.toUnsignedLong(header.getInt(36))) > bytes.length - HEADER_BYTES
                || Integer.toUnsignedLong(header.getInt(60)) > bytes.length) {
            throw new IllegalArgumentException("has " + place + ", which is damaged or cut short");
        }
        if (subtype == RoiDecoder.TEXT || subtype == RoiDecoder.IMAGE) {
            throw new IllegalArgumentException(
                    "has " + place + ", which is a text or a picture and marks no cell; delete it");
        }
        return byImageJ(() -> requireNonNull(new RoiDecoder(bytes, name).getRoi()), place);
    }

    private static <T> T byImageJ(Callable<T> work, String place) {
        try {
            return work.call();
        } catch (Exception | OutOfMemoryError e) {
            throw new IllegalArgumentException("has " + place + ", which is damaged or cut short", e);
        }
    }
}

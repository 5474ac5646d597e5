package org.holostim.controller.targets;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.holostim.controller.formats.internal.Xml;
import org.holostim.controller.formats.internal.Xml.Element;
import org.holostim.controller.json.Json;

/**
 * The points of Bruker's Prairie View. A run's MarkPoints.xml has them as fractions of the image, and a .gpl list as the
 * galvos' voltages. Powers there are in the laser controller's own units, and are never read.
 */
final class MarkPoints {
    private static final String LIST = "PVGalvoPointList";
    private static final Set<String> SERIES = Set.of("PVMarkPointSeriesElements", "PVSavedMarkPointSeriesElements");

    /** As fractions of the image from its top left corner, with the focus as it was saved. */
    private record Point(String label, double x, double y, double focus) {}

    private final List<Element> points = new ArrayList<>();
    private final Map<String, Element> groups = new LinkedHashMap<>();
    private final Import given;
    private final Consumer<String> notes;
    private String root = "";

    private MarkPoints(Import given, Consumer<String> notes) {
        this.given = given;
        this.notes = notes;
    }

    static Regions read(String xml, Import given, Consumer<String> notes) {
        var file = new MarkPoints(given, notes);
        Xml.read(xml, file::take);
        if (file.root.equals(LIST)) {
            return file.ofList();
        }
        if (SERIES.contains(file.root)) {
            return file.ofSeries();
        }
        throw switch (file.root) {
            case "PVScan", "Environment" ->
                new IllegalArgumentException(
                        "is Prairie View's record of an image, which has no targets; it can be given to --scale-from");
            case "TrackMate", "Tracks" -> OtherFormats.notRead("TrackMate's XML", "export its spots as CSV");
            default ->
                OtherFormats.notRead("XML with the root " + Json.quoted(file.root), "save the coordinates as CSV");
        };
    }

    private boolean take(Element element) {
        if (element.depth() == 1) {
            root = element.name();
        } else if (element.name().equals(root.equals(LIST) ? "PVGalvoPoint" : "Point")) {
            points.add(element);
        } else if (element.name().equals("PVGalvoPointGroup")) {
            groups.put(element.text("Name"), element);
        }
        return root.equals(LIST) || SERIES.contains(root);
    }

    private Regions ofList() {
        List<Double> edges = given.hints().fieldVolts();
        if (edges.isEmpty()) {
            throw new IllegalArgumentException(
                    "has the galvos' voltages, whose scale differs from rig to rig; pass those at the image's edges as --field-volts LEFT,RIGHT,TOP,BOTTOM, or give a run's MarkPoints.xml");
        }
        // The focus is the stage's own position, so only its differences mean anything here.
        double firstFocus = points.isEmpty() ? 0 : points.getFirst().number("Z", 0);
        return regions(
                chosen().stream()
                        .map(point -> new Point(
                                point.text("Name").isEmpty() ? point.text("Index") : point.text("Name"),
                                (point.number("X") - edges.get(0)) / (edges.get(1) - edges.get(0)),
                                (point.number("Y") - edges.get(2)) / (edges.get(3) - edges.get(2)),
                                point.number("Z", 0) - firstFocus))
                        .toList(),
                "the first point's",
                Optional.empty());
    }

    /** A group lists its points from 0. */
    private List<Element> chosen() {
        if (given.hints().select().isEmpty()) {
            if (!groups.isEmpty()) {
                notes.accept("has groups, and all its points are read; --select reads one of "
                        + Regions.some(
                                groups.keySet().stream().map(Json::quoted).toList()));
            }
            return points;
        }
        Element group = requireNonNull(groups.get(Choice.among(
                List.copyOf(groups.keySet()), "groups", given.hints().select())));
        return Stream.of(group.text("Indices").split("\\s*,\\s*", -1))
                .map(index -> {
                    if (!index.matches("\\d{1,9}") || Integer.parseInt(index) >= points.size()) {
                        throw new IllegalArgumentException("has a group in line " + group.line() + " that lists "
                                + Json.quoted(index) + ", which is none of its points");
                    }
                    return points.get(Integer.parseInt(index));
                })
                .toList();
    }

    private Regions ofSeries() {
        if (points.isEmpty()) {
            throw new IllegalArgumentException(
                    "is a MarkPoints series that only names its points; give their .gpl list, or a run's MarkPoints.xml");
        }
        // A spiral's size is there both in µm and as a fraction, which gives the image's own size.
        Optional<ImageFacts.Pixel> field = points.stream()
                .filter(point -> Stream.of("SpiralSizeInMicrons", "SpiralWidth", "SpiralHeight")
                        .allMatch(size -> point.number(size, 0) > 0))
                .findFirst()
                .map(point -> new ImageFacts.Pixel(
                        point.number("SpiralSizeInMicrons") / point.number("SpiralWidth"),
                        point.number("SpiralSizeInMicrons") / point.number("SpiralHeight")));
        return regions(
                points.stream()
                        .map(point -> new Point(
                                point.text("Index"), point.number("X"), point.number("Y"), point.number("Z", 0)))
                        .toList(),
                "the imaged plane",
                field);
    }

    /** {@code field} is the whole image, as if it were one pixel. */
    private Regions regions(List<Point> listed, String zeroFocus, Optional<ImageFacts.Pixel> field) {
        Map<List<Double>, Point> places = new LinkedHashMap<>();
        listed.forEach(point -> places.putIfAbsent(List.of(point.x(), point.y(), point.focus()), point));
        Regions.requireCount(places.size());
        if (places.size() < listed.size()) {
            notes.accept("marks some points more than once, and each is read once");
        }
        if (given.powerMw().isEmpty()) {
            notes.accept("has powers in Prairie View's own units, which are not used; pass --power-mw");
        }
        if (listed.stream().anyMatch(point -> Math.abs(point.focus()) > 1e-3)) {
            notes.accept("has a Z that is taken for µm from " + zeroFocus
                    + "; --z-step-um multiplies it, so -1 turns it over, and --z-um shifts it");
        }
        boolean byItself = field.isPresent()
                && given.isCentred()
                && given.umPerPx().isEmpty()
                && given.hints().scaleFrom().isEmpty()
                && given.origin().isEmpty();
        if (byItself) {
            notes.accept("is read with the field that its spirals give, "
                    + Json.plain(field.get().widthUm()) + " by "
                    + Json.plain(field.get().heightUm()) + " µm; --um-per-px with --image-size changes that");
            return new Regions(
                    scaled(places.values(), field.get().widthUm(), field.get().heightUm(), 0.5),
                    Regions.Unit.UM,
                    Regions.Unit.UM,
                    ImageFacts.NONE);
        }
        Import.Size size = given.statedSize()
                .orElseThrow(
                        () -> new IllegalArgumentException(
                                "has fractions of an image whose size it does not give; pass --scale-from with the T-series' XML, or --image-size WxH"));
        return new Regions(
                scaled(places.values(), size.width(), size.height(), 0),
                Regions.Unit.INDEX,
                Regions.Unit.UM,
                ImageFacts.NONE);
    }

    private List<Regions.Region> scaled(Collection<Point> fractions, double width, double height, double origin) {
        return fractions.stream()
                .map(point -> new Regions.Region(
                        "point " + Json.quoted(point.label()),
                        point.label(),
                        (point.x() - origin) * width,
                        (point.y() - origin) * height,
                        // Prairie View's own subtraction leaves a trace, such as 4e-11.
                        Math.rint(1e6 * point.focus()) / 1e6 * given.zStepUm().orElse(1),
                        0.5))
                .toList();
    }
}

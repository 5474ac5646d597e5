package org.holostim.controller.targets;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.holostim.controller.formats.internal.Hints;
import org.holostim.controller.sheet.Sheet;

/**
 * Which of a table's columns hold the coordinates.
 *
 * @param moment a column that parts the rows by their frame or image
 */
record Columns(Dialect dialect, Axis x, Axis y, OptionalInt z, OptionalInt moment) {
    static final String UNIT = "(um|mm|nm|px)";

    private static final String CENTRE = "(centroid|cent(er|re))";
    private static final String SCIKIT_CENTROID = "(weightedcentroid|centroidweighted)";
    private static final String CELLPROFILER_CENTRE = "(location|areashape)center";

    /** A column of centres, or of a box's first edge with another for its size or its far edge. */
    record Axis(int column, OptionalInt size, OptionalInt farEdge) {
        static Axis of(OptionalInt column) {
            return new Axis(column.orElseThrow(), OptionalInt.empty(), OptionalInt.empty());
        }

        boolean isOfBox() {
            return size.isPresent() || farEdge.isPresent();
        }
    }

    /** The names of a coordinate's column, the clearest first. ImageJ's XM is a centre of mass. */
    private static String[] names(String axis) {
        String others = "(" + CENTRE + "|pos(ition)?|coord(inate)?)";
        return new String[] {
            axis + "um",
            axis + UNIT,
            axis,
            "(" + others + axis + "|" + axis + others + ")" + UNIT + "?",
            axis + "m" + UNIT + "?",
            // QuPath's µm, after a wrong code page.
            "centroid" + axis + "(âu)?m"
        };
    }

    private static String firstEdge(String axis) {
        return (axis.equals("x") ? "(left|bbox1|" : "(top|bbox0|") + "b#|#min|min#|bbox#)(px)?".replace("#", axis);
    }

    private static String farEdge(String axis) {
        return (axis.equals("x") ? "(right|bbox3|" : "(bottom|bbox2|") + "#max|max#)(px)?".replace("#", axis);
    }

    private static String size(String axis) {
        return axis.equals("x") ? "(bbox)?(width|w)(px)?" : "(bbox)?(height|h)(px)?";
    }

    private static boolean both(List<String> headings, Function<String, String[]> patterns) {
        return Sheet.hasColumn(headings, patterns.apply("x")) && Sheet.hasColumn(headings, patterns.apply("y"));
    }

    private static boolean numbered(List<String> headings, String stem, int from) {
        return Sheet.hasColumn(headings, stem + from) && Sheet.hasColumn(headings, stem + (from + 1));
    }

    private static boolean hasBoxes(List<String> headings) {
        return both(headings, axis -> new String[] {firstEdge(axis)})
                && both(headings, axis -> new String[] {size(axis), farEdge(axis)})
                && !headings.contains("bbox4");
    }

    private static boolean isCellProfilers(List<String> headings) {
        return both(headings, axis -> new String[] {".*" + CELLPROFILER_CENTRE + axis});
    }

    static boolean isHeader(List<String> headings) {
        return both(headings, Columns::names)
                || numbered(headings, "(axis|centroid|" + SCIKIT_CENTROID + ")", 0)
                || numbered(headings, "centroid", 1)
                || isCellProfilers(headings)
                || hasBoxes(headings);
    }

    static Columns of(Sheet sheet, Hints hints) {
        List<String> headings = sheet.names();
        if (numbered(headings, "axis", 0)) {
            return ofNapari(sheet, hints.axes());
        }
        if (numbered(headings, "centroid", 0)) {
            return ofScikitImage(sheet, "centroid");
        }
        if (both(headings, Columns::names)) {
            return ofNamed(sheet);
        }
        if (numbered(headings, SCIKIT_CENTROID, 0)) {
            return ofScikitImage(sheet, SCIKIT_CENTROID);
        }
        if (numbered(headings, "centroid", 1)) {
            return of(
                    Dialect.MATLAB, axis -> sheet.column("centroid" + ("xyz".indexOf(axis) + 1)), OptionalInt.empty());
        }
        return isCellProfilers(headings) ? ofCellProfiler(sheet, hints.select()) : ofBoxes(sheet);
    }

    private static Columns of(Dialect dialect, Function<String, OptionalInt> column, OptionalInt moment) {
        return new Columns(dialect, Axis.of(column.apply("x")), Axis.of(column.apply("y")), column.apply("z"), moment);
    }

    /** It numbers the axes from the slowest, so that x is the last. */
    private static Columns ofScikitImage(Sheet sheet, String stem) {
        int last = Sheet.hasColumn(sheet.names(), stem + 2) ? 2 : 1;
        if (Sheet.hasColumn(sheet.names(), stem + 3)) {
            throw sheet.problem(
                    sheet.header(), "the centroids have more than three axes; measure one channel at one time");
        }
        return of(
                Dialect.SCIKIT_IMAGE,
                axis -> last == 1 && axis.equals("z")
                        ? plane(sheet)
                        : sheet.column(stem + (last - "xyz".indexOf(axis))),
                frame(sheet));
    }

    /** So does napari, whose further axes may be times and channels. */
    private static Columns ofNapari(Sheet sheet, String stated) {
        int count = (int) IntStream.range(0, 100)
                .takeWhile(n -> sheet.names().contains("axis" + n))
                .count();
        String letters = stated.isEmpty() && count <= 3 ? "zyx".substring(3 - count) : stated;
        if (letters.length() != count) {
            throw sheet.problem(
                    sheet.header(),
                    "napari does not say what its " + count
                            + " axes are; pass --axes with a letter for each, such as tzyx");
        }
        Function<String, OptionalInt> column = axis -> sheet.column("axis" + letters.indexOf(axis));
        return of(Dialect.NAPARI, column, column.apply("t"));
    }

    /** One table may hold several kinds of object, each under its own name. A 2D AreaShape_Center_Z is 1 in some versions. */
    private static Columns ofCellProfiler(Sheet sheet, Optional<String> select) {
        List<String> objects = sheet.names().stream()
                .filter(name -> name.matches(".*" + CELLPROFILER_CENTRE + "x") && !name.startsWith("mean"))
                .map(name -> name.replaceFirst(CELLPROFILER_CENTRE + "x$", ""))
                .distinct()
                .toList();
        String object = Choice.among(objects, "kinds of object", select.map(Sheet::name));
        String centre = object
                + (Sheet.hasColumn(sheet.names(), object + "locationcenterx") ? "locationcenter" : "areashapecenter");
        if (!both(sheet.names(), axis -> new String[] {centre + axis})) {
            throw sheet.problem(sheet.header(), "CellProfiler's centres need both their _X and their _Y");
        }
        return of(Dialect.CELLPROFILER, axis -> sheet.column(centre + axis), sheet.column("imagenumber"));
    }

    private static Columns ofNamed(Sheet sheet) {
        List<String> headings = sheet.names();
        boolean maybeCorner =
                sheet.nameOf(sheet.column(names("x")).orElseThrow()).matches("x(px)?")
                        && both(headings, axis -> new String[] {size(axis)})
                        && !hasBoxes(headings);
        Function<String, String[]> centre =
                axis -> new String[] {"(" + CENTRE + axis + "|" + axis + CENTRE + "|" + axis + "m)" + UNIT + "?"};
        if (maybeCorner && !both(headings, centre)) {
            throw sheet.problem(
                    sheet.header(),
                    "beside a width and a height, x and y may be a box's corner; name them left and top if they are, and centre_x and centre_y if not");
        }
        Function<String, String[]> lateral = maybeCorner ? centre : Columns::names;
        Axis x = Axis.of(sheet.column(lateral.apply("x")));
        OptionalInt z = sheet.column(names("z"));
        return new Columns(
                dialect(sheet, x.column()),
                x,
                Axis.of(sheet.column(lateral.apply("y"))),
                z.isPresent() ? z : plane(sheet),
                frame(sheet));
    }

    private static Dialect dialect(Sheet sheet, int x) {
        String heading = sheet.header().cell(x);
        if (Sheet.name(heading).equals("positionx")
                && (Sheet.hasColumn(sheet.names(), "frame|quality|trackid|positiont")
                        || heading.equals("POSITION_X"))) {
            return Dialect.TRACKMATE;
        }
        if (heading.matches("(?i)Centroid\\hX\\h([^\\h(\\[mn]{1,2}m|px)")
                || (sheet.nameOf(x).startsWith("centroidx")
                        && (Sheet.hasColumn(sheet.names(), "objectid|objecttype")
                                || sheet.names().containsAll(List.of("image", "parent", "roi"))))) {
            return Dialect.QUPATH;
        }
        boolean measured = sheet.header().cell(0).isEmpty() || Sheet.hasColumn(sheet.names(), "area|intden|xm|bx");
        return measured && heading.matches("XM?|BX") ? Dialect.IMAGEJ : Dialect.PLAIN;
    }

    private static Columns ofBoxes(Sheet sheet) {
        Function<String, Axis> box = axis -> new Axis(
                sheet.column(firstEdge(axis)).orElseThrow(), sheet.column(size(axis)), sheet.column(farEdge(axis)));
        Axis x = box.apply("x");
        OptionalInt z = sheet.column(names("z"));
        return new Columns(
                dialect(sheet, x.column()), x, box.apply("y"), z.isPresent() ? z : plane(sheet), frame(sheet));
    }

    private static OptionalInt plane(Sheet sheet) {
        return sheet.column("slice", "i?plane", "zindex");
    }

    private static OptionalInt frame(Sheet sheet) {
        return sheet.column("frame", "timeindex");
    }
}

package org.holostim.controller.targets;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.holostim.controller.formats.internal.Node;
import org.holostim.controller.formats.internal.Numbers;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;

/** Finds the cells in a MATLAB file: Suite2p's, or else footprints, or else a table, or else a plain matrix. */
final class Matlab {
    /** What CNMF, CNMF-E and EXTRACT call their footprints. The last group is CellReg's, whose first side counts the ROIs. */
    private static final Pattern FOOTPRINTS = Pattern.compile(
            "(?:.*/)?(?:A|A2|Am|A_or|A_keep|spatial_weights|filters|extractedImages|(allFiltersMat|(?:spatial_)?footprints))");

    private static final int MAX_PATHS = 20_000;

    private final Node root;
    private final Path file;
    private final Import given;
    private final Consumer<String> notes;

    private Matlab(Node root, Path file, Import given, Consumer<String> notes) {
        this.root = root;
        this.file = file;
        this.given = given;
        this.notes = notes;
    }

    static Regions read(Node root, Path file, Import given, Consumer<String> notes) {
        Optional<String> select = given.hints().select().map(name -> name.replace('.', '/'));
        if (select.orElse("stat").equals("stat")) {
            List<Node> stat = root.get("stat").map(Node::items).orElse(List.of());
            if (!stat.isEmpty() && stat.getFirst().get("med").isPresent()) {
                return Suite2p.ofMatlab(stat, root, file, given, notes);
            }
        }
        var matlab = new Matlab(root, file, given, notes);
        return select.isEmpty()
                ? matlab.find()
                : matlab.variable(
                        root.at(select.get()).isPresent()
                                ? select.get()
                                : Choice.among(matlab.paths(), "variables", select));
    }

    /** The variables, and the fields of those that are structs. */
    private List<String> paths() {
        return root.names().stream()
                .flatMap(name -> Stream.concat(
                        Stream.of(name), node(name).names().stream().map(field -> name + "/" + field)))
                .limit(MAX_PATHS)
                .toList();
    }

    private Node node(String path) {
        return root.at(path).orElse(Node.NOTHING);
    }

    private List<Integer> shape(String path) {
        return node(path)
                .numbers()
                .filter(numbers -> numbers.size() > 1)
                .map(Numbers::shape)
                .orElse(List.of());
    }

    private Regions find() {
        List<String> paths = paths();
        List<String> found = paths.stream()
                .filter(path -> FOOTPRINTS.matcher(path).matches() && areFootprints(path))
                .toList();
        if (found.isEmpty()) {
            Optional<Map<String, List<String>>> loose = MatlabTables.of(root);
            if (loose.isPresent()) {
                return BareArrays.ofColumns(loose.get(), 1, file, given, notes);
            }
            found = root.names().stream()
                    .filter(name -> MatlabTables.of(node(name)).isPresent())
                    .toList();
        }
        // A lone row of two or three numbers is more often a size than a target.
        List<Predicate<String>> fallbacks = List.of(
                path -> !path.contains("/")
                        && !shape(path).isEmpty()
                        && !shape(path).contains(1),
                path -> !shape(path).isEmpty() && !shape(path).contains(1),
                path -> root.names().size() == 1
                        && !path.contains("/")
                        && BareArrays.isOfPoints(shape(path), "")
                        && shape(path).getLast() > 1);
        for (Predicate<String> fallback : fallbacks) {
            found = found.isEmpty() ? paths.stream().filter(fallback).toList() : found;
        }
        if (found.isEmpty()) {
            throw noCells(paths);
        }
        String chosen = Choice.among(found, "variables that could hold cells", Optional.empty());
        if (root.names().size() > 1) {
            notes.accept("is read by its variable " + Json.quoted(chosen) + "; --select names another");
        }
        return variable(chosen);
    }

    private IllegalArgumentException noCells(List<String> paths) {
        return new IllegalArgumentException(paths.stream()
                .filter(path -> node(path).isObject())
                .findFirst()
                .map(
                        object -> "has its " + Json.quoted(object)
                                + " as an object, which only MATLAB can read; save a table with writetable, or footprints as a plain A")
                .orElse("has no footprints, coordinates or mask among " + Regions.some(paths)));
    }

    private boolean areFootprints(String path) {
        List<Integer> shape = shape(path);
        if (shape.size() != 2) {
            return shape.size() == 3;
        }
        int rows = shape.getFirst();
        return rows > 2 * Target.MAX_COUNT
                || (rows > 4L * shape.getLast()
                        && (node(path).isSparse() || sides(path).isPresent()));
    }

    private static String beside(String path, String name) {
        return path.substring(0, path.lastIndexOf('/') + 1) + name;
    }

    /** The image's height and width, under the names that CNMF's scripts give them. */
    private Optional<List<Integer>> sides(String path) {
        Stream<double[]> stated = Stream.of(beside(path, ""), beside(path, "options/"), "", "options/")
                .flatMap(place -> Stream.of(
                        Stream.of("d1", "d2", "d3")
                                .flatMap(side -> root.number(place + side).stream())
                                .mapToDouble(side -> side)
                                .toArray(),
                        shape(place + "dims").contains(1) ? root.values(place + "dims") : new double[0],
                        shape(place + "Cn").stream().mapToDouble(side -> side).toArray()));
        return node(path).numbers().flatMap(matrix -> Footprints.sides(matrix, stated, given));
    }

    private Regions variable(String path) {
        Optional<Map<String, List<String>>> table = MatlabTables.of(node(path));
        if (table.isPresent()) {
            return BareArrays.ofColumns(table.get(), 1, file, given, notes);
        }
        Numbers array = node(path).numbers().orElseThrow(() -> noCells(List.of(path)));
        String stated = given.hints().axes();
        if (array.shape().size() == 2 && areFootprints(path)) {
            return judged(
                    Footprints.ofColumns(array, sides(path).orElseThrow(() -> Footprints.lacksSides(array))), path);
        }
        if (BareArrays.isOfPoints(array.shape(), stated)) {
            return points(array, stated);
        }
        if (array.shape().size() == 2 && array.shape().getFirst() <= 3) {
            return points(array.reversed(), stated);
        }
        if (!stated.isEmpty() || array.shape().size() != 3) {
            return BareArrays.pictures(array, stated.isEmpty() ? "yx" : stated, 1, given, notes);
        }
        Matcher named = FOOTPRINTS.matcher(path);
        String letters = !named.matches() ? "yxz" : named.group(1) == null ? "yxn" : "nyx";
        notes.accept("has an array with the sides " + array.shape() + ", which are taken for " + letters
                + ", where n counts ROIs and z planes; --axes changes that");
        return BareArrays.pictures(array, letters, 1, given, notes);
    }

    /** CNMF's scripts leave their verdicts in keep. */
    private Regions judged(Footprints footprints, String path) {
        double[] keep = shape(beside(path, "keep")).contains(1) ? root.values(beside(path, "keep")) : new double[0];
        boolean fits = keep.length == footprints.count()
                && Arrays.stream(keep).allMatch(verdict -> verdict == 0 || verdict == 1);
        return footprints.regions(n -> Integer.toString(n + 1), n -> !fits || keep[n] == 1, "keep", given, notes);
    }

    private Regions points(Numbers matrix, String stated) {
        int columns = matrix.shape().getLast();
        if (!stated.isEmpty() || columns < 2 || columns > 3) {
            return BareArrays.points(matrix, stated, 1, file, given, notes);
        }
        String letters = "xyz".substring(0, columns);
        notes.accept("has bare numbers, which are taken for " + letters
                + " in turn; if they are row and column, pass --axes " + letters.replace("xy", "yx"));
        return BareArrays.points(matrix, letters, 1, file, given, notes);
    }
}

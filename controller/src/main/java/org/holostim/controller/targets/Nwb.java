package org.holostim.controller.targets;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.holostim.controller.formats.internal.Hdf5;
import org.holostim.controller.formats.internal.LengthUnits;
import org.holostim.controller.formats.internal.Node;
import org.holostim.controller.formats.internal.Numbers;
import org.holostim.controller.json.Json;

/**
 * One plane segmentation of an NWB file. The standard puts x before y, but the commonest writers put a pixel's row first,
 * so they are known by the marks that they leave.
 */
final class Nwb {
    private static final int MAX_GROUPS = 5000;

    /** A spacing outside this range has the wrong unit, which is metres unless its writer says otherwise. */
    private static final double MIN_SPACING_UM = 0.01;

    private static final double MAX_SPACING_UM = 1000;

    private final Hdf5 root;
    private final Hdf5 table;
    private final Import given;
    private final Consumer<String> notes;
    private final boolean bySuite2p;
    private final boolean byCaImAn;
    private final boolean byNeuroConv;

    private Nwb(Hdf5 root, Hdf5 table, Import given, Consumer<String> notes) {
        this.root = root;
        this.table = table;
        this.given = given;
        this.notes = notes;
        bySuite2p = table.textAt("description").equals("suite2p output");
        byCaImAn = table.textAt("description").equals("CNMF_ROIs");
        byNeuroConv =
                root.textAt("general/source_script").toLowerCase(Locale.ROOT).contains("neuroconv")
                        || table.get("ROICentroids").isPresent();
    }

    static boolean is(Node root) {
        return root.get("nwb_version").isPresent()
                || root.textAt("neurodata_type").equals("NWBFile");
    }

    static Regions read(Hdf5 root, Import given, Consumer<String> notes) {
        Map<String, Hdf5> found = new TreeMap<>();
        for (String top : List.of("processing", "analysis")) {
            root.member(top).ifPresent(group -> collect(group, top, found, new int[1]));
        }
        List<String> ofCells = found.keySet().stream()
                .filter(path -> !path.matches("(?i).*/[^/]*(background|neuropil)[^/]*"))
                .toList();
        Optional<String> select = given.hints().select();
        String path = Choice.among(
                select.isPresent() || ofCells.isEmpty() ? List.copyOf(found.keySet()) : ofCells,
                "NWB plane segmentations",
                select);
        if (select.isEmpty() && found.size() > 1) {
            notes.accept("is read by its segmentation " + path
                    + ", and not those of the background; --select names another");
        }
        return new Nwb(root, requireNonNull(found.get(path)), given, notes).regions();
    }

    /** They lie in an ImageSegmentation, in a module. */
    private static void collect(Hdf5 group, String path, Map<String, Hdf5> found, int[] visited) {
        if (++visited[0] > MAX_GROUPS) {
            throw new IllegalArgumentException("has more than the limit of " + MAX_GROUPS + " results to look through");
        }
        if (group.textAt("neurodata_type").equals("PlaneSegmentation")) {
            found.put(path, group);
        } else if (path.chars().filter(letter -> letter == '/').count() < 3) {
            group.names()
                    .forEach(name ->
                            group.member(name).ifPresent(member -> collect(member, path + "/" + name, found, visited)));
        }
    }

    private Regions regions() {
        Footprints footprints = Stream.of("voxel_mask", "pixel_mask")
                .filter(name -> table.get(name).isPresent())
                .findFirst()
                .map(this::ofLists)
                .orElseGet(this::ofPictures);
        double[] ids = table.values("id");
        if (ids.length != footprints.count()) {
            throw new IllegalArgumentException("has " + ids.length + " ids for " + footprints.count() + " masks");
        }
        // CaImAn fills accepted only from its own window, and appends the background with no correlation, r.
        List<String> judges = byCaImAn
                ? List.of("keep", "rejected", "r")
                : List.of("iscell", "is_cell", "accepted", "Accepted", "valid_roi", "keep", "rejected", "Rejected");
        IntPredicate isCell = _ -> true;
        List<String> used = judges.stream()
                .filter(name -> table.get(name).flatMap(Node::numbers).isPresent())
                .toList();
        for (String judge : used) {
            isCell = isCell.and(verdicts(judge, ids.length));
        }
        Regions regions = footprints.regions(
                n -> BareArrays.text(ids[n]), isCell, "its column " + String.join(" or ", used), given, notes);
        if (Arrays.stream(table.values("imaging_plane/origin_coords")).anyMatch(offset -> offset != 0)) {
            notes.accept(
                    "places its plane in the animal by origin_coords, which is not used; targets count from the image, and --z-um sets its depth");
        }
        // Suite2p writes a spacing of 2 by 2 by 30 µm whatever the image's is.
        return bySuite2p ? regions : regions.with(withSpacing(regions.image()));
    }

    private IntPredicate verdicts(String column, int count) {
        double[] values = table.values(column);
        if (count == 0 || values.length < count || values.length % count != 0) {
            throw new IllegalArgumentException(
                    "has " + count + " ROIs, and " + values.length + " values in its column " + column);
        }
        return n -> {
            double value = values[n * (values.length / count)];
            return column.equals("r") ? !Double.isNaN(value) : (value > 0.5) != column.equalsIgnoreCase("rejected");
        };
    }

    private ImageFacts withSpacing(ImageFacts image) {
        double[] spacing = table.values("imaging_plane/grid_spacing");
        if (spacing.length < 2) {
            return image;
        }
        String unit =
                table.at("imaging_plane/grid_spacing/unit").flatMap(Node::text).orElse("meters");
        // Single precision would leave digits that the writer never meant.
        double[] um = Arrays.stream(spacing)
                .map(step -> Json.rounded(step * LengthUnits.umPer(unit).orElse(Double.NaN)))
                .toArray();
        IntPredicate plausible = axis -> axis < um.length && um[axis] >= MIN_SPACING_UM && um[axis] <= MAX_SPACING_UM;
        if (!plausible.test(0) || !plausible.test(1)) {
            notes.accept("has a grid_spacing of " + Json.plain(Json.rounded(spacing[0])) + " " + Json.quoted(unit)
                    + ", which is no pixel's size and is not used");
            return image;
        }
        return image.withScale(
                Optional.of(new ImageFacts.Pixel(um[0], um[1])),
                plausible.test(2) ? OptionalDouble.of(um[2]) : OptionalDouble.empty());
    }

    private boolean rowComesFirst(boolean byItsWriter) {
        String stated = given.hints().axes();
        if (!stated.isEmpty()) {
            return stated.indexOf('y') < stated.indexOf('x');
        }
        notes.accept(
                byItsWriter
                        ? "is from " + (bySuite2p ? "Suite2p" : "NeuroConv")
                                + ", which saves a pixel's row as its x, so the two are swapped back; pass --axes xy to leave them"
                        : "is taken to have x along the image's rows, as NWB says; many programs save the row as x, and then pass --axes yx");
        return byItsWriter;
    }

    private Footprints ofPictures() {
        Numbers masks = table.get("image_mask")
                .flatMap(Node::numbers)
                .filter(array -> (array.shape().size() == 3 || array.shape().size() == 4)
                        && !array.shape().contains(0))
                .orElseThrow(() -> new IllegalArgumentException("has a plane segmentation with no masks"));
        List<Integer> shape = masks.shape();
        if (!byCaImAn || !given.hints().axes().isEmpty()) {
            return Footprints.ofPictures(masks, (rowComesFirst(false) ? "nyxz" : "nxyz").substring(0, shape.size()));
        }
        // CaImAn pours each of its columns, which run down the image, into a picture row by row.
        List<Integer> sides = shape.subList(1, shape.size());
        int[] cell = new int[2];
        return Footprints.ofColumns(
                Numbers.of(
                        List.of(sides.stream().reduce(1, (a, b) -> a * b), shape.getFirst()),
                        visitor -> masks.forEachNonZero((index, weight) -> {
                            cell[0] = 0;
                            for (int side = 1; side < index.length; side++) {
                                cell[0] = cell[0] * shape.get(side) + index[side];
                            }
                            cell[1] = index[0];
                            visitor.accept(cell, weight);
                        })),
                sides);
    }

    /** All the ROIs' pixels lie end to end, and the index has where each ROI's end. */
    private Footprints ofLists(String name) {
        List<String> fields =
                name.equals("voxel_mask") ? List.of("x", "y", "z", "weight") : List.of("x", "y", "weight");
        boolean swapped = rowComesFirst(bySuite2p || byNeuroConv);
        List<float[]> columns =
                fields.stream().map(field -> column(name, fields, field)).toList();
        double[] ends = table.values(name + "_index");
        var footprints = new Footprints(ends.length, size(swapped), fields.contains("z"));
        int pixel = 0;
        for (int roi = 0; roi < ends.length; roi++) {
            double end = ends[roi];
            if (!(end >= pixel) || columns.stream().anyMatch(column -> column.length < end)) {
                throw new IllegalArgumentException("has a " + name + "_index that does not fit its " + name);
            }
            for (; pixel < end; pixel++) {
                footprints.add(
                        roi,
                        (int) columns.get(swapped ? 1 : 0)[pixel],
                        (int) columns.get(swapped ? 0 : 1)[pixel],
                        fields.contains("z") ? (int) columns.get(2)[pixel] : 0,
                        columns.getLast()[pixel]);
            }
        }
        return footprints;
    }

    /** Some writers save a plain matrix in place of records. */
    private float[] column(String name, List<String> fields, String field) {
        Numbers numbers = table.at(name + "/" + field)
                .flatMap(Node::numbers)
                .filter(list -> list.shape().size() == 1)
                .or(() -> table.get(name)
                        .flatMap(Node::numbers)
                        .filter(matrix ->
                                matrix.shape().size() == 2 && matrix.shape().getLast() == fields.size()))
                .orElseThrow(() -> new IllegalArgumentException("has a " + name + " with no " + field));
        if (numbers.shape().getFirst() > Numbers.MAX_HELD) {
            throw new IllegalArgumentException(
                    "has more than the limit of " + Numbers.MAX_HELD + " pixels in its " + name);
        }
        float[] values = new float[numbers.shape().getFirst()];
        int place = fields.indexOf(field);
        numbers.forEachNonZero((index, value) -> {
            if (index.length == 1 || index[1] == place) {
                values[index[0]] = (float) value;
            }
        });
        return values;
    }

    /** Lists of pixels have no size, but a film of the same plane has. NeuroConv turns the film as NWB asks, and not its dimension. */
    private Optional<Import.Size> size(boolean swapped) {
        Optional<Hdf5> plane = table.member("imaging_plane");
        Stream<Hdf5> films = Stream.concat(
                members(table.member("reference_images")),
                members(root.member("acquisition"))
                        .filter(film -> plane.isPresent()
                                && film.member("imaging_plane")
                                        .filter(plane.get()::isSame)
                                        .isPresent()));
        return films.flatMap(film -> {
                    List<Integer> data = film.get("data")
                            .flatMap(Node::numbers)
                            .map(Numbers::shape)
                            .orElse(List.of());
                    double[] dimension = film.values("dimension");
                    if (data.size() >= 3 && !data.contains(0)) {
                        return Stream.of(sized(data.get(1), data.get(2), swapped && !byNeuroConv));
                    }
                    return dimension.length < 2
                            ? Stream.empty()
                            : Stream.of(sized((int) dimension[0], (int) dimension[1], swapped));
                })
                .filter(size -> size.width() > 0 && size.height() > 0)
                .findFirst()
                // Writers disagree on the order of the two sides, so the user's word settles that.
                .map(size -> given.imageSize()
                        .filter(sized(size.width(), size.height(), true)::equals)
                        .orElse(size));
    }

    private static Import.Size sized(int first, int second, boolean heightFirst) {
        return heightFirst ? new Import.Size(second, first) : new Import.Size(first, second);
    }

    private static Stream<Hdf5> members(Optional<Hdf5> group) {
        return group.stream()
                .flatMap(some -> some.names().stream().limit(MAX_GROUPS).flatMap(name -> some.member(name).stream()));
    }
}

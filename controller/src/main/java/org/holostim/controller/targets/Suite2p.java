package org.holostim.controller.targets;

import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.files.TextFile;
import org.holostim.controller.formats.internal.Node;
import org.holostim.controller.formats.internal.Numbers;
import org.holostim.controller.formats.internal.PickleNode;
import org.holostim.controller.numpy.Npy;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.stack.Stack;

/** Suite2p's stat.npy, with the iscell.npy beside it. A region's place is its med, which is y and then x. */
final class Suite2p {
    private static final int MAX_MEGABYTES = 256;

    private Suite2p() {}

    /** A plane's folder, or its iscell.npy, stands for its stat.npy. Any other path stays as it is. */
    static Path statFile(Path given) {
        String name = String.valueOf(given.getFileName());
        if (Files.isDirectory(given)) {
            if (Stream.of(".zgroup", ".zarray", "zarr.json").map(given::resolve).anyMatch(Files::exists)) {
                throw new Problem(
                        given + " is a Zarr store, which is not read here; save a mask as TIFF, or NWB as HDF5");
            }
            Path inside = Stream.of("stat.npy", "combined/stat.npy")
                    .map(given::resolve)
                    .filter(Files::isRegularFile)
                    .findFirst()
                    .orElse(given.resolve("plane0/stat.npy"));
            if (!Files.isRegularFile(inside)
                    || (inside.equals(given.resolve("plane0/stat.npy")) && Files.exists(given.resolve("plane1")))) {
                throw new Problem(given + " is a folder with no single stat.npy; give the file itself");
            }
            return inside;
        }
        return name.matches(".*iscell.*\\.npy") ? given.resolveSibling(name.replace("iscell", "stat")) : given;
    }

    static Regions ofNumpy(List<Node> stat, Path file, Import given, Consumer<String> notes) {
        Path folder = folder(file);
        requireRois(stat);
        Path iscell = iscellFile(file);
        if (!given.allRois() && !Files.exists(iscell)) {
            throw new IllegalArgumentException("has no " + iscell.getFileName()
                    + " beside it to say which ROIs are cells; put it there, or pass --all-rois");
        }
        List<Regions.Region> cells = cells(
                stat,
                given.allRois()
                        ? _ -> true
                        : verdicts(saved(iscell), String.valueOf(iscell.getFileName()), stat.size()),
                String.valueOf(iscell.getFileName()),
                notes);
        // Only here can the outlines wait until they are wanted, since a MATLAB file is closed by then.
        Regions regions = placed(
                cells.stream()
                        .map(cell -> outlined(cell, stat.get(Integer.parseInt(cell.label()))))
                        .toList(),
                stat,
                settings(folder, given, notes),
                folder,
                given,
                notes);
        return withMeanImage(
                regions,
                size -> Stream.of("reg_outputs.npy", "db.npy", "ops.npy")
                        .flatMap(name ->
                                Suite2pSettings.dictionary(folder.resolve(name), ops -> meanImage(ops, size)).stream())
                        .flatMap(Optional::stream)
                        .findFirst());
    }

    /** Fall.mat repeats the NumPy files, and still counts from 0. */
    static Regions ofMatlab(List<Node> stat, Node fall, Path file, Import given, Consumer<String> notes) {
        if (stat.getFirst().get("ipix").isPresent() && fall.get("iscell").isEmpty()) {
            throw OtherFormats.notRead("from the old Suite2P for MATLAB", "save its centres as a matrix");
        }
        IntPredicate isCell = _ -> true;
        if (!given.allRois()) {
            Numbers iscell = fall.get("iscell")
                    .flatMap(Node::numbers)
                    .filter(numbers -> numbers.size() > 0)
                    .orElseThrow(() ->
                            new IllegalArgumentException("has no iscell to say which ROIs are cells; pass --all-rois"));
            boolean oneRow = iscell.shape().equals(List.of(1, stat.size())) && stat.size() > 1;
            isCell = verdicts(oneRow ? iscell.reversed() : iscell, "iscell", stat.size());
            compare(isCell, stat.size(), file.resolveSibling("iscell.npy"), notes);
        }
        Node ops = fall.get("ops").orElse(Node.NOTHING);
        Regions regions =
                placed(cells(stat, isCell, "iscell", notes), stat, Suite2pSettings.of(ops), folder(file), given, notes);
        // The file is closed before a preview is drawn.
        Optional<Stack> mean = regions.image().size().flatMap(size -> meanImage(ops, size));
        return withMeanImage(regions, _ -> mean);
    }

    /** Sorting cells by hand changes iscell.npy at once, and Fall.mat only when it is saved again. */
    private static void compare(IntPredicate isCell, int count, Path iscell, Consumer<String> notes) {
        if (Files.isRegularFile(iscell)) {
            Numbers saved = saved(iscell);
            IntPredicate newer =
                    saved.shape().indexOf(count) == 0 ? verdicts(saved, "iscell.npy", count) : isCell.negate();
            if (IntStream.range(0, count).anyMatch(n -> newer.test(n) != isCell.test(n))) {
                notes.accept(
                        "accepts other ROIs than the iscell.npy beside it, so it may be from before they were sorted by hand; stat.npy gives the newer ones");
            }
        }
    }

    private static Path folder(Path file) {
        return requireNonNull(file.toAbsolutePath().normalize().getParent());
    }

    private static Path iscellFile(Path statFile) {
        String name = String.valueOf(statFile.getFileName());
        return statFile.resolveSibling(name.contains("stat") ? name.replace("stat", "iscell") : "iscell.npy");
    }

    private static Numbers saved(Path iscell) {
        return beside(
                iscell,
                bytes -> new PickleNode(Npy.read(bytes))
                        .numbers()
                        .orElseThrow(
                                () -> new IllegalArgumentException("has something else where an array should be")));
    }

    /** A file's own pixel coordinates can be had without its settings. */
    private static Suite2pSettings settings(Path folder, Import given, Consumer<String> notes) {
        try {
            return Suite2pSettings.in(folder);
        } catch (Problem e) {
            if (given.isCentred()) {
                throw e;
            }
            notes.accept("is read as if its pixels were square, since " + e.getMessage());
            return Suite2pSettings.NONE;
        }
    }

    /** Some other pickle should be named as such, and not for the iscell.npy that it lacks. */
    private static void requireRois(List<Node> stat) {
        if (!stat.isEmpty()) {
            region(stat.getFirst(), 0);
        }
    }

    private static Regions.Region region(Node roi, int index) {
        double[] med = roi.values("med");
        if (med.length != 2) {
            throw new IllegalArgumentException(
                    "has no med of two numbers in ROI " + index + ", so it is not Suite2p's stat.npy");
        }
        return new Regions.Region(
                "ROI " + index,
                Integer.toString(index),
                med[1],
                med[0],
                roi.number("iplane").orElse(0.0),
                0);
    }

    private static Regions.Region outlined(Regions.Region region, Node roi) {
        return region.outlined(() -> {
            double[] columns = roi.values("xpix");
            double[] rows = roi.values("ypix");
            var outline = new Outline();
            IntStream.range(0, Math.min(columns.length, rows.length))
                    .forEach(n -> outline.add((int) columns[n], (int) rows[n]));
            return outline.from(region.x(), region.y());
        });
    }

    private static IntPredicate verdicts(Numbers iscell, String name, int count) {
        List<Integer> shape = iscell.shape();
        if (shape.isEmpty() || shape.size() > 2 || shape.getFirst() != count || shape.contains(0)) {
            throw new IllegalArgumentException(
                    "has " + count + " ROIs, but " + name + " has the shape " + shape + "; they are not from one run");
        }
        double[] values = iscell.toArray();
        return n -> values[n * (values.length / count)] > 0.5;
    }

    private static List<Regions.Region> cells(
            List<Node> stat, IntPredicate isCell, String judge, Consumer<String> notes) {
        BitSet merged = Suite2pMerges.parts(stat);
        if (!merged.isEmpty()) {
            notes.accept("has ROIs that were merged into others, and are left out in favour of those: "
                    + Regions.some(merged.stream().boxed().toList()));
        }
        return Regions.accepted(
                IntStream.range(0, stat.size()).filter(n -> !merged.get(n)),
                isCell,
                n -> region(stat.get(n), n),
                judge,
                notes);
    }

    private static Regions placed(
            List<Regions.Region> cells,
            List<Node> stat,
            Suite2pSettings settings,
            Path folder,
            Import given,
            Consumer<String> notes) {
        Optional<Integer> folderNumber = Suite2pSettings.planeNumber(folder.toString());
        boolean tiled = stat.stream().anyMatch(roi -> roi.get("iplane").isPresent())
                && (folderNumber.isEmpty()
                        || cells.stream().map(Regions.Region::z).distinct().count() > 1);
        if (settings.cropped()) {
            notes.accept(
                    "is of a Scanbox recording whose dead columns or rows Suite2p cut off, and its places count from what was left");
        }
        Regions regions = tiled
                ? Suite2pTiles.undo(cells, settings, folder, given, notes)
                : ofOnePlane(cells, settings, folderNumber, notes);
        return regions.with(regions.image()
                .withStretch(settings.stretch(regions.image().size().or(given::imageSize))));
    }

    private static Regions ofOnePlane(
            List<Regions.Region> cells,
            Suite2pSettings settings,
            Optional<Integer> folderNumber,
            Consumer<String> notes) {
        settings.field()
                .ifPresent(start -> notes.accept(
                        "is one of a mesoscope's fields, which starts at dx %d and dy %d among them, and its places count from this field alone; for places among all the fields, give combined/stat.npy"
                                .formatted(start.xPx(), start.yPx())));
        // A mesoscope has a folder for each field, so there the folder's number is not the plane's.
        int plane = settings.plane()
                .or(() -> folderNumber.filter(_ -> settings.field().isEmpty()))
                .orElse(0);
        return new Regions(
                cells.stream()
                        .map(cell -> cell.movedTo(cell.x(), cell.y(), plane))
                        .toList(),
                Regions.Unit.INDEX,
                Regions.Unit.INDEX,
                ImageFacts.sized(settings.size()));
    }

    private static Regions withMeanImage(Regions regions, Function<Import.Size, Optional<Stack>> reader) {
        return regions.with(
                regions.image().withBackdrop(() -> regions.image().size().flatMap(reader)));
    }

    /** Of the combined view, this is the first plane's tile. */
    private static Optional<Stack> meanImage(Node ops, Import.Size size) {
        return ops.get("meanImg").flatMap(Node::numbers).flatMap(image -> HeldStack.cropped(image, size));
    }

    /** Its problems bear its own name. */
    static <T> T beside(Path file, Function<byte[], T> reader) {
        return TargetsFile.blaming(file, () -> reader.apply(TextFile.bytes(file, MAX_MEGABYTES)));
    }
}

package org.holostim.controller.targets;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.files.TextFile;
import org.holostim.controller.numpy.NdArray;
import org.holostim.controller.numpy.Npy;
import org.holostim.controller.numpy.Value;
import org.holostim.controller.problem.Problem;

/** Suite2p's stat.npy, with the iscell.npy beside it. A region's place is its med, which is y and then x. */
final class Suite2p {
    private static final int MAX_MEGABYTES = 256;
    private static final int MAX_NAMED = 20;

    private Suite2p() {}

    /** A plane's folder, or its iscell.npy, stands for its stat.npy. Any other path stays as it is. */
    static Path statFile(Path given) {
        String name = String.valueOf(given.getFileName());
        if (Files.isDirectory(given)) {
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

    static Regions read(List<Value> stat, Path file, Import given, Consumer<String> notes) {
        IntPredicate isCell = given.allRois() ? _ -> true : verdicts(file, stat.size(), notes);
        List<Regions.Region> regions = new ArrayList<>();
        for (int n = 0; n < stat.size(); n++) {
            String place = "ROI " + n;
            List<Value> med = stat.get(n)
                    .get("med")
                    .map(Value::items)
                    .filter(pair -> pair.size() == 2)
                    .orElseThrow(() -> new IllegalArgumentException(
                            "has no med of two numbers in " + place + ", so it is not Suite2p's stat.npy"));
            if (isCell.test(n)) {
                regions.add(new Regions.Region(
                        place,
                        Integer.toString(n),
                        med.get(1).number(),
                        med.get(0).number(),
                        stat.get(n).get("iplane").map(Value::number).orElse(0.0),
                        0));
                Regions.requireCount(regions.size());
            }
        }
        if (stat.stream().allMatch(roi -> roi.get("iplane").isEmpty())) {
            // The settings may be large, so they are read only where the centre is needed.
            boolean centred = given.origin().orElse(Import.Origin.CENTRE) == Import.Origin.CENTRE;
            return new Regions(
                    regions,
                    Regions.Unit.INDEX,
                    Regions.Unit.NONE,
                    ImageFacts.sized(
                            centred
                                    ? settings(file.toAbsolutePath().resolveSibling(""))
                                            .flatMap(Suite2p::size)
                                    : Optional.empty()));
        }
        Import.Size tile = tile(file.toAbsolutePath().resolveSibling(""), given);
        return new Regions(
                untiled(regions, tile), Regions.Unit.INDEX, Regions.Unit.INDEX, ImageFacts.sized(Optional.of(tile)));
    }

    private static IntPredicate verdicts(Path statFile, int count, Consumer<String> notes) {
        String name = String.valueOf(statFile.getFileName());
        Path file = statFile.resolveSibling(name.contains("stat") ? name.replace("stat", "iscell") : "iscell.npy");
        if (!Files.exists(file)) {
            throw new IllegalArgumentException("has no " + file.getFileName()
                    + " beside it to say which ROIs are cells; put it there, or pass --all-rois");
        }
        NdArray verdicts = beside(file, bytes -> Npy.read(bytes).array());
        if (verdicts.shape().isEmpty()
                || verdicts.shape().size() > 2
                || verdicts.shape().getFirst() != count
                || verdicts.shape().contains(0)) {
            throw new IllegalArgumentException("has " + count + " ROIs, but " + file.getFileName() + " has the shape "
                    + verdicts.shape() + "; they are not from one run");
        }
        IntPredicate isCell = n -> (verdicts.shape().size() == 1 ? verdicts.at(n) : verdicts.at(n, 0)) > 0.5;
        int[] others = IntStream.range(0, count).filter(isCell.negate()).toArray();
        if (others.length > 0) {
            notes.accept("has %d of %d ROIs that %s marks as no cell, which are left out unless you pass --all-rois: %s"
                    .formatted(
                            others.length,
                            count,
                            file.getFileName(),
                            Arrays.stream(others)
                                    .limit(MAX_NAMED)
                                    .mapToObj(Integer::toString)
                                    .collect(Collectors.joining(", ", "", others.length > MAX_NAMED ? ", …" : ""))));
        }
        return isCell;
    }

    /** Its problems bear its own name. */
    private static <T> T beside(Path file, Function<byte[], T> reader) {
        try {
            return reader.apply(TextFile.bytes(file, MAX_MEGABYTES));
        } catch (IllegalArgumentException e) {
            throw new Problem(file + " " + e.getMessage(), e);
        }
    }

    /** They were in ops.npy until Suite2p 1.0, and are in db.npy since. */
    private static Optional<Value> settings(Path folder) {
        return Stream.of("db.npy", "ops.npy")
                .map(folder::resolve)
                .filter(Files::isRegularFile)
                .flatMap(file -> beside(
                                file, bytes -> Npy.readPastOtherObjects(bytes).items())
                        .stream()
                        .limit(1))
                .filter(settings -> size(settings).isPresent())
                .findFirst();
    }

    private static Optional<Import.Size> size(Value settings) {
        return settings.get("Lx")
                .flatMap(width ->
                        settings.get("Ly").map(height -> new Import.Size((int) width.number(), (int) height.number())))
                .filter(size -> size.width() > 0 && size.height() > 0);
    }

    /** One plane's size. The combined folder's own settings have that of all the tiles together. */
    private static Import.Size tile(Path folder, Import given) {
        Optional<Value> first = settings(folder.resolveSibling("plane0"));
        if (first.flatMap(settings -> settings.get("dx")).isPresent()) {
            throw new IllegalArgumentException(
                    "is of a mesoscope's fields, which do not share one centre; give each plane's own stat.npy");
        }
        return first.flatMap(Suite2p::size)
                .or(given::imageSize)
                .orElseThrow(
                        () -> new IllegalArgumentException(
                                "has its planes side by side, and ../plane0 does not say how large one is; pass one plane's --image-size WxH"));
    }

    /** Suite2p fills rows of tiles with the planes in turn. If that does not fit, the size is wrong. */
    private static List<Regions.Region> untiled(List<Regions.Region> regions, Import.Size tile) {
        int planes = 1
                + (int) Math.min(
                        1000,
                        regions.stream().mapToDouble(Regions.Region::z).max().orElse(0));
        if (IntStream.rangeClosed(1, planes)
                .noneMatch(across -> regions.stream()
                        .allMatch(region -> Math.floor(region.x() / tile.width()) == region.z() % across
                                && Math.floor(region.y() / tile.height()) == Math.floor(region.z() / across)))) {
            throw new IllegalArgumentException("has planes that do not lie in tiles of " + tile
                    + " pixels; pass one plane's --image-size, or give each plane's own stat.npy");
        }
        return regions.stream()
                .map(region -> new Regions.Region(
                        region.place(),
                        region.label(),
                        region.x() % tile.width(),
                        region.y() % tile.height(),
                        region.z(),
                        0))
                .toList();
    }
}

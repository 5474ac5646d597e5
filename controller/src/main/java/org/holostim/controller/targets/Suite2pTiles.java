package org.holostim.controller.targets;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.holostim.controller.targets.Regions.Region;
import org.holostim.controller.targets.Suite2pSettings.Offset;

/** Undoes the layout of Suite2p's combined view, which fills rows of tiles with the planes in turn. A region's z is its folder's turn. */
final class Suite2pTiles {
    private static final int MAX_PLANES = 1000;

    private final List<Region> regions;
    private final Suite2pSettings combined;
    private final Consumer<String> notes;

    /** Those that Suite2p combined, in its order. */
    private final List<Path> folders;

    private final Set<Integer> flyback;

    private Suite2pTiles(List<Region> regions, Suite2pSettings combined, Path folder, Consumer<String> notes) {
        this.regions = regions;
        this.combined = combined;
        this.notes = notes;
        // Since version 1.0 the planes of the flyback have no tile.
        flyback =
                Suite2pSettings.dictionary(folder.resolveSibling("db.npy"), db -> db.values("ignore_flyback")).stream()
                        .flatMapToDouble(Arrays::stream)
                        .mapToObj(plane -> (int) plane)
                        .collect(Collectors.toSet());
        folders = planes().mapToObj(plane -> folder.resolveSibling("plane" + plane))
                .takeWhile(Files::isDirectory)
                .toList();
    }

    static Regions undo(
            List<Region> regions, Suite2pSettings combined, Path folder, Import given, Consumer<String> notes) {
        return new Suite2pTiles(regions, combined, folder, notes).undo(given);
    }

    private IntStream planes() {
        return IntStream.range(0, MAX_PLANES).filter(plane -> !flyback.contains(plane));
    }

    private Regions undo(Import given) {
        Suite2pSettings first = folders.isEmpty() ? Suite2pSettings.NONE : Suite2pSettings.in(folders.getFirst());
        if (first.field().isPresent() || combined.field().isPresent()) {
            return ofFields();
        }
        Import.Size tile = first.size()
                .or(given::imageSize)
                .or(this::onlyTileThatFits)
                .orElseThrow(
                        () -> new IllegalArgumentException(
                                "has its planes side by side, and ../plane0 does not say how large one is; pass one plane's --image-size WxH"));
        int across = across(tile)
                .or(() -> combined.size()
                        .filter(all -> first.size().isPresent() && all.width() % tile.width() == 0)
                        .map(all -> all.width() / tile.width()))
                .orElseThrow(() -> new IllegalArgumentException("has planes that do not lie in tiles of " + tile
                        + " pixels; pass one plane's --image-size, or give each plane's own stat.npy"));
        // Suite2p gives every ROI that is drawn by hand the first ROI's iplane, wherever it lies.
        List<String> drawn = regions.stream()
                .filter(region -> turn(region, tile, across) != region.z())
                .map(Region::label)
                .toList();
        if (!drawn.isEmpty()) {
            notes.accept("has ROIs whose iplane is not that of the tile in which they lie, and the tile's is used: "
                    + Regions.some(drawn));
        }
        int[] planes = planes().toArray();
        return placed(
                region -> {
                    double turn = turn(region, tile, across);
                    if (!(turn >= 0 && turn < planes.length) || region.x() >= (double) across * tile.width()) {
                        throw new IllegalArgumentException(
                                "has " + region.place() + " outside the tiles of its planes");
                    }
                    return region.movedTo(region.x() % tile.width(), region.y() % tile.height(), planes[(int) turn]);
                },
                tile);
    }

    private Regions placed(UnaryOperator<Region> move, Import.Size size) {
        return new Regions(
                regions.stream().map(move).toList(),
                Regions.Unit.INDEX,
                Regions.Unit.INDEX,
                ImageFacts.sized(Optional.of(size)));
    }

    private static double turn(Region region, Import.Size tile, int across) {
        return Math.floor(region.x() / tile.width()) + across * Math.floor(region.y() / tile.height());
    }

    /** The count of tiles in a row that puts every region in its own plane's tile. */
    private Optional<Integer> across(Import.Size tile) {
        double last = regions.stream().mapToDouble(Region::z).max().orElse(0);
        return IntStream.rangeClosed(1, 1 + (int) Math.min(MAX_PLANES, last))
                .filter(across -> regions.stream()
                        .allMatch(region -> region.x() < (double) across * tile.width()
                                && turn(region, tile, across) == region.z()))
                .boxed()
                .findFirst();
    }

    /** Suite2p's own rule, which makes the whole nearly square. */
    private static int acrossFor(Import.Size tile, int planes) {
        return (int) Math.ceil(Math.sqrt((double) tile.width() * tile.height() * planes) / tile.width());
    }

    /** For a combined file that has been copied away from its planes' folders. */
    private Optional<Import.Size> onlyTileThatFits() {
        int planes = Math.min(MAX_PLANES, combined.planes().orElse(0));
        List<Import.Size> fitting = new ArrayList<>();
        for (int across = 1; across <= planes && combined.size().isPresent(); across++) {
            Import.Size all = combined.size().get();
            int down = Math.ceilDiv(planes, across);
            var tile = new Import.Size(all.width() / across, all.height() / down);
            if (all.width() % across == 0
                    && all.height() % down == 0
                    && Math.min(planes, acrossFor(tile, planes)) == across
                    && across(tile).isPresent()) {
                fitting.add(tile);
            }
        }
        return fitting.size() == 1 ? Optional.of(fitting.getFirst()) : Optional.empty();
    }

    /** A mesoscope's fields lie where they were scanned, and one tile holds all the fields of a plane. */
    private Regions ofFields() {
        List<Suite2pSettings> fields = folders.stream().map(Suite2pSettings::in).toList();
        if (fields.isEmpty()
                || fields.stream()
                        .anyMatch(
                                field -> field.field().isEmpty() || field.size().isEmpty())
                || regions.stream().anyMatch(region -> !(region.z() >= 0 && region.z() < fields.size()))) {
            throw new IllegalArgumentException(
                    "is of a mesoscope's fields, whose places are in the plane folders beside its own; keep them all there, or give each plane's own stat.npy");
        }
        int width = 1;
        int height = 1;
        for (Suite2pSettings field : fields) {
            Offset start = field.field().orElseThrow();
            width = Math.max(width, start.xPx() + field.size().orElseThrow().width());
            height = Math.max(height, start.yPx() + field.size().orElseThrow().height());
        }
        var tile = new Import.Size(width, height);
        int perPlane =
                (int) fields.stream().map(Suite2pSettings::field).distinct().count();
        int across = acrossFor(tile, fields.size() / perPlane);
        notes.accept("is of a mesoscope's " + perPlane + " fields, which together are taken for one image of " + tile
                + " pixels; for places from one field's centre, give that field's own stat.npy");
        return placed(
                region -> {
                    int turn = (int) region.z() / perPlane;
                    if (turn(region, tile, across) != turn) {
                        throw new IllegalArgumentException("has " + region.place()
                                + " outside its own plane's fields; give each plane's own stat.npy");
                    }
                    return region.movedTo(
                            region.x() % tile.width(),
                            region.y() % tile.height(),
                            fields.get((int) region.z())
                                    .plane()
                                    .filter(_ -> fields.size() == perPlane)
                                    .orElse(turn));
                },
                tile);
    }
}

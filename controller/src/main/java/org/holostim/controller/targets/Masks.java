package org.holostim.controller.targets;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.holostim.controller.json.Json;
import org.holostim.controller.stack.ImageStack;
import org.holostim.controller.stack.Stack;

/** A mask in which each cell has its own number, or in which all have the same and each separate blob is a cell. */
final class Masks {
    /** Past this many times the radius of a disc with its area, a label's pixels are scattered. */
    private static final double SCATTERED = 3;

    /** Up to here a double holds every whole number. */
    private static final double MAX_LABEL = 0x1p53;

    /** Sums over one label's or blob's pixels. */
    private static final class Sums {
        long count;
        double x;
        double y;
        double z;
        double squares;
        int firstPlane = Integer.MAX_VALUE;
        int lastPlane;

        final Outline outline = new Outline();

        void add(int column, int row, int plane) {
            outline.add(column, row);
            count++;
            x += column;
            y += row;
            z += plane;
            squares += (double) column * column + (double) row * row;
            firstPlane = Math.min(firstPlane, plane);
            lastPlane = Math.max(lastPlane, plane);
        }

        Regions.Region region(String noun, long number) {
            return new Regions.Region(noun + " " + number, Long.toString(number), x / count, y / count, z / count, 0)
                    .outlined(() -> outline.from(x / count, y / count));
        }

        boolean isScattered() {
            double spread = squares / count - Math.pow(x / count, 2) - Math.pow(y / count, 2);
            return spread > SCATTERED * SCATTERED * count / (lastPlane - firstPlane + 1) / (2 * Math.PI);
        }
    }

    private final Stack stack;
    private final long background;
    private final NavigableMap<Long, Sums> labels = new TreeMap<>();
    private final BitSet foreground = new BitSet();

    private Masks(Stack stack, long background) {
        this.stack = stack;
        this.background = background;
    }

    static Regions ofImage(byte[] file, Import given, Consumer<String> notes) {
        ImageStack image = ImageStack.open(file, given.hints(), notes);
        Regions regions = read(image, given, notes);
        return regions.with(regions.image().withScale(ImageFacts.Pixel.of(image), image.zStepUm()));
    }

    static Regions read(Stack stack, Import given, Consumer<String> notes) {
        var masks = new Masks(stack, given.background());
        stack.forEachRow(masks::take);
        masks.requireBackground();
        return new Regions(
                masks.labels.size() == 1 ? masks.blobs() : masks.labelled(notes),
                Regions.Unit.INDEX,
                stack.planes() == 1 ? Regions.Unit.NONE : Regions.Unit.INDEX,
                ImageFacts.sized(Optional.of(new Import.Size(stack.width(), stack.height())))
                        .withBackdrop(() -> Optional.of(stack)));
    }

    private void take(int plane, int row, double[] values) {
        Sums sums = null;
        for (int column = 0; column < values.length; column++) {
            double value = values[column];
            if (value == (double) background) {
                continue;
            }
            if (sums == null || value != values[column - 1]) {
                if (!(value >= 0 && value == Math.rint(value))) {
                    throw new IllegalArgumentException("has the value " + Json.plain(value) + " at x " + column
                            + " and y " + row + ", and a mask has whole numbers from 0");
                }
                if (value >= MAX_LABEL) {
                    throw new IllegalArgumentException("has a label of 2^53 or more at x " + column + " and y " + row
                            + ", which cannot be told from its neighbours; number the cells from 1");
                }
                sums = labels.computeIfAbsent((long) value, _ -> new Sums());
                Regions.requireCount(labels.size());
            }
            sums.add(column, row, plane);
            foreground.set((plane * stack.height() + row) * stack.width() + column);
        }
    }

    /** Some tools paint cells black on white, or give the background a number of its own. */
    private void requireBackground() {
        double pixels = (double) stack.width() * stack.height() * stack.planes();
        labels.forEach((label, sums) -> {
            if (sums.count > pixels / 2 && sums.count > pixels - foreground.cardinality()) {
                throw new IllegalArgumentException("has the value " + label
                        + " on most of its pixels; if that is its background, pass --background " + label);
            }
        });
    }

    private List<Regions.Region> labelled(Consumer<String> notes) {
        List<Long> scattered = labels.entrySet().stream()
                .filter(label -> label.getValue().isScattered())
                .map(Map.Entry::getKey)
                .toList();
        if (2 * scattered.size() > labels.size()) {
            throw new IllegalArgumentException(
                    "has values that are each scattered over the image, as in a photograph or a mask of classes; give each cell its own number, or all the same");
        }
        if (!scattered.isEmpty()) {
            notes.accept("has labels that are long or in pieces, so that their centroids may lie outside them: "
                    + Regions.some(scattered));
        }
        return labels.entrySet().stream()
                .map(label -> label.getValue().region("label", label.getKey()))
                .toList();
    }

    /** Pixels that touch, if only at a corner, are one blob, as in ImageJ. Blobs are numbered from 1 in reading order. */
    private List<Regions.Region> blobs() {
        List<Sums> blobs = new ArrayList<>();
        for (int first = foreground.nextSetBit(0); first >= 0; first = foreground.nextSetBit(first)) {
            blobs.add(flood(first));
            Regions.requireCount(blobs.size());
        }
        long value = labels.firstKey();
        boolean loneLabel = blobs.size() == 1 && value != 0 && value != 0xFF && value != 0xFFFF;
        return IntStream.range(0, blobs.size())
                .mapToObj(n -> blobs.get(n).region("blob", loneLabel ? value : n + 1))
                .toList();
    }

    /** Breadth first, so that the queue holds only a front. */
    private Sums flood(int first) {
        int width = stack.width();
        int height = stack.height();
        var sums = new Sums();
        Deque<Integer> front = new ArrayDeque<>(List.of(first));
        foreground.clear(first);
        while (!front.isEmpty()) {
            int at = front.remove();
            int column = at % width;
            int row = at / width % height;
            int plane = at / width / height;
            sums.add(column, row, plane);
            for (int z = Math.max(0, plane - 1); z <= Math.min(stack.planes() - 1, plane + 1); z++) {
                for (int y = Math.max(0, row - 1); y <= Math.min(height - 1, row + 1); y++) {
                    for (int x = Math.max(0, column - 1); x <= Math.min(width - 1, column + 1); x++) {
                        int next = (z * height + y) * width + x;
                        if (foreground.get(next)) {
                            foreground.clear(next);
                            front.add(next);
                        }
                    }
                }
            }
        }
        return sums;
    }
}

package org.holostim.controller.targets;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.formats.internal.Node;
import org.holostim.controller.formats.internal.Numbers;
import org.holostim.controller.stack.Stack;

/** Weights on pixels, one set for each ROI. An ROI's place is its centre of mass, to which only weights above 0 count. */
final class Footprints {
    private static final int MAX_PICTURE_PIXELS = 4_200_000;

    private final Optional<Import.Size> size;
    private final boolean deep;
    private final double[] weights;
    private final double[] x;
    private final double[] y;
    private final double[] z;
    private final Optional<HeldStack> picture;

    Footprints(int count, Optional<Import.Size> size, boolean deep) {
        if (count > Node.MAX_ITEMS) {
            throw new IllegalArgumentException("has more than the limit of " + Node.MAX_ITEMS + " ROIs");
        }
        this.size = size;
        this.deep = deep;
        weights = new double[count];
        x = new double[count];
        y = new double[count];
        z = new double[count];
        picture = size.filter(sides -> (long) sides.width() * sides.height() <= MAX_PICTURE_PIXELS)
                .map(sides -> new HeldStack(sides, 1));
    }

    /** CNMF's matrix, with a column for each ROI and a row for each pixel. The sides are y, x and perhaps z, with y the fastest. */
    static Footprints ofColumns(Numbers matrix, List<Integer> sides) {
        int height = sides.get(0);
        int width = sides.get(1);
        var footprints = new Footprints(
                matrix.shape().getLast(),
                Optional.of(new Import.Size(width, height)),
                sides.size() > 2 && sides.getLast() > 1);
        matrix.forEachNonZero((index, weight) -> footprints.add(
                index[1], index[0] / height % width, index[0] % height, index[0] / height / width, weight));
        return footprints;
    }

    /** Of the sides that a file or its user states, the first that has as many pixels as such a matrix has rows. */
    static Optional<List<Integer>> sides(Numbers matrix, Stream<double[]> stated, Import given) {
        return Stream.concat(stated, given.statedSize().stream().map(size ->
                        new double[] {size.height(), size.width()}))
                .filter(sides -> (sides.length == 2 || sides.length == 3)
                        && Arrays.stream(sides).allMatch(side -> side >= 1 && side == Math.rint(side))
                        && Arrays.stream(sides).reduce(1, (a, b) -> a * b)
                                == matrix.shape().getFirst())
                .map(sides -> Arrays.stream(sides).mapToObj(side -> (int) side).toList())
                .findFirst();
    }

    static IllegalArgumentException lacksSides(Numbers matrix) {
        return new IllegalArgumentException(
                "has footprints of " + matrix.shape().getFirst()
                        + " pixels each, and no image of that size; pass the --image-size WxH at which they were found");
    }

    /** A picture for each ROI. The letters name the array's sides, with n for the ROIs. */
    static Footprints ofPictures(Numbers array, String letters) {
        int n = letters.indexOf('n');
        int column = letters.indexOf('x');
        int row = letters.indexOf('y');
        int plane = letters.indexOf('z');
        List<Integer> shape = array.shape();
        var footprints = new Footprints(
                shape.get(n), Optional.of(new Import.Size(shape.get(column), shape.get(row))), plane >= 0);
        array.forEachNonZero((index, weight) ->
                footprints.add(index[n], index[column], index[row], plane < 0 ? 0 : index[plane], weight));
        return footprints;
    }

    void add(int roi, int column, int row, int plane, double weight) {
        if (weight > 0 && Double.isFinite(weight)) {
            weights[roi] += weight;
            x[roi] += weight * column;
            y[roi] += weight * row;
            z[roi] += weight * plane;
            if (picture.isPresent()
                    && column >= 0
                    && row >= 0
                    && column < picture.get().width()
                    && row < picture.get().height()) {
                picture.get().add(column, row, 0, weight);
            }
        }
    }

    int count() {
        return weights.length;
    }

    /** {@code judge} names what gave the verdicts, for a note. */
    Regions regions(
            IntFunction<String> label, IntPredicate isCell, String judge, Import given, Consumer<String> notes) {
        List<String> empty = IntStream.range(0, count())
                .filter(n -> weights[n] == 0)
                .mapToObj(label)
                .toList();
        if (!empty.isEmpty()) {
            notes.accept("has ROIs with no pixels, which are left out: " + Regions.some(empty));
        }
        // Sums round, and would otherwise put the cells of one plane at depths that differ.
        IntFunction<Regions.Region> region = n -> new Regions.Region(
                "ROI " + label.apply(n),
                label.apply(n),
                x[n] / weights[n],
                y[n] / weights[n],
                Math.rint(1e9 * z[n] / weights[n]) / 1e9,
                0);
        return new Regions(
                Regions.accepted(
                        IntStream.range(0, count()).filter(n -> weights[n] > 0),
                        given.allRois() ? _ -> true : isCell,
                        region,
                        judge,
                        notes),
                Regions.Unit.INDEX,
                deep ? Regions.Unit.INDEX : Regions.Unit.NONE,
                ImageFacts.sized(size).withBackdrop(() -> picture.map(Stack.class::cast)));
    }

    /** All of them, numbered from {@code first}. */
    Regions regions(int first, Import given, Consumer<String> notes) {
        return regions(n -> Integer.toString(first + n), _ -> true, "", given, notes);
    }
}

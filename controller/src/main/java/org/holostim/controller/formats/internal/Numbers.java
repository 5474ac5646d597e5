package org.holostim.controller.formats.internal;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.holostim.controller.json.Json;

/** An array of numbers, dense or sparse, which may be too large to hold and so is visited. */
public interface Numbers {
    /** The most that {@link #toArray} holds. */
    int MAX_HELD = 10_000_000;

    /** Receives an index, in an array that is used again, and the value there. */
    interface Visitor {
        void accept(int[] index, double value);
    }

    /** Returns each side's length, in the writing program's order. A single number may have no sides. */
    List<Integer> shape();

    /** Visits the values that are not zero, in any order. NaN is among them. */
    void forEachNonZero(Visitor visitor);

    /** A double, because a damaged file's sides may have any product. */
    default double size() {
        return shape().stream().mapToDouble(side -> side).reduce(1, (a, b) -> a * b);
    }

    /** Row by row. */
    default double[] toArray() {
        if (size() > MAX_HELD) {
            throw new Decoding.Refused(
                    "has an array of " + Json.plain(size()) + " numbers, and the limit is " + MAX_HELD);
        }
        int[] sides = shape().stream().mapToInt(side -> side).toArray();
        double[] values = new double[(int) size()];
        forEachNonZero((index, value) -> {
            int flat = 0;
            for (int axis = 0; axis < sides.length; axis++) {
                flat = flat * sides[axis] + index[axis];
            }
            values[flat] = value;
        });
        return values;
    }

    /** Makes an array of values that lie row by row. */
    static Numbers of(List<Integer> shape, double... values) {
        int[] sides = shape.stream().mapToInt(side -> side).toArray();
        return of(shape, visitor -> {
            int[] index = new int[sides.length];
            for (double value : values) {
                if (value != 0) {
                    visitor.accept(index, value);
                }
                advance(index, sides);
            }
        });
    }

    static Numbers of(List<Integer> shape, Consumer<Visitor> visit) {
        return new Numbers() {
            @Override
            public List<Integer> shape() {
                return shape;
            }

            @Override
            public void forEachNonZero(Visitor visitor) {
                visit.accept(visitor);
            }
        };
    }

    /** Returns the same array with its sides in the opposite order. */
    default Numbers reversed() {
        int[] turned = new int[shape().size()];
        return of(
                List.copyOf(shape().reversed()),
                visitor -> forEachNonZero((index, value) -> {
                    for (int axis = 0; axis < turned.length; axis++) {
                        turned[axis] = index[turned.length - 1 - axis];
                    }
                    visitor.accept(turned, value);
                }));
    }

    /** A sparse matrix as SciPy and MATLAB keep it: where each column starts, among the rows and values of all the columns. */
    static Numbers ofSparseColumns(
            double rows, double[] starts, Supplier<double[]> rowIndices, Supplier<double[]> values) {
        return of(List.of(Math.max(0, (int) rows), Math.max(0, starts.length - 1)), visitor -> {
            double[] row = rowIndices.get();
            double[] value = values.get();
            int[] index = new int[2];
            for (int n = 0; index[1] < starts.length - 1; index[1]++) {
                double end = starts[index[1] + 1];
                if (starts[index[1]] != n || !(end >= n && end <= Math.min(row.length, value.length))) {
                    throw new Decoding.Refused("has a sparse matrix whose columns do not fit its values");
                }
                for (; n < end; n++) {
                    if (!(row[n] >= 0 && row[n] < (int) rows)) {
                        throw new Decoding.Refused("has a sparse matrix with a value outside its rows");
                    }
                    index[0] = (int) row[n];
                    if (value[n] != 0) {
                        visitor.accept(index, value[n]);
                    }
                }
            }
        });
    }

    /** Steps to the next index, with the last side fastest. After the last index it returns false. */
    static boolean advance(int[] index, int[] sides) {
        for (int axis = index.length - 1; axis >= 0; axis--) {
            if (++index[axis] < sides[axis]) {
                return true;
            }
            index[axis] = 0;
        }
        return false;
    }
}

package org.holostim.controller.formats.internal;

import java.util.List;
import java.util.function.Consumer;
import org.holostim.controller.json.Json;

/** An array of numbers, dense or sparse, which may be too large to hold and so is visited. */
public interface Numbers {
    /** The most that {@link #toArray} holds. */
    int MAX_HELD = 10_000_000;

    /** Receives an index, in an array that is used again, and the value there. */
    interface Visitor {
        void accept(int[] index, double value);
    }

    /** In the order of the program that wrote it. A single number may have no sides. */
    List<Integer> shape();

    /** In any order. NaN is not zero. */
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

    /** Of values that lie row by row. */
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

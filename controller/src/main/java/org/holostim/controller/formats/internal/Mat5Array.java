package org.holostim.controller.formats.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.Cell;
import us.hebi.matlab.mat.types.Char;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.ObjectStruct;
import us.hebi.matlab.mat.types.Opaque;
import us.hebi.matlab.mat.types.Sparse;
import us.hebi.matlab.mat.types.Struct;

/** An array that has been unpacked from a MATLAB file of version 5 to 7. */
record Mat5Array(Array array) implements Node {
    private record Fields(Struct struct, int index) implements Node {
        @Override
        public Optional<Node> get(String name) {
            return names().contains(name)
                    ? Optional.of(new Mat5Array(Mat5.decoded(() -> struct.get(name, index))))
                    : Optional.empty();
        }

        @Override
        public List<String> names() {
            return struct.getFieldNames();
        }
    }

    private Node onlyStruct() {
        return array instanceof Struct struct && struct.getNumElements() == 1 ? new Fields(struct, 0) : NOTHING;
    }

    @Override
    public Optional<Node> get(String name) {
        return onlyStruct().get(name);
    }

    @Override
    public List<String> names() {
        return onlyStruct().names();
    }

    @Override
    public List<Node> items() {
        return switch (array) {
            case Struct struct -> Node.listOf(struct.getNumElements(), n -> new Fields(struct, n));
            case Cell cell -> Node.listOf(cell.getNumElements(), n -> new Mat5Array(cell.get(n)));
            default -> List.of();
        };
    }

    @Override
    public Optional<String> text() {
        return array instanceof Char text && text.getNumRows() == 1
                ? Optional.of(Mat5.decoded(() -> text.asCharSequence().toString()))
                : Optional.empty();
    }

    @Override
    public boolean isSparse() {
        return array instanceof Sparse;
    }

    @Override
    public boolean isObject() {
        return array instanceof Opaque || array instanceof ObjectStruct;
    }

    @Override
    public Optional<Numbers> numbers() {
        List<Integer> shape = Arrays.stream(array.getDimensions()).boxed().toList();
        if (!(array instanceof Matrix matrix)
                || matrix.isComplex()
                || shape.stream().anyMatch(side -> side < 0)) {
            return Optional.empty();
        }
        return Optional.of(Numbers.of(shape, visitor -> {
            if (matrix instanceof Sparse sparse) {
                visit(sparse, visitor);
            } else if (!shape.contains(0)) {
                visitDense(matrix, shape, visitor);
            }
        }));
    }

    private static void visit(Sparse sparse, Numbers.Visitor visitor) {
        int[] index = new int[sparse.getNumDimensions()];
        Mat5.decoded(() -> {
            int[] left = {sparse.getNumNonZero()};
            sparse.forEach((row, column, value, _) -> {
                index[0] = Objects.checkIndex(row, sparse.getNumRows());
                index[1] = column;
                // Columns that overlap would be visited again and again.
                Objects.checkIndex(--left[0], Integer.MAX_VALUE);
                if (value != 0) {
                    visitor.accept(index, value);
                }
            });
            return index;
        });
    }

    /** MATLAB's first side is the fastest. */
    private static void visitDense(Matrix matrix, List<Integer> shape, Numbers.Visitor visitor) {
        int[] sides = shape.stream().mapToInt(side -> side).toArray();
        int count = Mat5.decoded(() -> Arrays.stream(sides).reduce(1, Math::multiplyExact));
        Mat5.decoded(() -> matrix.getDouble(count - 1));
        int[] index = new int[sides.length];
        for (int flat = 0; flat < count; flat++) {
            double value = matrix.getDouble(flat);
            if (value != 0) {
                for (int axis = 0, rest = flat; axis < sides.length; rest /= sides[axis++]) {
                    index[axis] = rest % sides[axis];
                }
                visitor.accept(index, value);
            }
        }
    }
}

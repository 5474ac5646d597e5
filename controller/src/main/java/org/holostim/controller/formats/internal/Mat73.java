package org.holostim.controller.formats.internal;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/** A MATLAB file of version 7.3, which is HDF5 with the sides of every array reversed, and cells as references. */
public final class Mat73 implements Node {
    private static final int MAX_TEXT_LENGTH = 10_000;

    private final Hdf5 stored;

    private Mat73(Hdf5 stored) {
        this.stored = stored;
    }

    /** The nodes can be used only within {@code reader}. */
    public static <T> T read(Path path, Function<Node, T> reader) {
        return Hdf5.read(path, root -> reader.apply(new Mat73(root)));
    }

    private String className() {
        return stored.attribute("MATLAB_class").flatMap(Node::text).orElse("");
    }

    /** Such an array holds its own sides in place of values. */
    private boolean isEmpty() {
        return stored.attribute("MATLAB_empty").isPresent();
    }

    /** In an array of structs, each field is a list of references with no class of its own. */
    private boolean isArrayOfStructs() {
        return className().equals("struct")
                && stored.names().stream()
                        .findFirst()
                        .flatMap(stored::member)
                        .filter(field -> field.isOfReferences()
                                && new Mat73(field).className().isEmpty())
                        .isPresent();
    }

    @Override
    public Optional<Node> get(String name) {
        return isSparse() || isArrayOfStructs()
                ? Optional.empty()
                : stored.member(name).map(Mat73::new);
    }

    @Override
    public List<String> names() {
        return isSparse() || isArrayOfStructs()
                ? List.of()
                : stored.names().stream().filter(name -> !name.startsWith("#")).toList();
    }

    @Override
    public List<Node> items() {
        if (!isArrayOfStructs()) {
            return stored.names().isEmpty() || isSparse()
                    ? stored.referred().stream().<Node>map(Mat73::new).toList()
                    : List.of(this);
        }
        List<String> fields = stored.names();
        Map<String, List<Hdf5>> columns = new HashMap<>();
        Function<String, List<Hdf5>> column = field -> columns.computeIfAbsent(
                field, _ -> stored.member(field).map(Hdf5::referred).orElse(List.of()));
        return Node.listOf(column.apply(fields.getFirst()).size(), n -> new Node() {
            @Override
            public Optional<Node> get(String name) {
                return Optional.of(column.apply(name))
                        .filter(values -> n < values.size())
                        .map(values -> new Mat73(values.get(n)));
            }

            @Override
            public List<String> names() {
                return fields;
            }
        });
    }

    @Override
    public boolean isSparse() {
        return stored.attribute("MATLAB_sparse").isPresent();
    }

    @Override
    public boolean isObject() {
        return stored.attribute("MATLAB_object_decode").isPresent();
    }

    @Override
    public Optional<Numbers> numbers() {
        if (isSparse()) {
            return Optional.of(Numbers.ofSparseColumns(
                    stored.number("MATLAB_sparse").orElse(0.0),
                    stored.values("jc"),
                    () -> stored.values("ir"),
                    () -> stored.values("data")));
        }
        if (isObject() || className().equals("char")) {
            return Optional.empty();
        }
        return isEmpty()
                ? Optional.of(Numbers.of(List.of(0, 0)))
                : stored.numbers().map(Numbers::reversed);
    }

    @Override
    public Optional<String> text() {
        return stored.numbers()
                .filter(codes -> className().equals("char") && !isEmpty() && codes.size() <= MAX_TEXT_LENGTH)
                .map(codes -> Arrays.stream(codes.toArray())
                        .mapToObj(code -> String.valueOf((char) code))
                        .collect(Collectors.joining()));
    }
}

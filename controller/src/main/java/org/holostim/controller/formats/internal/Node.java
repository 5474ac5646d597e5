package org.holostim.controller.formats.internal;

import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Something in a file of nested data: a dictionary, a list, an array or a text. Asked for another kind, it gives nothing. */
public interface Node {
    int MAX_ITEMS = 200_000;

    Node NOTHING = new Node() {};

    /** A field of a dictionary or a struct, or a member or attribute of an HDF5 group. */
    default Optional<Node> get(String name) {
        return Optional.empty();
    }

    /** Returns the names of a struct's fields or a group's members. */
    default List<String> names() {
        return List.of();
    }

    /** Returns the items of a list, a cell array or an array of structs. */
    default List<Node> items() {
        return List.of();
    }

    default Optional<Numbers> numbers() {
        return Optional.empty();
    }

    default Optional<String> text() {
        return Optional.empty();
    }

    default boolean isSparse() {
        return false;
    }

    /** Whether it is an object of a MATLAB class, such as a table, which only MATLAB can read. */
    default boolean isObject() {
        return false;
    }

    /** Makes the items of a list, unless there are more than any file of cells has. */
    static List<Node> listOf(int count, IntFunction<Node> item) {
        if (count > MAX_ITEMS) {
            throw new Decoding.Refused("has a list of more than the limit of " + MAX_ITEMS + " items");
        }
        return IntStream.range(0, count).mapToObj(item).toList();
    }

    /** Follows names that slashes part. */
    default Optional<Node> at(String path) {
        Optional<Node> node = Optional.of(this);
        for (String name : path.split("/", -1)) {
            node = node.flatMap(parent -> parent.get(name));
        }
        return node;
    }

    /** The numbers there, row by row, or none. */
    default double[] values(String path) {
        return at(path).flatMap(Node::numbers).map(Numbers::toArray).orElseGet(() -> new double[0]);
    }

    /** The finite number there, if there is just one. */
    default Optional<Double> number(String path) {
        return at(path).flatMap(Node::numbers)
                .filter(numbers -> numbers.size() == 1)
                .map(numbers -> numbers.toArray()[0])
                .filter(Double::isFinite);
    }

    /** The text there, or an empty one. */
    default String textAt(String path) {
        return at(path).flatMap(Node::text).orElse("");
    }
}

package org.holostim.controller.formats.internal;

import java.util.List;
import java.util.Optional;
import org.holostim.controller.numpy.NdArray;
import org.holostim.controller.numpy.Value;

/** A value from a NumPy file. */
public record PickleNode(Value value) implements Node {
    @Override
    public Optional<Node> get(String name) {
        return value.get(name).map(PickleNode::new);
    }

    @Override
    public List<Node> items() {
        List<Value> items = value.isList() ? value.items() : List.of();
        return Node.listOf(items.size(), n -> new PickleNode(items.get(n)));
    }

    @Override
    public Optional<Numbers> numbers() {
        if (value.isNumber()) {
            return Optional.of(Numbers.of(List.of(), value.number()));
        }
        if (value.isArray()) {
            return Optional.of(numbers(value.array()));
        }
        return Optional.of(value)
                .filter(Value::isList)
                .map(Value::items)
                .filter(items -> items.stream().allMatch(Value::isNumber))
                .map(items -> Numbers.of(
                        List.of(items.size()),
                        items.stream().mapToDouble(Value::number).toArray()));
    }

    private static Numbers numbers(NdArray array) {
        int[] sides = array.shape().stream().mapToInt(side -> side).toArray();
        return Numbers.of(array.shape(), visitor -> {
            int[] index = new int[sides.length];
            for (boolean more = !array.shape().contains(0); more; more = Numbers.advance(index, sides)) {
                double number = array.at(index);
                if (number != 0) {
                    visitor.accept(index, number);
                }
            }
        });
    }

    @Override
    public Optional<String> text() {
        return value.text();
    }
}

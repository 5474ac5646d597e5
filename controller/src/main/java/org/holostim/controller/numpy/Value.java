package org.holostim.controller.numpy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.util.AbstractList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Something in a NumPy file. A method that finds another kind of thing throws an IllegalArgumentException. */
public final class Value {
    static final String ARRAY = "numpy.core.multiarray._reconstruct";
    static final String SCALAR = "numpy.core.multiarray.scalar";

    /** Protocol 5's way to an array, and protocol 2's to bytes. */
    static final String FROM_BUFFER = "numpy.core.numeric._frombuffer";

    static final String ENCODE = "_codecs.encode";

    private final Object raw;

    Value(Object raw) {
        this.raw = raw;
    }

    private static IllegalArgumentException isNot(String wanted) {
        return new IllegalArgumentException("has something else where " + wanted + " should be");
    }

    /** Of a dictionary; empty for anything else. */
    public Optional<Value> get(String key) {
        return (raw instanceof Pickle.Call call ? call.entries : raw) instanceof Map<?, ?> map
                ? Optional.ofNullable(map.get(key)).map(Value::new)
                : Optional.empty();
    }

    /** Whether it is a list, a tuple or an array of objects. */
    public boolean isList() {
        return raw instanceof List
                || (raw instanceof Pickle.Call call && call.name.equals(ARRAY) && part(call.state, 4) instanceof List);
    }

    /** Whether {@link #number} will succeed. */
    public boolean isNumber() {
        return raw instanceof Number
                || (raw instanceof Pickle.Call call
                        && call.name.equals(SCALAR)
                        && NdArray.isNumeric(type(part(call.arguments, 0))));
    }

    /** Whether it is an array of plain numbers, in a pickle or not. */
    public boolean isArray() {
        return isPlain()
                || (raw instanceof Pickle.Call call
                        && ((call.name.equals(ARRAY) && NdArray.isNumeric(type(part(call.state, 2))))
                                || (call.name.equals(FROM_BUFFER)
                                        && NdArray.isNumeric(type(part(call.arguments, 1))))));
    }

    /** Empty for anything but Python's own text. */
    public Optional<String> text() {
        return raw instanceof String text ? Optional.of(text) : Optional.empty();
    }

    /** The items of a list or of an array of objects, or the numbers of an array with one side. */
    public List<Value> items() {
        if (raw instanceof List<?> list) {
            return viewOf(list);
        }
        if (raw instanceof Pickle.Call call
                && call.name.equals(ARRAY)
                && part(call.state, 4) instanceof List<?> objects) {
            return viewOf(objects);
        }
        NdArray numbers = array();
        if (numbers.shape().size() != 1 || numbers.shape().getFirst() > Pickle.MAX_VALUES) {
            throw isNot("a list");
        }
        return IntStream.range(0, numbers.shape().getFirst())
                .mapToObj(i -> new Value(numbers.at(i)))
                .toList();
    }

    /** A copy of the longest list that a pickle may have would not fit in the heap. */
    private static List<Value> viewOf(List<?> list) {
        return new AbstractList<>() {
            @Override
            public Value get(int index) {
                return new Value(list.get(index));
            }

            @Override
            public int size() {
                return list.size();
            }
        };
    }

    public double number() {
        if (raw instanceof Number number) {
            return number.doubleValue();
        }
        if (raw instanceof Pickle.Call call && call.name.equals(SCALAR)) {
            return new NdArray(type(part(call.arguments, 0)), List.of(), false, bytes(part(call.arguments, 1))).at();
        }
        throw isNot("a number");
    }

    /** Whether the file itself is an array of plain numbers, with no pickle. */
    public boolean isPlain() {
        return raw instanceof NdArray;
    }

    public NdArray array() {
        return switch (raw) {
            case NdArray plain -> plain;
            case Pickle.Call call
            when call.name.equals(ARRAY) ->
                new NdArray(
                        type(part(call.state, 2)),
                        shape(part(call.state, 1)),
                        part(call.state, 3).equals(true),
                        bytes(part(call.state, 4)));
            case Pickle.Call call
            when call.name.equals(FROM_BUFFER) ->
                new NdArray(
                        type(part(call.arguments, 1)),
                        shape(part(call.arguments, 2)),
                        part(call.arguments, 3).equals("F"),
                        bytes(part(call.arguments, 0)));
            default -> throw isNot("an array");
        };
    }

    private static Object part(Object tuple, int index) {
        if (tuple instanceof List<?> list && index < list.size()) {
            return list.get(index);
        }
        throw isNot("a part of an array");
    }

    private static String type(Object dtype) {
        if (dtype instanceof Pickle.Call call
                && part(call.arguments, 0) instanceof String code
                && part(call.state, 1) instanceof String order) {
            return order + code;
        }
        throw isNot("an array's type");
    }

    private static List<Integer> shape(Object sides) {
        if (sides instanceof List<?> list && list.size() <= 32 && list.stream().allMatch(Long.class::isInstance)) {
            return list.stream().map(side -> ((Long) side).intValue()).toList();
        }
        throw isNot("an array's shape");
    }

    private static ByteBuffer bytes(Object data) {
        return switch (data instanceof Pickle.Call call && call.name.equals(ENCODE) ? part(call.arguments, 0) : data) {
            case ByteBuffer bytes -> bytes;
            case String text -> ByteBuffer.wrap(text.getBytes(ISO_8859_1));
            default -> throw isNot("an array's bytes");
        };
    }
}

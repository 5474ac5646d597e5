package org.holostim.controller.numpy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigInteger;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.function.Consumer;

/**
 * Reads Python's pickle protocols 2 to 5 as inert data: numbers, text, bytes, lists, maps and {@link Call}s. It never recurses,
 * so no nesting can overflow the stack. Anything wrong is an IllegalArgumentException whose message follows the file's name.
 */
final class Pickle {
    /** Enough for 100,000 of Suite2p's regions, and within the heap. */
    static final int MAX_VALUES = 8_000_000;

    static final Object NONE = new Object();

    /** A function or a class, by its name alone. */
    record Name(String name) {}

    /** What Python would call, and the state and the entries that it would then set. */
    static final class Call {
        final String name;
        final List<?> arguments;
        Object state = NONE;

        /** Of a dictionary's subclass, such as an OrderedDict. */
        Map<String, Object> entries = Map.of();

        Call(String name, List<?> arguments) {
            this.name = name;
            this.arguments = arguments;
        }
    }

    private final ByteBuffer in;
    private final Consumer<String> names;
    private final List<Object> stack = new ArrayList<>();
    private final Deque<Integer> marks = new ArrayDeque<>();
    private final List<Object> memo = new ArrayList<>();
    private int values;

    private Pickle(ByteBuffer in, Consumer<String> names) {
        this.in = in.order(ByteOrder.LITTLE_ENDIAN);
        this.names = names;
    }

    /** Shows {@code names} each name that the pickle has, which may throw to refuse it. Bytes are views of the input. */
    static Object read(ByteBuffer in, Consumer<String> names) {
        var pickle = new Pickle(in, names);
        try {
            for (int code = Byte.toUnsignedInt(in.get()); code != '.'; code = Byte.toUnsignedInt(in.get())) {
                pickle.obey(code);
            }
            return pickle.pop();
        } catch (BufferUnderflowException e) {
            throw new IllegalArgumentException("is cut short", e);
        } catch (ClassCastException | IndexOutOfBoundsException | NoSuchElementException | NumberFormatException e) {
            throw new IllegalArgumentException("has a damaged pickle at byte " + in.position(), e);
        }
    }

    private void obey(int code) {
        switch (code) {
            case 0x80 -> slice(1); // PROTO
            case 0x95 -> slice(8); // FRAME
            case 'N' -> push(NONE);
            case 0x88, 0x89 -> push(code == 0x88);
            case 'K', 'M' -> push(unsigned(code == 'K' ? 1 : 2));
            case 'J' -> push((long) in.getInt());
            case 0x8A, 0x8B -> push(longNumber(slice(unsigned(code == 0x8A ? 1 : 4))));
            case 'I' -> push(Double.valueOf(line())); // Python 2's 64-bit integers
            case 'G' -> push(slice(8).getDouble());
            case 0x8C, 'X', 0x8D ->
                push(UTF_8.decode(slice(unsigned(code == 0x8C ? 1 : code == 'X' ? 4 : 8)))
                        .toString());
            case 'U', 'T' ->
                push(ISO_8859_1.decode(slice(unsigned(code == 'U' ? 1 : 4))).toString()); // Python 2's text or bytes
            case 'C', 'B', 0x8E, 0x96 -> push(slice(unsigned(code == 'C' ? 1 : code == 'B' ? 4 : 8)));
            case 'q', 'r' -> remember(unsigned(code == 'q' ? 1 : 4));
            case 0x94 -> remember(memo.size());
            case 'h', 'j' -> push(memo.get((int) unsigned(code == 'h' ? 1 : 4)));
            case '(' -> mark();
            case '0' -> pop();
            case '1' -> popFrom(marks.pop());
            default -> assemble(code);
        }
    }

    /** Tuples and sets are lists too. */
    @SuppressWarnings("unchecked") // Every list and map on the stack was made here.
    private void assemble(int code) {
        switch (code) {
            case ')', ']', 0x8F -> push(new ArrayList<>());
            case '}' -> push(new HashMap<String, Object>());
            case 0x85, 0x86, 0x87 -> push(popFrom(stack.size() - (code - 0x84)));
            case 't', 0x91 -> push(popFrom(marks.pop()));
            case 'a', 'e', 0x90 -> {
                List<Object> items = popFrom(code == 'a' ? stack.size() - 1 : marks.pop());
                if (!(stack.getLast() instanceof Call)) {
                    ((List<Object>) stack.getLast()).addAll(items);
                }
            }
            case 's', 'u' -> {
                List<Object> pairs = popFrom(code == 's' ? stack.size() - 2 : marks.pop());
                // Only text keys are ever looked up, and hashing a list that holds itself would not end.
                for (int i = 0; i < pairs.size(); i += 2) {
                    if (pairs.get(i) instanceof String key) {
                        if (stack.getLast() instanceof Call call && call.entries.isEmpty()) {
                            call.entries = new HashMap<>();
                        }
                        (stack.getLast() instanceof Call call ? call.entries : (Map<String, Object>) stack.getLast())
                                .put(key, pairs.get(i + 1));
                    }
                }
            }
            case 'c' -> name(line(), line());
            case 0x93 -> {
                String name = (String) pop();
                name((String) pop(), name);
            }
            case 'R', 0x81, 0x92 -> {
                if (code == 0x92) {
                    pop(); // NEWOBJ_EX has keywords too.
                }
                List<?> arguments = (List<?>) pop();
                // What is called may be the result of another call, as for a date's time zone.
                push(new Call(pop() instanceof Name called ? called.name() : "", arguments));
            }
            case 'o' -> push(new Call("", popFrom(marks.pop()))); // Python 2's old classes
            case 'b' -> {
                Object state = pop();
                ((Call) stack.getLast()).state = state;
            }
            default ->
                throw new IllegalArgumentException(
                        "has a pickle with the code 0x%02X at byte %d, which NumPy does not write"
                                .formatted(code, in.position() - 1));
        }
    }

    /** NumPy 2 renamed its core. */
    private void name(String module, String name) {
        String whole = module.replace("numpy._core", "numpy.core") + "." + name;
        names.accept(whole);
        push(new Name(whole));
    }

    private String line() {
        int end = in.position();
        while (in.get(end) != '\n') {
            end++;
        }
        return UTF_8.decode(slice(end + 1L - in.position())).toString().strip();
    }

    private long unsigned(int bytes) {
        long value = 0;
        for (int i = 0; i < bytes; i++) {
            value |= Byte.toUnsignedLong(in.get()) << (8 * i);
        }
        return value;
    }

    private static double longNumber(ByteBuffer littleEndian) {
        byte[] bytes = new byte[littleEndian.remaining()];
        for (int i = bytes.length - 1; i >= 0; i--) {
            bytes[i] = littleEndian.get();
        }
        return bytes.length == 0 ? 0 : new BigInteger(bytes).doubleValue();
    }

    /** Checked before anything of that size is made. */
    private ByteBuffer slice(long length) {
        if (length < 0 || length > in.remaining()) {
            throw new BufferUnderflowException();
        }
        ByteBuffer part = in.slice(in.position(), (int) length);
        in.position(in.position() + (int) length);
        return part;
    }

    private void count() {
        if (++values > MAX_VALUES) {
            throw new IllegalArgumentException("has more than the limit of " + MAX_VALUES + " values");
        }
    }

    private void mark() {
        count();
        marks.push(stack.size());
    }

    private void push(Object value) {
        count();
        stack.add(value);
    }

    private Object pop() {
        return stack.removeLast();
    }

    private List<Object> popFrom(int index) {
        List<Object> top = stack.subList(index, stack.size());
        List<Object> items = new ArrayList<>(top);
        top.clear();
        return items;
    }

    /** Python numbers them in turn, from 0 or from 1. */
    private void remember(long index) {
        if (index == 1 && memo.isEmpty()) {
            memo.add(NONE);
        }
        if (index == memo.size()) {
            count();
            memo.add(stack.getLast());
        } else {
            memo.set((int) index, stack.getLast());
        }
    }
}

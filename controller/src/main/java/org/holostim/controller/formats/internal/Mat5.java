package org.holostim.controller.formats.internal;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.apache.commons.io.input.BoundedInputStream;
import org.holostim.controller.problem.Problem;
import org.jspecify.annotations.Nullable;
import us.hebi.matlab.mat.format.Mat5Reader;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Source;
import us.hebi.matlab.mat.types.Sources;

/** A MATLAB file of version 5 to 7. A variable is unpacked only when its content is asked for, so traces and films cost nothing. */
public final class Mat5 implements Node {
    private static final int HEADER_BYTES = 128;
    private static final int TAG_BYTES = 8;
    private static final int MAX_VARIABLES = 2000;
    private static final int MAX_DEPTH = 32;
    private static final int MAX_ARRAYS = 1_000_000;

    private final FileChannel file;
    private final Mat5Buffers buffers;
    private final ByteBuffer header = ByteBuffer.allocate(HEADER_BYTES);
    private final Map<String, Node> variables = new LinkedHashMap<>();
    private int depth;
    private double arrays;

    private Mat5(FileChannel file, Mat5Buffers buffers) {
        this.file = file;
        this.buffers = buffers;
    }

    /** The nodes can be used only within {@code reader}. */
    public static <T> T read(Path path, Function<Node, T> reader) {
        try (FileChannel file = FileChannel.open(path);
                var buffers = new Mat5Buffers()) {
            return reader.apply(decoded(new Mat5(file, buffers)::listed));
        } catch (IOException e) {
            throw Problem.with("cannot read " + path, e);
        }
    }

    static <T> T decoded(Callable<T> work) {
        return Decoding.guarded("is a MATLAB file that is damaged or cut short", work);
    }

    /** Each variable starts with its type and its length. */
    private Mat5 listed() throws IOException {
        file.read(header, 0);
        ByteBuffer tag = ByteBuffer.allocate(TAG_BYTES)
                .order(header.get(HEADER_BYTES - 1) == 'M' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
        long start = HEADER_BYTES;
        for (int count = 0; start != file.size(); count++) {
            long length = file.read(tag.clear(), start) == TAG_BYTES
                    ? TAG_BYTES + Integer.toUnsignedLong(tag.getInt(4))
                    : Long.MAX_VALUE;
            if (length > file.size() - start) {
                throw new IOException("it ends within a variable");
            }
            if (count == MAX_VARIABLES) {
                throw new Decoding.Refused("has more than the limit of " + MAX_VARIABLES + " variables");
            }
            list(start, length);
            start += length;
        }
        return this;
    }

    private void list(long start, long length) throws IOException {
        List<Mat5Reader.EntryHeader> headers = new ArrayList<>();
        Iterable<MatFile.Entry> objects = entries(start, length, entry -> {
            headers.add(entry);
            return false;
        });
        // An object, such as a table, has no header to show, and is read at once. Its content is in a variable with no
        // name.
        objects.forEach(object -> variables.put(object.getName(), new Mat5Array(object.getValue())));
        headers.stream()
                .filter(entry -> !entry.getName().isEmpty())
                .forEach(entry -> variables.put(entry.getName(), new Variable(start, length, entry)));
    }

    /** Shows the library a file that has only this variable. */
    private Iterable<MatFile.Entry> entries(long start, long length, Mat5Reader.EntryFilter wanted) throws IOException {
        InputStream variable = BoundedInputStream.builder()
                .setInputStream(Channels.newInputStream(file.position(start)))
                .setMaxCount(length)
                .setPropagateClose(false)
                .get();
        depth = 0;
        try (Source source = Sources.wrapInputStream(
                new SequenceInputStream(new ByteArrayInputStream(header.array()), new BufferedInputStream(variable)),
                1 << 14)) {
            return new LimitedReader(source)
                    .setEntryFilter(wanted)
                    .setMaxInflateBufferSize(1 << 14)
                    .disableSubsystemProcessing()
                    .readMat()
                    .getEntries();
        }
    }

    @Override
    public Optional<Node> get(String name) {
        return Optional.ofNullable(variables.get(name));
    }

    @Override
    public List<String> names() {
        return List.copyOf(variables.keySet());
    }

    /** Counts what the library is about to make. */
    private final class LimitedReader extends Mat5Reader {
        LimitedReader(Source source) {
            super(source);
            bufferAllocator = buffers;
        }

        @Override
        protected Mat5Reader createChildReader(Source inflated) {
            var child = new LimitedReader(inflated);
            child.filter = filter;
            return child;
        }

        @Override
        protected Array readNestedArray() throws IOException {
            if (++depth > MAX_DEPTH) {
                throw new Decoding.Refused("has more than the limit of " + MAX_DEPTH + " levels of structs and cells");
            }
            Array array = super.readNestedArray();
            depth--;
            return array;
        }

        @Override
        protected Array readCell(EntryHeader cell) throws IOException {
            count(cell, 1);
            return super.readCell(cell);
        }

        @Override
        protected Array[][] readValues(EntryHeader struct, int fields, String[] names) throws IOException {
            count(struct, Math.max(1, fields));
            return super.readValues(struct, fields, names);
        }

        private void count(EntryHeader container, int each) {
            arrays += Arrays.stream(container.getDimensions())
                    .asDoubleStream()
                    .map(Math::abs)
                    .reduce(each, (a, b) -> a * b);
            if (arrays > MAX_ARRAYS) {
                throw new Decoding.Refused(
                        "has more than the limit of " + MAX_ARRAYS + " arrays in its structs and cells");
            }
        }
    }

    private final class Variable implements Node {
        private final long start;
        private final long length;
        private final Mat5Reader.EntryHeader entry;
        private @Nullable Node content;

        Variable(long start, long length, Mat5Reader.EntryHeader entry) {
            this.start = start;
            this.length = length;
            this.entry = entry;
        }

        private Node content() {
            if (content == null) {
                content = new Mat5Array(decoded(() ->
                        entries(start, length, _ -> true).iterator().next().getValue()));
            }
            return content;
        }

        private Node ifA(MatlabType... types) {
            return List.of(types).contains(entry.getType()) ? content() : Node.NOTHING;
        }

        @Override
        public Optional<Node> get(String name) {
            return ifA(MatlabType.Structure).get(name);
        }

        @Override
        public List<String> names() {
            return ifA(MatlabType.Structure).names();
        }

        @Override
        public List<Node> items() {
            return ifA(MatlabType.Structure, MatlabType.Cell).items();
        }

        @Override
        public Optional<String> text() {
            return ifA(MatlabType.Character).text();
        }

        @Override
        public boolean isSparse() {
            return entry.getType() == MatlabType.Sparse;
        }

        @Override
        public boolean isObject() {
            return entry.getType() == MatlabType.Object;
        }

        @Override
        public Optional<Numbers> numbers() {
            List<Integer> shape = Arrays.stream(entry.getDimensions()).boxed().toList();
            if (!entry.getType().name().matches("Double|Single|U?Int\\d+|Sparse")
                    || entry.isComplex()
                    || shape.stream().anyMatch(side -> side < 0)) {
                return Optional.empty();
            }
            return Optional.of(Numbers.of(
                    shape, visitor -> content().numbers().ifPresent(numbers -> numbers.forEachNonZero(visitor))));
        }
    }
}

package org.holostim.controller.internal.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.bytedeco.hdf5.H5E_auto2_t;
import org.bytedeco.hdf5.global.hdf5;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;
import org.bytedeco.javacpp.PointerScope;
import org.holostim.controller.problem.Problem;

/** Writes an HDF5 file through the HDF Group's own library. Objects are named by their paths. One thread at a time. */
final class Hdf5 implements AutoCloseable {
    private static final long DEFAULT = 0;
    private static final int SCALAR = 0;
    private static final int CLOSES_EVERYTHING = 3;

    /** These are the kinds of value. A date is ASCII text, as NWB wants it. */
    enum Datatype {
        TEXT,
        DATE,
        FLAG,
        INTEGER,
        INDEX,
        FLOAT,
        DOUBLE
    }

    private final long file;
    private final Map<Datatype, Long> types = new EnumMap<>(Datatype.class);

    /** Throws a {@link Problem}, as every method does, if the library fails. */
    Hdf5(Path path) {
        try {
            check(hdf5.H5open());
        } catch (LinkageError e) {
            throw new Problem(
                    "NWB files are written on Linux and Windows for x86-64, and HDF5's library did not load here (" + e
                            + ")",
                    e);
        }
        // The library would print its whole stack for each error.
        hdf5.H5Eset_auto2(DEFAULT, (H5E_auto2_t) null, null);
        long access = check(hdf5.H5Pcreate(hdf5.H5P_CLS_FILE_ACCESS_ID_g()));
        hdf5.H5Pset_fclose_degree(access, CLOSES_EVERYTHING);
        try (var name = new BytePointer(path.toString(), UTF_8)) {
            file = check(hdf5.H5Fcreate(name, hdf5.H5F_ACC_TRUNC, DEFAULT, access));
        } finally {
            release(access);
        }
        types.putAll(Map.of(
                Datatype.TEXT,
                text(hdf5.H5T_CSET_UTF8),
                Datatype.DATE,
                text(hdf5.H5T_CSET_ASCII),
                Datatype.FLAG,
                flag(),
                Datatype.INTEGER,
                copy(hdf5.H5T_NATIVE_INT64_g()),
                Datatype.INDEX,
                copy(hdf5.H5T_NATIVE_UINT64_g()),
                Datatype.FLOAT,
                copy(hdf5.H5T_NATIVE_FLOAT_g()),
                Datatype.DOUBLE,
                copy(hdf5.H5T_NATIVE_DOUBLE_g())));
    }

    private static long copy(long type) {
        return check(hdf5.H5Tcopy(type));
    }

    private static long text(int characters) {
        long type = copy(hdf5.H5T_C_S1_g());
        check(hdf5.H5Tset_size(type, hdf5.H5T_VARIABLE));
        check(hdf5.H5Tset_cset(type, characters));
        return type;
    }

    /** This is the enumeration that h5py reads as a boolean. */
    private static long flag() {
        long type = check(hdf5.H5Tenum_create(hdf5.H5T_NATIVE_INT8_g()));
        try (var no = new BytePointer(new byte[] {0});
                var yes = new BytePointer(new byte[] {1})) {
            check(hdf5.H5Tenum_insert(type, "FALSE", no));
            check(hdf5.H5Tenum_insert(type, "TRUE", yes));
        }
        return type;
    }

    private static long check(long result) {
        if (result < 0) {
            throw new Problem("HDF5 could not write; the disk may be full, or the folder missing or read-only");
        }
        return result;
    }

    private static void release(long... ids) {
        for (long id : ids) {
            check(hdf5.H5Idec_ref(id));
        }
    }

    private long id(Datatype type) {
        return requireNonNull(types.get(type));
    }

    void group(String path) {
        release(check(hdf5.H5Gcreate2(file, path, DEFAULT, DEFAULT, DEFAULT)));
    }

    void link(String path, String target) {
        check(hdf5.H5Lcreate_soft(target, file, path, DEFAULT, DEFAULT));
    }

    /** A list gives an array, and any other value a scalar. */
    void dataset(String path, Datatype type, Object value) {
        long space = space(value);
        long set = check(hdf5.H5Dcreate2(file, path, id(type), space, DEFAULT, DEFAULT, DEFAULT));
        withMemory(
                type, listed(value), memory -> check(hdf5.H5Dwrite(set, id(type), DEFAULT, DEFAULT, DEFAULT, memory)));
        release(set, space);
    }

    void attribute(String path, String name, Datatype type, Object value) {
        withMemory(type, listed(value), memory -> attribute(path, name, id(type), space(value), memory));
    }

    void reference(String path, String name, String target) {
        try (var address = new BytePointer(Long.BYTES)) {
            check(hdf5.H5Rcreate(address, file, target, hdf5.H5R_OBJECT1, -1));
            attribute(path, name, hdf5.H5T_STD_REF_OBJ_g(), space(target), address);
        }
    }

    private void attribute(String path, String name, long type, long space, Pointer memory) {
        long owner = check(hdf5.H5Oopen(file, path, DEFAULT));
        long attribute = check(hdf5.H5Acreate2(owner, name, type, space, DEFAULT, DEFAULT));
        check(hdf5.H5Awrite(attribute, type, memory));
        release(attribute, owner, space);
    }

    private static List<?> listed(Object value) {
        return value instanceof List<?> list ? list : List.of(value);
    }

    private static long space(Object value) {
        return check(
                value instanceof List<?> list
                        ? hdf5.H5Screate_simple(1, new long[] {list.size()}, new long[] {list.size()})
                        : hdf5.H5Screate(SCALAR));
    }

    private static void withMemory(Datatype type, List<?> values, Consumer<Pointer> use) {
        try (var _ = new PointerScope()) {
            if (type == Datatype.TEXT || type == Datatype.DATE) {
                // C would end a text at its first zero.
                use.accept(new PointerPointer<BytePointer>(values.stream()
                        .map(value -> (value.toString().replace('\0', '\uFFFD') + '\0').getBytes(UTF_8))
                        .toArray(byte[][]::new)));
                return;
            }
            var memory = new BytePointer((long) Long.BYTES * Math.max(1, values.size()));
            ByteBuffer bytes = memory.asByteBuffer().order(ByteOrder.nativeOrder());
            for (Object value : values) {
                var _ = switch (type) {
                    case FLAG -> bytes.put((byte) (value.equals(true) ? 1 : 0));
                    case INTEGER, INDEX -> bytes.putLong(((Number) value).longValue());
                    case FLOAT -> bytes.putFloat(((Number) value).floatValue());
                    case DOUBLE, TEXT, DATE -> bytes.putDouble(((Number) value).doubleValue());
                };
            }
            use.accept(memory);
        }
    }

    /** Makes a dataset that grows by rows, so that none need be held whole. With a width of 0 it has one dimension. */
    Growing growing(String path, Datatype type, int width, int rowsInChunk) {
        return new Growing(path, type, width, rowsInChunk);
    }

    /** Its values come one by one, and go to the file a chunk at a time. */
    final class Growing implements AutoCloseable {
        private final Datatype type;
        private final int width;
        private final int rowsInChunk;
        private final long set;
        private final List<Object> waiting = new ArrayList<>();
        private long rows;

        private Growing(String path, Datatype type, int width, int rowsInChunk) {
            this.type = type;
            this.width = width;
            this.rowsInChunk = rowsInChunk;
            long[] chunk = shape(rowsInChunk);
            long layout = check(hdf5.H5Pcreate(hdf5.H5P_CLS_DATASET_CREATE_ID_g()));
            check(hdf5.H5Pset_chunk(layout, chunk.length, chunk));
            long space = check(hdf5.H5Screate_simple(chunk.length, shape(0), shape(hdf5.H5S_UNLIMITED)));
            set = check(hdf5.H5Dcreate2(file, path, id(type), space, DEFAULT, layout, DEFAULT));
            release(layout, space);
        }

        private long[] shape(long length) {
            return width == 0 ? new long[] {length} : new long[] {length, width};
        }

        void add(Object value) {
            waiting.add(value);
            if (waiting.size() == rowsInChunk * Math.max(1, width)) {
                flush();
            }
        }

        long size() {
            return rows * Math.max(1, width) + waiting.size();
        }

        private void flush() {
            long[] block = shape(waiting.size() / Math.max(1, width));
            check(hdf5.H5Dset_extent(set, shape(rows + block[0])));
            long inFile = check(hdf5.H5Dget_space(set));
            long inMemory = check(hdf5.H5Screate_simple(block.length, block, block));
            long[] ones = width == 0 ? new long[] {1} : new long[] {1, 1};
            check(hdf5.H5Sselect_hyperslab(
                    inFile, hdf5.H5S_SELECT_SET, Arrays.copyOf(new long[] {rows}, block.length), ones, ones, block));
            withMemory(type, waiting, memory -> check(hdf5.H5Dwrite(set, id(type), inMemory, inFile, DEFAULT, memory)));
            release(inFile, inMemory);
            rows += block[0];
            waiting.clear();
        }

        @Override
        public void close() {
            if (!waiting.isEmpty()) {
                flush();
            }
            release(set);
        }
    }

    @Override
    public void close() {
        types.values().forEach(Hdf5::release);
        check(hdf5.H5Fclose(file));
    }
}

package org.holostim.controller.internal.export;

import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.holostim.controller.internal.export.Hdf5.Datatype;

/** A table of NWB, written a row at a time. Its columns are declared once, each with how to get it from a row. */
final class NwbTable<R> implements AutoCloseable {
    private static final String COMMON = "hdmf-common";
    private static final int ROWS_IN_CHUNK = 4096;

    private final Hdf5 file;
    private final String path;
    private final List<String> names = new ArrayList<>();
    private final List<Hdf5.Growing> datasets = new ArrayList<>();
    private final List<Consumer<R>> writers = new ArrayList<>();
    private final Hdf5.Growing ids;

    /** The type is DynamicTable, or one of the core's that is such a table. */
    NwbTable(Hdf5 file, String path, String type, String description) {
        this.file = file;
        this.path = path;
        file.group(path);
        typed(file, path, type.equals("DynamicTable") ? COMMON : "core", type);
        file.attribute(path, "description", Datatype.TEXT, description);
        ids = dataset("id", Datatype.INTEGER, "ElementIdentifiers");
    }

    /** Gives an object the three attributes by which a reader knows it. */
    static void typed(Hdf5 file, String path, String namespace, String type) {
        file.attribute(path, "namespace", Datatype.TEXT, namespace);
        file.attribute(path, "neurodata_type", Datatype.TEXT, type);
        file.attribute(path, "object_id", Datatype.TEXT, UUID.randomUUID().toString());
    }

    private Hdf5.Growing dataset(String name, Datatype type, String nwbType) {
        datasets.add(file.growing(path + "/" + name, type, 0, ROWS_IN_CHUNK));
        typed(file, path + "/" + name, COMMON, nwbType);
        return datasets.getLast();
    }

    private Hdf5.Growing described(String name, Datatype type, String nwbType, String description) {
        Hdf5.Growing values = dataset(name, type, nwbType);
        file.attribute(path + "/" + name, "description", Datatype.TEXT, description);
        return values;
    }

    NwbTable<R> column(String name, Datatype type, String description, Function<R, Object> value) {
        Hdf5.Growing values = described(name, type, "VectorData", description);
        names.add(name);
        writers.add(row -> values.add(value.apply(row)));
        return this;
    }

    /** Adds a column with a list in each row. */
    NwbTable<R> lists(String name, Datatype type, String description, Function<R, Stream<?>> list) {
        return ragged(name, described(name, type, "VectorData", description), list);
    }

    /** Adds a column with a list of another table's rows. */
    NwbTable<R> rowsOf(NwbTable<?> other, String name, String description, Function<R, Stream<?>> list) {
        Hdf5.Growing values = described(name, Datatype.INTEGER, "DynamicTableRegion", description);
        file.reference(path + "/" + name, "table", other.path);
        return ragged(name, values, list);
    }

    private NwbTable<R> ragged(String name, Hdf5.Growing values, Function<R, Stream<?>> list) {
        Hdf5.Growing ends =
                described(name + "_index", Datatype.INDEX, "VectorIndex", "Where each row ends in " + name + ".");
        file.reference(path + "/" + name + "_index", "target", path + "/" + name);
        names.add(name);
        writers.add(row -> {
            list.apply(row).forEachOrdered(values::add);
            ends.add(values.size());
        });
        return this;
    }

    /** Returns the row's number. */
    long add(R row) {
        long id = ids.size();
        ids.add(id);
        writers.forEach(writer -> writer.accept(row));
        return id;
    }

    @Override
    public void close() {
        datasets.forEach(Hdf5.Growing::close);
        file.attribute(path, "colnames", Datatype.TEXT, names);
    }
}

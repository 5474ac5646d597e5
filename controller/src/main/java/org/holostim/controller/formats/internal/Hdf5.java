package org.holostim.controller.formats.internal;

import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.links.ExternalLink;
import io.jhdf.links.SoftLink;
import io.jhdf.object.datatype.CompoundDataType;
import io.jhdf.object.datatype.Reference;
import java.io.IOException;
import java.lang.ref.SoftReference;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import org.holostim.controller.problem.Problem;
import org.jspecify.annotations.Nullable;

/** A group or a dataset of an HDF5 file. Only what is asked for is read, and a link to another file is never followed. */
public final class Hdf5 implements Node {
    private static final int MAX_STEPS = 64;
    private static final int MAX_TEXT_BYTES = 1 << 20;

    private final HdfFile file;
    private final CountedChannel channel;
    private final Supplier<io.jhdf.api.Node> source;

    /** The thousands of structs in a cell array may not fit in the heap together, and can each be read again. */
    private SoftReference<io.jhdf.api.@Nullable Node> loaded = new SoftReference<>(null);

    private Hdf5(HdfFile file, CountedChannel channel, Supplier<io.jhdf.api.Node> source) {
        this.file = file;
        this.channel = channel;
        this.source = source;
    }

    private io.jhdf.api.Node node() {
        io.jhdf.api.Node node = loaded.get();
        if (node == null) {
            node = source.get();
            loaded = new SoftReference<>(node);
        }
        return node;
    }

    /** The nodes can be used only within {@code reader}. */
    public static <T> T read(Path path, Function<Hdf5, T> reader) {
        Hdf5Numbers.limitInflation();
        try (var channel = new CountedChannel(FileChannel.open(path))) {
            HdfFile file = decoded(channel, () -> {
                // The library wants a name for its messages, and opens nothing by it.
                var opened = new HdfFile(channel, URI.create("file:/hdf5"));
                if (opened.getHdfBackingStorage().getSuperblock().getEndOfFileAddress() > channel.size()) {
                    throw new IOException("it is shorter than its header says");
                }
                return opened;
            });
            return reader.apply(new Hdf5(file, channel, () -> file));
        } catch (IOException e) {
            throw Problem.with("cannot read " + path, e);
        }
    }

    static <T> T decoded(CountedChannel channel, Callable<T> work) {
        channel.startStep();
        return Decoding.guarded(
                "is an HDF5 file that is damaged, cut short, or packed in a way that is not read here", work);
    }

    /** A group's member. */
    public Optional<Hdf5> member(String name) {
        return decoded(channel, () -> child(node(), name, new AtomicInteger()))
                .map(child -> new Hdf5(file, channel, () -> child));
    }

    /** Links may lead round in a ring, so only so many steps are taken for one name. */
    private Optional<io.jhdf.api.Node> child(io.jhdf.api.Node parent, String name, AtomicInteger steps) {
        io.jhdf.api.Node child =
                steps.incrementAndGet() <= MAX_STEPS && parent instanceof Group group ? group.getChild(name) : null;
        if (!(child instanceof SoftLink link)) {
            return Optional.ofNullable(child).filter(some -> !(some instanceof ExternalLink));
        }
        // The library would follow a path through other files too.
        Optional<io.jhdf.api.Node> target = Optional.of(link.getTargetPath().startsWith("/") ? file : parent);
        for (String step : link.getTargetPath().split("/", -1)) {
            target = step.isEmpty() ? target : target.flatMap(group -> child(group, step, steps));
        }
        return target;
    }

    /** Whether both are one object in the file, as a link and its target are. */
    public boolean isSame(Hdf5 other) {
        return node().getAddress() == other.node().getAddress();
    }

    /** A member, or else a field of a compound dataset, or else an attribute. */
    @Override
    public Optional<Node> get(String name) {
        return member(name).<Node>map(member -> member).or(() -> field(name)).or(() -> attribute(name));
    }

    private Optional<Node> field(String name) {
        if (!(node() instanceof DatasetBase dataset && dataset.getDataType() instanceof CompoundDataType compound)) {
            return Optional.empty();
        }
        return compound.getMembers().stream()
                .filter(member -> member.getName().equals(name))
                .findFirst()
                .flatMap(member -> Hdf5Numbers.of(dataset, member.getDataType(), member.getOffset(), channel))
                .map(numbers -> new Leaf(Optional.of(numbers), Optional.empty()));
    }

    private record Leaf(Optional<Numbers> numbers, Optional<String> text) implements Node {}

    Optional<Node> attribute(String name) {
        return decoded(
                channel,
                () -> Optional.ofNullable(node().getAttribute(name))
                        .filter(attribute -> !attribute.isEmpty()
                                && attribute.getSize() == 1
                                && attribute.getSizeInBytes() <= MAX_TEXT_BYTES)
                        .map(attribute -> leaf(attribute.getData())));
    }

    private static Node leaf(Object data) {
        Object one = data.getClass().isArray() ? java.lang.reflect.Array.get(data, 0) : data;
        return new Leaf(
                one instanceof Number number
                        ? Optional.of(Numbers.of(List.of(), number.doubleValue()))
                        : Optional.empty(),
                one instanceof String text ? Optional.of(text) : Optional.empty());
    }

    @Override
    public List<String> names() {
        return node() instanceof Group group
                ? decoded(
                        channel,
                        () -> group.getChildren().keySet().stream().sorted().toList())
                : List.of();
    }

    /** What a dataset of references refers to. */
    @Override
    public List<Node> items() {
        return referred().stream().<Node>map(item -> item).toList();
    }

    boolean isOfReferences() {
        return node() instanceof Dataset dataset && dataset.getDataType() instanceof Reference;
    }

    List<Hdf5> referred() {
        if (!isOfReferences()) {
            return List.of();
        }
        var dataset = (DatasetBase) node();
        double[] addresses = Hdf5Numbers.of(dataset, dataset.getDataType(), 0, channel)
                .map(Numbers::toArray)
                .orElseGet(() -> new double[0]);
        return Node.listOf(
                        addresses.length,
                        n -> new Hdf5(
                                file,
                                channel,
                                () -> decoded(channel, () -> file.getNodeByAddress((long) addresses[n]))))
                .stream()
                .map(Hdf5.class::cast)
                .toList();
    }

    @Override
    public Optional<Numbers> numbers() {
        return node() instanceof DatasetBase dataset && !isOfReferences()
                ? Hdf5Numbers.of(dataset, dataset.getDataType(), 0, channel)
                : Optional.empty();
    }

    @Override
    public Optional<String> text() {
        return decoded(
                channel,
                () -> node() instanceof Dataset dataset
                                && dataset.isScalar()
                                && !dataset.isEmpty()
                                && dataset.getSizeInBytes() <= MAX_TEXT_BYTES
                                && dataset.getJavaType() == String.class
                        ? leaf(dataset.getData()).text()
                        : Optional.empty());
    }
}

package org.holostim.controller.formats.internal;

import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.dataset.CompactDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.filter.DeflatePipelineFilter;
import io.jhdf.filter.FilterManager;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.EnumDataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import io.jhdf.object.datatype.Reference;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.zip.InflaterInputStream;
import org.holostim.controller.json.Json;

/** The numbers of an HDF5 dataset, or one field of its records. It is read a block at a time, so it may be larger than the heap. */
final class Hdf5Numbers implements Numbers {
    private static final int MAX_NUMBERS = 1_000_000_000;
    private static final int MAX_BLOCK_MEGABYTES = 64;
    private static final int MAX_BLOCKS = 500_000;
    private static final int PLAIN_BLOCK_NUMBERS = 1 << 16;

    /** The size of the chunk that is being unpacked, with room for a checksum. */
    private static final ScopedValue<Integer> CHUNK_BYTES = ScopedValue.newInstance();

    private interface Element {
        double at(ByteBuffer bytes, int offset);
    }

    private final DatasetBase dataset;
    private final CountedChannel channel;
    private final int[] sides;
    private final Element element;
    private final ByteOrder order;
    private final int fieldOffset;

    private Hdf5Numbers(
            DatasetBase dataset, CountedChannel channel, Element element, ByteOrder order, int fieldOffset) {
        this.dataset = dataset;
        this.channel = channel;
        this.element = element;
        this.order = order;
        this.fieldOffset = fieldOffset;
        sides = dataset.getDimensions();
    }

    /** The library's own filter unpacks without end. */
    static void limitInflation() {
        FilterManager.addFilter(new DeflatePipelineFilter() {
            @Override
            public byte[] decode(byte[] packed, int[] settings) {
                int most = CHUNK_BYTES.orElse(MAX_BLOCK_MEGABYTES << 20);
                try (var in = new InflaterInputStream(new ByteArrayInputStream(packed))) {
                    byte[] bytes = new byte[most];
                    int count = in.readNBytes(bytes, 0, most);
                    if (in.read() >= 0) {
                        throw new Decoding.Refused("has a chunk that unpacks to more than its stated size");
                    }
                    return Arrays.copyOf(bytes, count);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }
        });
    }

    /** Empty for a type that is no number. h5py saves true and false as an enumeration, and a reference is an address. */
    static Optional<Numbers> of(DatasetBase dataset, DataType type, int fieldOffset, CountedChannel channel) {
        return Hdf5.decoded(channel, () -> {
            int bytes = type.getSize();
            if (Arrays.stream(dataset.getDimensionsAsLong()).anyMatch(side -> side < 0 || side > Integer.MAX_VALUE)
                    || !List.of(1, 2, 4, 8).contains(bytes)) {
                return Optional.empty();
            }
            Objects.checkFromIndexSize(fieldOffset, bytes, dataset.getDataType().getSize());
            return Optional.ofNullable(
                    switch (type instanceof EnumDataType named ? named.getBaseType() : type) {
                        case FixedPoint whole ->
                            new Hdf5Numbers(
                                    dataset,
                                    channel,
                                    whole(bytes, whole.isSigned()),
                                    whole.getByteOrder(),
                                    fieldOffset);
                        case FloatingPoint real
                        when bytes > 1 ->
                            new Hdf5Numbers(dataset, channel, real(bytes), real.getByteOrder(), fieldOffset);
                        case Reference _ ->
                            new Hdf5Numbers(
                                    dataset, channel, whole(bytes, false), ByteOrder.LITTLE_ENDIAN, fieldOffset);
                        default -> null;
                    });
        });
    }

    private static Element whole(int bytes, boolean signed) {
        return switch (bytes) {
            case 1 -> (from, at) -> signed ? from.get(at) : Byte.toUnsignedInt(from.get(at));
            case 2 -> (from, at) -> signed ? from.getShort(at) : Short.toUnsignedInt(from.getShort(at));
            case 4 -> (from, at) -> (double) (signed ? from.getInt(at) : Integer.toUnsignedLong(from.getInt(at)));
            default -> (from, at) -> (double) from.getLong(at);
        };
    }

    private static Element real(int bytes) {
        return switch (bytes) {
            case 2 -> (from, at) -> Float.float16ToFloat(from.getShort(at));
            case 4 -> (from, at) -> from.getFloat(at);
            default -> ByteBuffer::getDouble;
        };
    }

    @Override
    public List<Integer> shape() {
        return Arrays.stream(sides).boxed().toList();
    }

    @Override
    public void forEachNonZero(Visitor visitor) {
        if (size() > MAX_NUMBERS) {
            throw new Decoding.Refused(
                    "has an array of " + Json.plain(size()) + " numbers, and the limit is " + MAX_NUMBERS);
        }
        if (size() == 0 || Hdf5.decoded(channel, dataset::isEmpty)) {
            return;
        }
        int[] block = Hdf5.decoded(channel, this::block);
        int[] blocks = IntStream.range(0, sides.length)
                .map(axis -> Math.ceilDiv(sides[axis], block[axis]))
                .toArray();
        double blockBytes = product(block) * dataset.getDataType().getSize();
        if (blockBytes > MAX_BLOCK_MEGABYTES << 20
                || product(blocks) > MAX_BLOCKS
                || product(blocks) * blockBytes > 16.0 * MAX_NUMBERS) {
            throw new Decoding.Refused("has an array whose chunks are past the limits of " + MAX_BLOCK_MEGABYTES
                    + " MB each and " + MAX_BLOCKS + " in all");
        }
        int[] turn = new int[sides.length];
        do {
            int[] start = IntStream.range(0, sides.length)
                    .map(axis -> turn[axis] * block[axis])
                    .toArray();
            int[] shape = IntStream.range(0, sides.length)
                    .map(axis -> Math.min(block[axis], sides[axis] - start[axis]))
                    .toArray();
            visit(
                    Hdf5.decoded(
                            channel,
                            () -> ScopedValue.where(CHUNK_BYTES, (int) blockBytes + 8)
                                    .call(() -> bytes(start, shape))),
                    start,
                    shape,
                    visitor);
        } while (Numbers.advance(turn, blocks));
    }

    private static double product(int[] factors) {
        return Arrays.stream(factors).asDoubleStream().reduce(1, (a, b) -> a * b);
    }

    /** A chunk, or else a run of neighbouring numbers. */
    private int[] block() throws IOException {
        int[] block = sides.clone();
        if (dataset instanceof ChunkedDataset chunked) {
            block = chunked.getChunkDimensions();
            if (block.length != sides.length || Arrays.stream(block).anyMatch(side -> side < 1)) {
                throw new IOException("a chunk has no size");
            }
        } else if (!(dataset instanceof CompactDataset)) {
            if (size() * dataset.getDataType().getSize() > (double) channel.size()) {
                throw new IOException("an array is larger than the file");
            }
            for (int axis = sides.length - 1, room = PLAIN_BLOCK_NUMBERS; axis >= 0; room /= block[axis--]) {
                block[axis] = Math.clamp(room, 1, sides[axis]);
            }
        }
        return block;
    }

    private ByteBuffer bytes(int[] start, int[] shape) {
        ByteBuffer bytes = dataset instanceof ChunkedDataset || !Arrays.equals(shape, sides)
                ? dataset.getSliceDataBuffer(Arrays.stream(start).asLongStream().toArray(), shape)
                : dataset.getDataBuffer();
        return bytes.slice(
                        bytes.position(),
                        ((int) product(shape)) * dataset.getDataType().getSize())
                .order(order);
    }

    private void visit(ByteBuffer bytes, int[] start, int[] shape, Visitor visitor) {
        int stride = dataset.getDataType().getSize();
        int[] index = new int[shape.length];
        for (int at = fieldOffset; at < bytes.limit(); at += stride) {
            double value = element.at(bytes, at);
            if (value != 0) {
                for (int axis = shape.length - 1, rest = at / stride; axis >= 0; rest /= shape[axis--]) {
                    index[axis] = start[axis] + rest % shape[axis];
                }
                visitor.accept(index, value);
            }
        }
    }
}

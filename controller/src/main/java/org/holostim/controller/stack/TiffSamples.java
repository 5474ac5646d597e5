package org.holostim.controller.stack;

import com.twelvemonkeys.imageio.metadata.tiff.TIFF;
import com.twelvemonkeys.io.enc.DecoderStream;
import com.twelvemonkeys.io.enc.PackBitsDecoder;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.zip.InflaterInputStream;
import org.holostim.controller.formats.internal.Decoding;

/**
 * Reads a page's strips or tiles where Java's image readers cannot: 64-bit and half-precision numbers, Zstandard, and
 * samples that are no colours. Libraries do the unpacking.
 */
final class TiffSamples {
    /** Of a strip, or of one row of tiles. */
    private static final int MAX_BAND_MEGABYTES = 144;

    private static final int UNPACKED = 1;
    private static final int SIGNED = 2;
    private static final int FLOAT = 3;
    private static final int WHOLE_DIFFERENCES = 2;
    private static final int BYTE_DIFFERENCES = 3;
    private static final Set<Integer> ZSTANDARD = Set.of(50_000, 34_926);

    /** Receives the samples of a row's pixels in turn, in an array that is used again. */
    interface Rows {
        void accept(int row, double[] samples);
    }

    private final byte[] file;
    private final TiffPage page;
    private final int bits;
    private final int format;
    private final int predictor;
    private final int compression;

    /** A strip counts as a tile that is as wide as the page. */
    private final boolean tiled;

    private final int tileWidth;
    private final int tileHeight;

    /** Samples of one pixel that lie together. */
    private final int together;

    private final double[] offsets;
    private final double[] lengths;

    TiffSamples(byte[] file, TiffPage page) {
        this.file = file;
        this.page = page;
        bits = page.bits();
        format = page.whole(TIFF.TAG_SAMPLE_FORMAT, 1);
        predictor = page.whole(TIFF.TAG_PREDICTOR, 1);
        compression = page.whole(TIFF.TAG_COMPRESSION, UNPACKED);
        tiled = page.whole(TIFF.TAG_TILE_WIDTH, 0) > 0;
        tileWidth = tiled ? page.whole(TIFF.TAG_TILE_WIDTH, 0) : page.width();
        tileHeight = tiled
                ? page.whole(TIFF.TAG_TILE_HEIGTH, 0)
                : Math.min(page.height(), page.whole(TIFF.TAG_ROWS_PER_STRIP, page.height()));
        together = page.isPlanar() ? 1 : page.samples();
        offsets = page.numbers(tiled ? TIFF.TAG_TILE_OFFSETS : TIFF.TAG_STRIP_OFFSETS);
        lengths = page.numbers(tiled ? TIFF.TAG_TILE_BYTE_COUNTS : TIFF.TAG_STRIP_BYTE_COUNTS);
        if (!(format == FLOAT ? List.of(16, 32, 64) : List.of(1, 8, 16, 32, 64)).contains(bits)
                || format < 1
                || format > FLOAT
                || predictor < 1
                || predictor > BYTE_DIFFERENCES
                || tileHeight < 1) {
            throw new Decoding.Refused("has samples of " + bits + " bits in a layout that is not read here");
        }
    }

    static boolean isNeededFor(TiffPage page) {
        return page.bits() == 64
                || (page.bits() == 16 && page.whole(TIFF.TAG_SAMPLE_FORMAT, 1) == FLOAT)
                || page.whole(TIFF.TAG_PREDICTOR, 1) == BYTE_DIFFERENCES
                || ZSTANDARD.contains(page.whole(TIFF.TAG_COMPRESSION, UNPACKED));
    }

    /** Reads {@code count} of each pixel's samples, from {@code first}. */
    void forEachRow(int first, int count, Rows rows) {
        int across = Math.ceilDiv(page.width(), tileWidth);
        int down = Math.ceilDiv(page.height(), tileHeight);
        int layers = page.isPlanar() ? count : 1;
        if ((double) across * tileWidth * tileHeight * together * layers * bits / 8 > MAX_BAND_MEGABYTES << 20) {
            throw new Decoding.Refused(
                    "has strips or tiles that unpack to more than the limit of " + MAX_BAND_MEGABYTES + " MB");
        }
        int rowBytes = (int) Math.ceilDiv((long) tileWidth * together * bits, 8);
        double[] samples = new double[page.width() * count];
        for (int band = 0; band < down; band++) {
            int bandRows = Math.min(tileHeight, page.height() - band * tileHeight);
            ByteBuffer[] tiles = new ByteBuffer[layers * across];
            for (int n = 0; n < tiles.length; n++) {
                int index = ((page.isPlanar() ? first + n / across : 0) * down + band) * across + n % across;
                tiles[n] = ImageStack.decoded(() -> tile(index, rowBytes, bandRows));
            }
            for (int row = 0; row < bandRows; row++) {
                for (int n = 0; n < samples.length; n++) {
                    int column = n / count;
                    ByteBuffer tile = tiles[(page.isPlanar() ? n % count * across : 0) + column / tileWidth];
                    int inRow = column % tileWidth * together + (page.isPlanar() ? 0 : first + n % count);
                    samples[n] = value(stored(tile, row * rowBytes, inRow));
                }
                rows.accept(band * tileHeight + row, samples);
            }
        }
    }

    private ByteBuffer tile(int index, int rowBytes, int rows) throws IOException {
        // A writer may leave an empty tile out.
        byte[] bytes = tiled && lengths[index] == 0
                ? new byte[rowBytes * rows]
                : unpacked((int) offsets[index], (int) lengths[index], rowBytes * rows, rowBytes * tileHeight);
        boolean bigEndian = file[0] == 'M' || predictor == BYTE_DIFFERENCES;
        ByteBuffer tile = ByteBuffer.wrap(bytes).order(bigEndian ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        for (int start = 0; start < rows * rowBytes; start += rowBytes) {
            if (predictor == WHOLE_DIFFERENCES) {
                sumWholes(tile, start);
            } else if (predictor == BYTE_DIFFERENCES) {
                sumBytes(bytes, start, rowBytes);
            }
        }
        return tile;
    }

    /** No more is unpacked than a tile can hold, whatever the packed bytes would give. */
    private byte[] unpacked(int offset, int length, int needed, int most) throws IOException {
        Objects.checkFromIndexSize(offset, length, file.length);
        byte[] bytes = new byte[most];
        int count;
        if (ZSTANDARD.contains(compression)) {
            count = new ZstdDecompressor().decompress(file, offset, length, bytes, 0, most);
        } else {
            try (InputStream in = unpacking(new ByteArrayInputStream(file, offset, length))) {
                count = in.readNBytes(bytes, 0, most);
                // Deflate checks its sum only at its end.
                in.read();
            }
        }
        if (count < needed) {
            throw new IOException("a strip ends early");
        }
        return bytes;
    }

    private InputStream unpacking(InputStream packed) {
        return switch (compression) {
            case UNPACKED -> packed;
            case 5 -> new TiffLzw(packed);
            case 8, 32_946 -> new InflaterInputStream(packed);
            case 32_773 -> new DecoderStream(packed, new PackBitsDecoder());
            default ->
                throw new Decoding.Refused(
                        "has TIFF's compression " + compression + ", which is not read here; save it with Deflate");
        };
    }

    private void sumWholes(ByteBuffer tile, int start) {
        for (int n = together; n < tileWidth * together; n++) {
            long sum = stored(tile, start, n) + stored(tile, start, n - together);
            switch (bits) {
                case 8 -> tile.put(start + n, (byte) sum);
                case 16 -> tile.putShort(start + 2 * n, (short) sum);
                case 32 -> tile.putInt(start + 4 * n, (int) sum);
                default -> tile.putLong(start + 8 * n, sum);
            }
        }
    }

    /** For floating-point numbers, a row holds all their highest bytes first, and each byte as a difference. */
    private void sumBytes(byte[] tile, int start, int rowBytes) {
        byte[] row = Arrays.copyOfRange(tile, start, start + rowBytes);
        int size = bits / 8;
        int numbers = rowBytes / size;
        for (int n = 0; n < rowBytes; n++) {
            row[n] = (byte) (row[n] + (n < together ? 0 : row[n - together]));
            tile[start + n % numbers * size + n / numbers] = row[n];
        }
    }

    /** With its sign extended. */
    private long stored(ByteBuffer tile, int start, int n) {
        return switch (bits) {
            case 1 -> (tile.get(start + n / 8) >> (7 - n % 8)) & 1;
            case 8 -> tile.get(start + n);
            case 16 -> tile.getShort(start + 2 * n);
            case 32 -> tile.getInt(start + 4 * n);
            default -> tile.getLong(start + 8 * n);
        };
    }

    private double value(long stored) {
        if (format == FLOAT) {
            return switch (bits) {
                case 16 -> Float.float16ToFloat((short) stored);
                case 32 -> Float.intBitsToFloat((int) stored);
                default -> Double.longBitsToDouble(stored);
            };
        }
        return (double) stored + (format != SIGNED && stored < 0 ? Math.scalb(1.0, bits) : 0);
    }
}

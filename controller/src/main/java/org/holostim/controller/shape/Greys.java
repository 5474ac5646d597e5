package org.holostim.controller.shape;

import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.IndexColorModel;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.CRC32;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.MemoryCacheImageInputStream;

/** A decoded PNG or BMP, row by row, in which the stored grey level stands for intensity. */
public final class Greys {
    public static final int MAX_PIXELS = 10_000_000;
    public static final int MAX_SIDE = 4200;

    private static final long SIGNATURE = 0x89504E470D0A1A0AL;
    private static final int LAST_CHUNK = 0x49454E44;
    private static final int CHUNK_FRAME_BYTES = 12;
    private static final int BMP_SIZE_END = 26;

    private final int width;
    private final int height;
    private final char[] levels;

    private Greys(BufferedImage image) {
        width = image.getWidth();
        height = image.getHeight();
        levels = new char[width * height];
        ColorModel colours = image.getColorModel();
        int bands = image.getRaster().getNumBands();
        // A BMP of 16 bits has more of them for green than for red.
        double[] white = Arrays.stream(image.getSampleModel().getSampleSize())
                .mapToDouble(bits -> (1L << bits) - 1)
                .toArray();
        int[] line = new int[width * bands];
        for (int row = 0; row < height; row++) {
            // Java's own conversion would apply a gamma to grey samples.
            image.getRaster().getPixels(0, row, width, 1, line);
            for (int column = 0, at = 0; column < width; column++, at += bands) {
                double level = colours instanceof IndexColorModel palette
                        ? luma(palette.getRed(line[at]), palette.getGreen(line[at]), palette.getBlue(line[at]))
                                * palette.getAlpha(line[at])
                                / (255 * 255)
                        : (bands < 3
                                        ? line[at] / white[0]
                                        : luma(line[at] / white[0], line[at + 1] / white[1], line[at + 2] / white[2]))
                                * (colours.hasAlpha() ? line[at + bands - 1] / white[bands - 1] : 1);
                levels[row * width + column] = (char) Math.round(level * Character.MAX_VALUE);
            }
        }
    }

    /** Returns how bright a colour is, on the scale of its parts. */
    public static double luma(double red, double green, double blue) {
        return 0.299 * red + 0.587 * green + 0.114 * blue;
    }

    /** Colours count by their luma, and what is transparent is dark. An IllegalArgumentException's message follows the picture's name. */
    public static Greys decode(byte[] png) {
        Greys greys = decodePng(png);
        for (char level : greys.levels) {
            if (level > 0) {
                return greys;
            }
        }
        throw new IllegalArgumentException("is black all over, so it asks for no light");
    }

    /** Does the same for one plane of a stack, which may be black, and may be a BMP. */
    public static Greys decodePlane(byte[] file) {
        if (!isBmp(file)) {
            return decodePng(file);
        }
        if (file.length < BMP_SIZE_END) {
            throw new IllegalArgumentException("is a BMP that was cut short");
        }
        ByteBuffer bytes = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN);
        // The oldest header has short sides, and the others have a negative height if the top row comes first.
        boolean oldest = bytes.getInt(14) == 12;
        requireSize(
                oldest ? bytes.getChar(18) : Math.abs((long) bytes.getInt(18)),
                oldest ? bytes.getChar(20) : Math.abs((long) bytes.getInt(22)));
        return read(file, "BMP");
    }

    public static boolean isBmp(byte[] file) {
        return file.length >= 2 && file[0] == 'B' && file[1] == 'M';
    }

    private static Greys decodePng(byte[] png) {
        requireWhole(png);
        ByteBuffer bytes = ByteBuffer.wrap(png);
        requireSize(Integer.toUnsignedLong(bytes.getInt(16)), Integer.toUnsignedLong(bytes.getInt(20)));
        return read(png, "PNG");
    }

    private static Greys read(byte[] file, String format) {
        ImageReader reader = ImageIO.getImageReadersByFormatName(format).next();
        try (var in = new MemoryCacheImageInputStream(new ByteArrayInputStream(file))) {
            reader.setInput(in, true, true);
            return new Greys(reader.read(0));
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            throw new IllegalArgumentException("is a damaged " + format, e);
        } finally {
            reader.dispose();
        }
    }

    /** ImageIO skips the checksums, and a flipped bit would move light. Throws as {@link #decode} does. */
    public static void requireWhole(byte[] png) {
        ByteBuffer bytes = ByteBuffer.wrap(png);
        if (png.length < 24 || bytes.getLong(0) != SIGNATURE) {
            throw new IllegalArgumentException(png.length == 0 ? "is empty" : "is not a PNG picture");
        }
        for (int at = Long.BYTES; ; at += bytes.getInt(at) + CHUNK_FRAME_BYTES) {
            if (png.length - at < CHUNK_FRAME_BYTES
                    || Integer.toUnsignedLong(bytes.getInt(at)) > png.length - at - CHUNK_FRAME_BYTES) {
                throw new IllegalArgumentException("is a PNG that was cut short");
            }
            var crc = new CRC32();
            crc.update(png, at + 4, bytes.getInt(at) + 4);
            if ((int) crc.getValue() != bytes.getInt(at + 8 + bytes.getInt(at))) {
                throw new IllegalArgumentException("is a damaged PNG: a checksum fails");
            }
            if (bytes.getInt(at + 4) == LAST_CHUNK) {
                break;
            }
        }
    }

    /** Throws as {@link #decode} does. */
    public static void requireSize(long width, long height) {
        if (Math.max(width, height) > MAX_SIDE || width * height > MAX_PIXELS) {
            throw new IllegalArgumentException("has " + width + " x " + height + " pixels, and the limits are "
                    + MAX_SIDE + " a side and " + MAX_PIXELS + " in all");
        }
    }

    public int width() {
        return width;
    }

    public int height() {
        return height;
    }

    /** From 0 to 65535. */
    public int at(int column, int row) {
        return levels[row * width + column];
    }

    public float[] intensities() {
        float[] values = new float[levels.length];
        for (int i = 0; i < values.length; i++) {
            values[i] = levels[i];
        }
        return values;
    }
}

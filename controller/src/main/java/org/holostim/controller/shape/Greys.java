package org.holostim.controller.shape;

import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.IndexColorModel;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.MemoryCacheImageInputStream;

/** A decoded PNG, row by row, in which the stored grey level stands for intensity. */
public final class Greys {
    public static final int MAX_PIXELS = 10_000_000;
    public static final int MAX_SIDE = 4200;

    private static final long SIGNATURE = 0x89504E470D0A1A0AL;
    private static final int LAST_CHUNK = 0x49454E44;
    private static final int CHUNK_FRAME_BYTES = 12;

    private final int width;
    private final int height;
    private final char[] levels;

    private Greys(BufferedImage image) {
        width = image.getWidth();
        height = image.getHeight();
        levels = new char[width * height];
        ColorModel colours = image.getColorModel();
        int bands = image.getRaster().getNumBands();
        double white = (1 << image.getSampleModel().getSampleSize(0)) - 1;
        int[] line = new int[width * bands];
        for (int row = 0; row < height; row++) {
            // Java's own conversion would apply a gamma to grey samples.
            image.getRaster().getPixels(0, row, width, 1, line);
            for (int column = 0, at = 0; column < width; column++, at += bands) {
                double level = colours instanceof IndexColorModel palette
                        ? luma(palette.getRed(line[at]), palette.getGreen(line[at]), palette.getBlue(line[at]))
                                * palette.getAlpha(line[at])
                                / (255 * 255)
                        : (bands < 3 ? line[at] : luma(line[at], line[at + 1], line[at + 2]))
                                / white
                                * (colours.hasAlpha() ? line[at + bands - 1] / white : 1);
                levels[row * width + column] = (char) Math.round(level * Character.MAX_VALUE);
            }
        }
    }

    private static double luma(int red, int green, int blue) {
        return 0.299 * red + 0.587 * green + 0.114 * blue;
    }

    /** Colours count by their luma, and what is transparent is dark. An IllegalArgumentException's message follows the picture's name. */
    public static Greys decode(byte[] png) {
        requireWhole(png);
        requireSize(ByteBuffer.wrap(png));
        ImageReader reader = ImageIO.getImageReadersByFormatName("png").next();
        Greys greys;
        try (var in = new MemoryCacheImageInputStream(new ByteArrayInputStream(png))) {
            reader.setInput(in, true, true);
            greys = new Greys(reader.read(0));
        } catch (IOException | RuntimeException e) {
            throw new IllegalArgumentException("is a damaged PNG", e);
        } finally {
            reader.dispose();
        }
        for (char level : greys.levels) {
            if (level > 0) {
                return greys;
            }
        }
        throw new IllegalArgumentException("is black all over, so it asks for no light");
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

    private static void requireSize(ByteBuffer bytes) {
        long width = Integer.toUnsignedLong(bytes.getInt(16));
        long height = Integer.toUnsignedLong(bytes.getInt(20));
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

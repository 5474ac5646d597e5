package org.holostim.controller.stack;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.twelvemonkeys.imageio.plugins.tiff.TIFFImageMetadata;
import com.twelvemonkeys.imageio.plugins.tiff.TIFFImageReaderSpi;
import com.twelvemonkeys.imageio.stream.ByteArrayImageInputStream;
import java.awt.image.BufferedImage;
import java.awt.image.DataBuffer;
import java.awt.image.Raster;
import java.io.IOException;
import java.util.Iterator;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import org.holostim.controller.shape.Greys;

/** A TIFF or a PNG. A pixel's value is what is stored: its grey, its index in a palette, or its colour as 0xRRGGBB. */
public final class ImageStack implements Stack {
    public static final int MAX_MEGABYTES = 256;

    private static final Pattern TIFF = Pattern.compile("II[*+]\0|MM\0[*+]");
    private static final Pattern OTHER_SIDES =
            Pattern.compile("(?m)^channels=(?!1$)\\d+|^frames=(?!1$)\\d+|Size[CT]=\"(?!1\")\\d+\"");
    private static final Pattern IMAGES = Pattern.compile("(?m)^images=(\\d{1,9})$");
    private static final int MAX_PLANES = 10_000;
    private static final int TIFF_PHOTOMETRIC = 262;
    private static final int TIFF_DESCRIPTION = 270;

    /** Carries one of our own refusals through {@link #decoded}. */
    private static final class Refused extends IllegalArgumentException {
        Refused(String message) {
            super(message);
        }
    }

    private ImageReader reader;
    private final int width;
    private final int height;
    private final int planes;

    /** Whether the decoder turns white for 0 into black for 0, which has to be undone to get what is stored. */
    private final boolean inverted;

    public static boolean isImage(String start) {
        return TIFF.matcher(start).lookingAt() || start.startsWith("\u0089PNG");
    }

    private ImageStack(byte[] file, boolean png) throws IOException {
        reader = png
                ? ImageIO.getImageReadersByFormatName("png").next()
                : new TIFFImageReaderSpi().createReaderInstance(null);
        reader.setInput(new ByteArrayImageInputStream(file), false, png);
        width = reader.getWidth(0);
        height = reader.getHeight(0);
        planes = png ? 1 : reader.getNumImages(true);
        Stack.objection(width, height, planes).ifPresent(why -> {
            throw new Refused(why);
        });
        if (planes > MAX_PLANES) {
            throw new Refused("has more than the limit of " + MAX_PLANES + " planes");
        }
        for (int plane = 0; plane < planes; plane++) {
            if (reader.getWidth(plane) != width || reader.getHeight(plane) != height) {
                throw new Refused("has pages of different sizes");
            }
            if (reader.getRawImageType(plane).getNumBands() > 4
                    || (long) reader.getTileWidth(plane) * reader.getTileHeight(plane) > MAX_PLANE_PIXELS) {
                throw new Refused("has more channels or larger tiles than a mask can have");
            }
        }
        inverted = !png && tag(TIFF_PHOTOMETRIC).equals("0");
        if (!png) {
            requireOneVolume(tag(TIFF_DESCRIPTION));
        }
        // This decoder would clip floating-point samples to 1, and the JDK's does not.
        if (!png && reader.getRawImageType(0).getSampleModel().getDataType() >= DataBuffer.TYPE_FLOAT) {
            for (Iterator<ImageReader> all = ImageIO.getImageReadersByFormatName("tiff");
                    !reader.getClass().getModule().isNamed(); ) {
                reader = all.next();
            }
            reader.setInput(new ByteArrayImageInputStream(file));
        }
    }

    private String tag(int number) throws IOException {
        return Optional.ofNullable(((TIFFImageMetadata) reader.getImageMetadata(0)).getTIFFField(number))
                .map(entry -> String.valueOf(entry.getValue()))
                .orElse("");
    }

    /** ImageJ and OME say in a text what the pages are. */
    private void requireOneVolume(String description) {
        Matcher other = OTHER_SIDES.matcher(description);
        // Tools mislabel a plain stack's one further side, so only two of them are a problem.
        if (other.find() && (other.find() || description.matches("(?s).*(\\nslices=|SizeZ=\")(?!1\\D).*"))) {
            throw new Refused("has channels or times beside its depth; save one channel at one time");
        }
        Matcher images = IMAGES.matcher(description);
        if (images.find() && Integer.parseInt(images.group(1)) != planes) {
            throw new Refused(
                    "should have " + images.group(1) + " planes, and has " + planes + "; it may have been cut short");
        }
    }

    public static ImageStack open(byte[] file) {
        String start = new String(file, 0, Math.min(file.length, 8), ISO_8859_1);
        if (!isImage(start)) {
            throw new IllegalArgumentException("is not a TIFF or PNG picture");
        }
        boolean png = !TIFF.matcher(start).lookingAt();
        if (png) {
            Greys.requireWhole(file);
        }
        return decoded(() -> new ImageStack(file, png));
    }

    /** A decoder may throw anything at a damaged file. */
    private static <T> T decoded(Callable<T> work) {
        try {
            return work.call();
        } catch (Refused e) {
            throw e;
        } catch (Exception | OutOfMemoryError | StackOverflowError e) {
            throw new IllegalArgumentException(
                    "is damaged, cut short, or packed in a way that is not read here ("
                            + Objects.requireNonNullElse(
                                    e.getMessage(), e.getClass().getSimpleName()) + ")",
                    e);
        }
    }

    @Override
    public int width() {
        return width;
    }

    @Override
    public int height() {
        return height;
    }

    @Override
    public int planes() {
        return planes;
    }

    @Override
    public void forEachRow(Rows rows) {
        double[] values = new double[width];
        for (int plane = 0; plane < planes; plane++) {
            int page = plane;
            BufferedImage image = decoded(() -> reader.read(page));
            Raster raster = image.getRaster();
            int bands = raster.getNumBands();
            double[] samples = new double[width * bands];
            int bits = raster.getSampleModel().getSampleSize(0);
            boolean unsignedInts = raster.getTransferType() == DataBuffer.TYPE_INT && bands == 1;
            for (int row = 0; row < height; row++) {
                raster.getPixels(0, row, width, 1, samples);
                for (int column = 0, at = 0; column < width; column++, at += bands) {
                    double value = bands < 3 || (samples[at] == samples[at + 1] && samples[at] == samples[at + 2])
                            ? samples[at]
                            : 65_536 * samples[at] + 256 * samples[at + 1] + samples[at + 2];
                    value = unsignedInts && value < 0 ? value + 0x1p32 : value;
                    values[column] = image.getColorModel().hasAlpha() && bands % 2 == 0 && samples[at + bands - 1] == 0
                            ? 0
                            : inverted ? Math.pow(2, bits) - 1 - value : value;
                }
                rows.accept(plane, row, values);
            }
        }
    }
}

package org.holostim.controller.stack;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.twelvemonkeys.imageio.metadata.tiff.TIFF;
import com.twelvemonkeys.imageio.plugins.tiff.TIFFImageReaderSpi;
import com.twelvemonkeys.imageio.stream.ByteArrayImageInputStream;
import java.awt.image.BufferedImage;
import java.awt.image.DataBuffer;
import java.awt.image.IndexColorModel;
import java.awt.image.Raster;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import org.holostim.controller.formats.internal.Decoding;
import org.holostim.controller.formats.internal.Decoding.Refused;
import org.holostim.controller.formats.internal.Hints;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Json;
import org.holostim.controller.shape.Greys;

/** A TIFF or a PNG. A pixel's value is what is stored: its grey, its index in a palette, or its colour as 0xRRGGBB. */
public final class ImageStack implements Stack {
    public static final int MAX_MEGABYTES = 256;

    private static final Pattern TIFF_START = Pattern.compile("II[*+]\0|MM\0[*+]");
    private static final int MAX_PLANES = 10_000;
    private static final int MAX_COLOUR_SAMPLES = 4;
    private static final int TIFF_SIGNED = 2;

    /** These are TIFF's codes for the two greys, RGB, a palette, and YCbCr, which the decoder turns into RGB. */
    private static final Set<Integer> COLOURS_OF_LIGHT = Set.of(0, 1, 2, 3, 6);

    /** Where a plane is stored. Without a sample, a pixel's samples together are its colour. */
    private record Plane(TiffPage page, OptionalInt sample) {
        boolean needsOwnReader() {
            return sample.isPresent() || TiffSamples.isNeededFor(page);
        }
    }

    private final byte[] file;
    private final int width;
    private final int height;

    /** A PNG has none. */
    private final List<Plane> tiffPlanes = new ArrayList<>();

    private ImageReader reader;
    private OptionalDouble pixelWidthUm = OptionalDouble.empty();
    private OptionalDouble pixelHeightUm = OptionalDouble.empty();
    private OptionalDouble zStepUm = OptionalDouble.empty();

    public static boolean isImage(String start) {
        return TIFF_START.matcher(start).lookingAt() || start.startsWith("\u0089PNG");
    }

    private ImageStack(byte[] png) throws IOException {
        file = png;
        reader = ImageIO.getImageReadersByFormatName("png").next();
        reader.setInput(new ByteArrayImageInputStream(png), false, true);
        width = reader.getWidth(0);
        height = reader.getHeight(0);
        requireWithinLimits(1);
    }

    /** Without hints, the caller has no flags to offer. */
    private ImageStack(byte[] tiff, Optional<Hints> hints, Consumer<String> notes) throws IOException {
        file = tiff;
        reader = new TIFFImageReaderSpi().createReaderInstance(null);
        reader.setInput(new ByteArrayImageInputStream(tiff));
        List<TiffPage> pages = TiffPage.all(tiff);
        width = pages.getFirst().width();
        height = pages.getFirst().height();
        if (pages.getFirst().samples() < 1) {
            throw new IOException("its pixels have no samples");
        }
        choosePlanes(pages, hints, notes);
        for (Plane plane : tiffPlanes) {
            if (plane.page().width() != width
                    || plane.page().height() != height
                    || plane.page().samples() != pages.getFirst().samples()) {
                throw new Refused("has pages of different sizes");
            }
            int index = plane.page().index();
            if ((plane.sample().isEmpty() && plane.page().samples() > MAX_COLOUR_SAMPLES)
                    || (!plane.needsOwnReader()
                            && (long) reader.getTileWidth(index) * reader.getTileHeight(index) > MAX_PLANE_PIXELS)) {
                throw new Refused("has more channels or larger tiles than a mask can have"
                        + (hints.isPresent() ? "; --channel N reads one" : ""));
            }
        }
        // This decoder would clip floating-point samples to 1, and the JDK's does not.
        if (!tiffPlanes.getFirst().needsOwnReader()
                && reader.getRawImageType(0).getSampleModel().getDataType() >= DataBuffer.TYPE_FLOAT) {
            for (Iterator<ImageReader> all = ImageIO.getImageReadersByFormatName("tiff");
                    !reader.getClass().getModule().isNamed(); ) {
                reader = all.next();
            }
            reader.setInput(new ByteArrayImageInputStream(tiff));
        }
    }

    private void choosePlanes(List<TiffPage> pages, Optional<Hints> offered, Consumer<String> notes) {
        Hints hints = offered.orElse(Hints.NONE);
        int samples = pages.getFirst().samples();
        var layout = new Hyperstack(pages.getFirst(), pages.size(), hints.axes());
        boolean channelIsSample = !layout.samplesArePlanes()
                && hints.channel().orElse(Integer.MAX_VALUE) <= samples
                && samples > 1
                && layout.axes().stream().noneMatch(axis -> axis.name() == 'c');
        Volume volume = Volume.choose(
                        layout.axes(), channelIsSample ? OptionalInt.empty() : hints.channel(), hints.frame(), notes)
                .orElseThrow(() -> new Refused("has channels or times beside its depth, with the sides "
                        + layout.sides() + "; " + (offered.isPresent() ? advice(layout, hints) + ", or " : "")
                        + "save one channel at one time"));
        requireWithinLimits(volume.planes());
        if (pages.getFirst().isPlanar()
                && hints.axes().isEmpty()
                && hints.channel().isEmpty()) {
            notes.accept(
                    layout.samplesArePlanes()
                            ? "stores its planes as if they were colours, as tifffile does; if they are channels, pass --axes cyx and --channel N"
                            : "is read as one picture in colour; if its " + samples
                                    + " samples are planes, pass --axes zyx");
        }
        for (int plane = 0; plane < volume.planes(); plane++) {
            int turn = volume.turn(plane);
            OptionalInt sample =
                    channelIsSample ? OptionalInt.of(hints.channel().getAsInt() - 1) : OptionalInt.empty();
            tiffPlanes.add(new Plane(
                    pages.get(layout.page(turn)), layout.samplesArePlanes() ? OptionalInt.of(turn % samples) : sample));
        }
        pixelWidthUm = layout.pixelWidthUm();
        pixelHeightUm = layout.pixelHeightUm();
        zStepUm = volume.isDepth() ? layout.zStepUm() : OptionalDouble.empty();
    }

    private static String advice(Hyperstack layout, Hints hints) {
        return layout.axes().stream()
                .map(axis -> switch (axis.name()) {
                    case 'c' -> hints.channel().isPresent() ? "" : "--channel from 1 to " + axis.length();
                    case 't' -> hints.frame().isPresent() ? "" : "--frame from 1 to " + axis.length();
                    case 'z' -> "";
                    default -> "--axes, such as zcyx, with --channel or --frame";
                })
                .filter(flag -> !flag.isEmpty())
                .distinct()
                .collect(Collectors.joining(" and ", "pass ", ""));
    }

    private void requireWithinLimits(int planes) {
        Stack.objection(width, height, planes).ifPresent(why -> {
            throw new Refused(why);
        });
        if (planes > MAX_PLANES) {
            throw new Refused("has more than the limit of " + MAX_PLANES + " planes");
        }
    }

    public static ImageStack open(byte[] file) {
        return open(file, Optional.empty(), _ -> {});
    }

    /** Of a hyperstack, it reads the channel and the frame that the hints name. {@code notes} hears of what it assumes. */
    public static ImageStack open(byte[] file, Hints hints, Consumer<String> notes) {
        return open(file, Optional.of(hints), notes);
    }

    /** Of a hyperstack, it reads the first channel at the first time. */
    public static ImageStack openFirstVolume(byte[] file) {
        return open(
                file,
                Hints.of(new Fields(Json.object().put("channel", 1).put("frame", 1), ""), OptionalDouble.empty()),
                _ -> {});
    }

    private static ImageStack open(byte[] file, Optional<Hints> hints, Consumer<String> notes) {
        String start = new String(file, 0, Math.min(file.length, 8), ISO_8859_1);
        if (!isImage(start)) {
            throw new IllegalArgumentException("is not a TIFF or PNG picture");
        }
        if (TIFF_START.matcher(start).lookingAt()) {
            return decoded(() -> new ImageStack(file, hints, notes));
        }
        if (hints.filter(some -> some.channel().orElse(1) > 1).isPresent()) {
            throw new IllegalArgumentException("is a PNG, whose colours are read together; --channel is for a TIFF");
        }
        Greys.requireWhole(file);
        return decoded(() -> new ImageStack(file));
    }

    static <T> T decoded(Callable<T> work) {
        return Decoding.guarded("is damaged, cut short, or packed in a way that is not read here", work);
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
        return Math.max(1, tiffPlanes.size());
    }

    /** As the file states it, if it does. */
    public OptionalDouble pixelWidthUm() {
        return pixelWidthUm;
    }

    public OptionalDouble pixelHeightUm() {
        return pixelHeightUm;
    }

    public OptionalDouble zStepUm() {
        return zStepUm;
    }

    @Override
    public void forEachRow(Rows rows) {
        forEachRow(false, rows);
    }

    /** Gives colours by their brightness, in a palette too, where {@link #forEachRow} gives what tells them apart. */
    public void forEachRowAsLight(Rows rows) {
        for (Plane plane : tiffPlanes) {
            if (!COLOURS_OF_LIGHT.contains(decoded(() -> plane.page().whole(TIFF.TAG_PHOTOMETRIC_INTERPRETATION, 1)))) {
                throw new Refused("has colours for print, such as CMYK; save it as grey or RGB");
            }
        }
        forEachRow(true, rows);
    }

    private void forEachRow(boolean asLight, Rows rows) {
        if (tiffPlanes.isEmpty()) {
            readAsPicture(0, false, asLight, (row, values) -> rows.accept(0, row, values));
        }
        for (int n = 0; n < tiffPlanes.size(); n++) {
            int number = n;
            TiffPage page = tiffPlanes.get(n).page();
            TiffSamples.Rows numbered = (row, values) -> rows.accept(number, row, values);
            if (tiffPlanes.get(n).needsOwnReader()) {
                readAsNumbers(tiffPlanes.get(n), asLight, numbered);
            } else {
                readAsPicture(
                        page.index(),
                        decoded(() -> page.whole(TIFF.TAG_PHOTOMETRIC_INTERPRETATION, 1)) == 0,
                        asLight,
                        numbered);
            }
        }
    }

    private void readAsNumbers(Plane plane, boolean asLight, TiffSamples.Rows rows) {
        double[] values = new double[width];
        int bands = plane.sample().isPresent() ? 1 : plane.page().samples();
        decoded(() -> new TiffSamples(file, plane.page()))
                .forEachRow(plane.sample().orElse(0), bands, (row, samples) -> {
                    Arrays.setAll(values, column -> colour(samples, column * bands, bands, asLight));
                    rows.accept(row, values);
                });
    }

    /** The decoder turns white for 0 into black for 0, which has to be undone, if {@code inverted}, to get what is stored. */
    private void readAsPicture(int index, boolean inverted, boolean asLight, TiffSamples.Rows rows) {
        double[] values = new double[width];
        BufferedImage image = decoded(() -> reader.read(index));
        Raster raster = image.getRaster();
        if (raster.getWidth() != width || raster.getHeight() != height) {
            throw new Refused("is turned by its orientation tag; save it upright");
        }
        int bands = raster.getNumBands();
        double[] samples = new double[width * bands];
        int bits = raster.getSampleModel().getSampleSize(0);
        boolean unsignedInts = raster.getTransferType() == DataBuffer.TYPE_INT && bands == 1;
        // A label may lose its sign, but a negative brightness that did would outshine the whole picture.
        boolean signed = asLight
                && tiffPlanes.stream()
                        .limit(1)
                        .anyMatch(plane -> decoded(() -> plane.page().whole(TIFF.TAG_SAMPLE_FORMAT, 1)) == TIFF_SIGNED);
        double levels = Math.pow(2, bits);
        for (int row = 0; row < height; row++) {
            raster.getPixels(0, row, width, 1, samples);
            for (int column = 0, at = 0; column < width; column++, at += bands) {
                if (asLight && !inverted && image.getColorModel() instanceof IndexColorModel palette) {
                    int entry = (int) samples[at];
                    values[column] = Greys.luma(palette.getRed(entry), palette.getGreen(entry), palette.getBlue(entry));
                    continue;
                }
                double value = colour(samples, at, bands, asLight);
                value = unsignedInts && value < 0 ? value + 0x1p32 : value;
                value = signed && value >= levels / 2 ? value - levels : value;
                values[column] = image.getColorModel().hasAlpha() && bands % 2 == 0 && samples[at + bands - 1] == 0
                        ? 0
                        : inverted ? levels - 1 - value : value;
            }
            rows.accept(row, values);
        }
    }

    private static double colour(double[] samples, int at, int bands, boolean asLight) {
        if (asLight && bands >= 3) {
            return Greys.luma(samples[at], samples[at + 1], samples[at + 2]);
        }
        return bands < 3 || (samples[at] == samples[at + 1] && samples[at] == samples[at + 2])
                ? samples[at]
                : 65_536 * samples[at] + 256 * samples[at + 1] + samples[at + 2];
    }
}

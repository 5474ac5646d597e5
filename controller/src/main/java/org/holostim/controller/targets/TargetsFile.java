package org.holostim.controller.targets;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.awt.image.BufferedImage;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.holostim.controller.files.TextFile;
import org.holostim.controller.formats.internal.Numbers;
import org.holostim.controller.formats.internal.PickleNode;
import org.holostim.controller.formats.internal.Xml;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.internal.imaged.ImagedField;
import org.holostim.controller.json.Json;
import org.holostim.controller.numpy.Npy;
import org.holostim.controller.numpy.Value;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.sheet.Cells;
import org.holostim.controller.sheet.Sheet;
import org.holostim.controller.stack.ImageStack;
import org.holostim.controller.stack.Stack;
import org.holostim.drivers.rig.GalvoSpec;
import org.holostim.drivers.rig.Imaging;
import org.holostim.drivers.rig.Rig;

/** Reads targets from any file that has them, which it knows by its content and not by its name. */
public final class TargetsFile {
    private static final int MAX_MEGABYTES = 256;
    private static final int MAX_IMAGE_PX = 2048;

    /** A target, and its place in the file for a message. */
    public record Entry(Target target, Path file, String place) {
        public void require(Optional<Reach.Objection> none) {
            none.ifPresent(objection -> {
                throw new Problem(file + ", " + place + ": " + objection.field()
                        + (target.label().isEmpty() ? " " : " of " + Json.quoted(target.label()) + " ")
                        + objection.problem());
            });
        }
    }

    private TargetsFile() {}

    /** Throws a {@link Problem} that names whatever cannot be used, or says what to pass. {@code notes} hears of all that is left out. */
    public static List<Entry> read(Path given, Import settings, Consumer<String> notes) {
        return reading(given, settings, notes).entries();
    }

    private record Reading(Path file, Regions regions, Placement placement, List<Entry> entries) {}

    private static Reading reading(Path given, Import flags, Consumer<String> notes) {
        Path file = Suite2p.statFile(given);
        Import settings = flags.hints()
                .scaleFrom()
                .map(header -> flags.with(Optional.of(imaging(header, notes)), flags.hints()))
                .orElse(flags);
        Consumer<String> named = note -> notes.accept(file + " " + note);
        return blaming(file, () -> {
            Regions regions = Containers.read(file, settings, named)
                    .orElseGet(() -> regions(file, TextFile.bytes(file, MAX_MEGABYTES), settings, named));
            Regions.requireCount(regions.all().size());
            if (regions.all().isEmpty()) {
                throw new IllegalArgumentException("has no targets");
            }
            var placement = new Placement(regions, settings, named);
            List<Entry> entries = regions.all().stream()
                    .map(region -> entry(region, placement, file))
                    .toList();
            if (entries.stream().noneMatch(entry -> entry.target().isLit())) {
                throw new IllegalArgumentException("has no target with a power_mw above 0");
            }
            return new Reading(file, regions, placement, entries);
        });
    }

    /** The readers' messages follow a file's name. */
    static <T> T blaming(Path file, Supplier<T> work) {
        try {
            return work.get();
        } catch (IllegalArgumentException e) {
            throw new Problem(file + " " + e.getMessage(), e);
        } catch (OutOfMemoryError e) {
            // Several parts that are each within their limits may still be too much together.
            throw new Problem(file + " needs more memory than there is; save the cells alone", e);
        }
    }

    /** Tells of targets that share a soma, whose size the galvos' section gives, and of coordinates that look like millimetres. */
    public static void doubt(List<Entry> entries, Optional<GalvoSpec> galvos, Consumer<String> notes) {
        Doubts.tell(entries, galvos, note -> notes.accept(entries.getFirst().file() + " " + note));
    }

    /**
     * Reads as {@link #read} does, and gives {@code picture} the targets with the SLM's reach and the keep-out volumes.
     *
     * @param over a TIFF or PNG of the image, in place of the file's own mask or mean image
     */
    public static List<Entry> preview(
            Path given,
            Import settings,
            Rig rig,
            Optional<Path> over,
            Consumer<String> notes,
            Consumer<BufferedImage> picture) {
        Reading reading = reading(given, settings, notes);
        List<Target> targets = reading.entries().stream().map(Entry::target).toList();
        picture.accept(blaming(
                over.orElse(reading.file()),
                () -> Preview.draw(
                        targets, backdrop(reading, over), rig, note -> notes.accept(reading.file() + " " + note))));
        return reading.entries();
    }

    private static Optional<Preview.Backdrop> backdrop(Reading reading, Optional<Path> over) {
        return over.<Stack>map(image -> ImageStack.openFirstVolume(TextFile.bytes(image, ImageStack.MAX_MEGABYTES)))
                .or(reading.regions().image().backdrop())
                .map(stack -> new Preview.Backdrop(
                        stack,
                        blaming(
                                reading.file(),
                                () -> reading.placement()
                                        .outlineUm(new Import.Size(stack.width(), stack.height()), over.isPresent()))));
    }

    /** Reads the cells with their outlines, and the same image as {@link #preview} does. It is for holostim's own viewer. */
    public static ImagedField imaged(Path given, Import settings, Optional<Path> over, Consumer<String> notes) {
        Reading reading = reading(given, settings, notes);
        return new ImagedField(
                blaming(
                        reading.file(),
                        () -> reading.regions().all().stream()
                                .map(region -> new ImagedField.Cell(
                                        reading.placement().target(region).at(),
                                        reading.placement().outlineUm(region)))
                                .toList()),
                blaming(
                        over.orElse(reading.file()),
                        () -> backdrop(reading, over)
                                .map(image -> new ImagedField.Image(
                                        Projection.of(image.picture(), MAX_IMAGE_PX), image.outlineUm()))));
    }

    /** The scale and size that Prairie View's XML or a TIFF's header gives. Throws a {@link Problem}. */
    public static Imaging imaging(Path header, Consumer<String> notes) {
        return ImageHeader.read(header, notes);
    }

    private static Entry entry(Regions.Region region, Placement placement, Path file) {
        try {
            return new Entry(placement.target(region), file, region.place());
        } catch (IllegalArgumentException e) {
            throw new Problem(file + ", " + region.place() + ": " + e.getMessage(), e);
        }
    }

    private static Regions regions(Path file, byte[] bytes, Import settings, Consumer<String> notes) {
        String start = new String(bytes, 0, Math.min(bytes.length, 32), ISO_8859_1);
        if (start.startsWith(Npy.MAGIC)) {
            return ofNumpy(Npy.readPastHarmlessObjects(bytes), file, settings, notes);
        }
        if (ImageStack.isImage(start)) {
            return Masks.ofImage(bytes, settings, notes);
        }
        if (start.startsWith("Iout\0")) {
            return ImageJRois.one(bytes, String.valueOf(file.getFileName()), settings, notes);
        }
        if (start.startsWith("PK\3\4") || start.startsWith("PK\5\6")) {
            return Zips.read(bytes, file, settings, notes);
        }
        if (Containers.isOne(start)) {
            throw new IllegalArgumentException("is a MATLAB or HDF5 file, which cannot be read from a pipe");
        }
        OtherFormats.refuseByStart(start);
        if (start.contains("\0\0\0")) {
            OtherFormats.refuseByName(file);
        }
        if (bytes.length > Sheet.MAX_MEGABYTES << 20) {
            throw new IllegalArgumentException(
                    "is larger than the limit of " + Sheet.MAX_MEGABYTES + " MB for a table");
        }
        String text = TextFile.text(bytes, file, settings.encoding());
        OtherFormats.refuseByText(text);
        return Xml.isXml(text) ? MarkPoints.read(text, settings, notes) : Tables.ofText(text, file, settings, notes);
    }

    private static Regions ofNumpy(Value content, Path file, Import settings, Consumer<String> notes) {
        if (content.isPlain()) {
            String letters = settings.hints().axes();
            Numbers array = new PickleNode(content).numbers().orElseThrow();
            if (!BareArrays.isOfPoints(array.shape(), letters)) {
                return letters.isEmpty()
                        ? Masks.read(Stack.of(content.array()), settings, notes)
                        : BareArrays.pictures(array, letters, 0, settings, notes);
            }
            if (letters.isEmpty()) {
                throw new IllegalArgumentException(
                        "has rows of bare numbers, whose order and unit are not clear; pass --axes, such as yx, or save them as a table with headings");
            }
            return BareArrays.points(array, letters, 0, file, settings, notes);
        }
        List<Value> items = content.items();
        return items.size() == 1 && items.getFirst().get("masks").isPresent()
                ? Cellpose.read(items.getFirst(), settings, notes)
                : Suite2p.ofNumpy(new PickleNode(content).items(), file, settings, notes);
    }

    /** The plainest form, which reads back as the same targets. */
    public static String csv(List<Target> targets) {
        return targets.stream()
                .map(target -> DoubleStream.of(
                                        target.at().xUm(),
                                        target.at().yUm(),
                                        target.at().zUm(),
                                        target.powerMw())
                                .mapToObj(TargetsFile::number)
                                .collect(Collectors.joining(",", "", ","))
                        + Cells.text(target.label()) + "\n")
                .collect(Collectors.joining("", "x_um,y_um,z_um,power_mw,label\n", ""));
    }

    /** Ten digits drop what scaling adds in the last bits. */
    private static String number(double value) {
        return new BigDecimal(value)
                .round(new MathContext(10))
                .stripTrailingZeros()
                .toPlainString();
    }
}

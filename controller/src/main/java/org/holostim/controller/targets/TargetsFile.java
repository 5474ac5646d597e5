package org.holostim.controller.targets;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.holostim.controller.files.TextFile;
import org.holostim.controller.formats.internal.Numbers;
import org.holostim.controller.formats.internal.PickleNode;
import org.holostim.controller.formats.internal.Xml;
import org.holostim.controller.hologram.Reach;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Json;
import org.holostim.controller.numpy.Npy;
import org.holostim.controller.numpy.Value;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.sheet.Cells;
import org.holostim.controller.sheet.Sheet;
import org.holostim.controller.stack.ImageStack;
import org.holostim.controller.stack.Stack;
import org.holostim.drivers.rig.Imaging;

/** Reads targets from any file that has them, which it knows by its content and not by its name. */
public final class TargetsFile {
    private static final int MAX_MEGABYTES = 256;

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
    public static List<Entry> read(Path given, Import flags, Consumer<String> notes) {
        Path file = Suite2p.statFile(given);
        Import settings = flags.hints()
                .scaleFrom()
                .map(header -> flags.with(Optional.of(imaging(header, notes)), flags.hints()))
                .orElse(flags);
        Consumer<String> named = note -> notes.accept(file + " " + note);
        try {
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
            return entries;
        } catch (IllegalArgumentException e) {
            throw new Problem(file + " " + e.getMessage(), e);
        }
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

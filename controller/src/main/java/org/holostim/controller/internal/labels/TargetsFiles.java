package org.holostim.controller.internal.labels;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.BadField;
import org.holostim.controller.json.Fields;
import org.holostim.controller.problem.Problem;
import org.holostim.controller.targets.Import;
import org.holostim.controller.targets.TargetsFile;
import org.holostim.drivers.rig.Imaging;

/** Reads the targets file that a script or an experiment names, with its import keys beside {@code file}. */
public final class TargetsFiles {
    private TargetsFiles() {}

    /** The path counts from the folder of the file that names it. Throws a {@link BadField}, and leaves {@code labels} to the caller. */
    public static List<Target> read(Fields named, Path naming, Optional<Imaging> calibrated, Consumer<String> notes) {
        return with(named, naming, calibrated, (file, settings) -> {
            List<TargetsFile.Entry> entries = TargetsFile.read(file, settings, notes);
            TargetsFile.doubt(entries, Optional.empty(), notes);
            return entries.stream().map(TargetsFile.Entry::target).toList();
        });
    }

    /** Does the same with any reader of the file. */
    public static <T> T with(
            Fields named, Path naming, Optional<Imaging> calibrated, BiFunction<Path, Import, T> reader) {
        named.only(
                Stream.concat(Stream.of("file", "labels"), Import.KEYS.stream()).toList());
        Import settings = Import.of(named, calibrated).besideScript(naming);
        try {
            return reader.apply(naming.resolveSibling(named.text("file")), settings);
        } catch (Problem | InvalidPathException e) {
            // Here the flags are keys beside "file".
            throw new BadField(
                    named.pathOf("file"),
                    "cannot be used: "
                            + Pattern.compile("--(?!rig)([a-z-]+)")
                                    .matcher(String.valueOf(e.getMessage()))
                                    .replaceAll(flag -> flag.group(1).replace('-', '_')));
        }
    }
}

package org.holostim.controller.targets;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.holostim.controller.formats.internal.Hdf5;
import org.holostim.controller.formats.internal.Mat5;
import org.holostim.controller.formats.internal.Mat73;
import org.holostim.controller.formats.internal.Node;
import org.holostim.controller.problem.Problem;

/** MATLAB and HDF5 files. They hold films and traces too, so they may have any size, and only the parts with cells are read. */
final class Containers {
    private static final String HDF5 = "\u0089HDF\r\n\u001A\n";
    private static final Pattern MATLAB = Pattern.compile("MATLAB \\d\\.\\d MAT-");

    /** Where HDF5 starts after MATLAB's header. */
    private static final int USER_BLOCK_BYTES = 512;

    private Containers() {}

    static boolean isOne(String start) {
        return start.startsWith(HDF5) || MATLAB.matcher(start).lookingAt();
    }

    /** Empty for any other file. A pipe is left unread, since it could not be read again. */
    static Optional<Regions> read(Path file, Import given, Consumer<String> notes) {
        String start =
                Files.isRegularFile(file) ? new String(start(file, USER_BLOCK_BYTES + HDF5.length()), ISO_8859_1) : "";
        if (MATLAB.matcher(start).lookingAt()) {
            Function<Node, Regions> reader = root -> Matlab.read(root, file, given, notes);
            return Optional.of(
                    start.startsWith("MATLAB 7.3") || start.endsWith(HDF5)
                            ? Mat73.read(file, reader)
                            : Mat5.read(file, reader));
        }
        return start.startsWith(HDF5) || start.startsWith(HDF5, USER_BLOCK_BYTES)
                ? Optional.of(Hdf5.read(file, root -> ofHdf5(root, given, notes)))
                : Optional.empty();
    }

    /** A file's first bytes, or all of a shorter one. */
    static byte[] start(Path file, int bytes) {
        try (InputStream in = Files.newInputStream(file)) {
            return in.readNBytes(bytes);
        } catch (IOException e) {
            throw Problem.with("cannot read " + file, e);
        }
    }

    private static Regions ofHdf5(Hdf5 root, Import given, Consumer<String> notes) {
        if (Nwb.is(root)) {
            return Nwb.read(root, given, notes);
        }
        if (CaImAn.wrote(root)) {
            return CaImAn.read(root, given, notes);
        }
        throw OtherFormats.notRead(
                "HDF5 in a layout other than NWB's, CaImAn's or MATLAB's (it has " + Regions.some(root.names()) + ")",
                "save a mask as TIFF, or a table as CSV");
    }
}

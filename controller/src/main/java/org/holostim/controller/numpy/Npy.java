package org.holostim.controller.numpy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.holostim.controller.json.Json;

/** Reads a .npy file of version 1 to 3. Anything wrong is an IllegalArgumentException whose message follows the file's name. */
public final class Npy {
    public static final String MAGIC = "\u0093NUMPY";

    private static final int MAX_HEADER_BYTES = 10_000;
    private static final Pattern TYPE = Pattern.compile("'descr':\\s*'([^']*)'");
    private static final Pattern SHAPE = Pattern.compile("'shape':\\s*\\(([\\d\\sL,]{0,200})\\)");
    private static final Set<String> ARRAYS_ONLY = Set.of(
            Value.ARRAY,
            Value.SCALAR,
            Value.FROM_BUFFER,
            Value.ENCODE,
            "numpy.ndarray",
            "numpy.dtype",
            "__builtin__.bytes");

    /** No program that saves cells writes these. Safety does not rest on the list, since nothing at all is run. */
    private static final Pattern RUNS_PROGRAMS = Pattern.compile(
            "(os|posix|nt|subprocess|sys|socket|shutil|runpy|pty|importlib|webbrowser)\\.(?!stat_result$).*"
                    + "|(builtins|__builtin__)\\.(eval|exec|execfile|compile|open|__import__)");

    private Npy() {}

    /** Refuses a pickle that names anything but NumPy's arrays. It would be harmless here, but its owner should know. */
    public static Value read(byte[] file) {
        return read(file, name -> {
            if (!ARRAYS_ONLY.contains(name)) {
                throw new IllegalArgumentException("names " + Json.quoted(name)
                        + ", which Python would run, and which is no part of an array; nothing was run here");
            }
        });
    }

    /** Passes over paths, dates and any other objects, but refuses a pickle that Python would obey by running a program. */
    public static Value readPastHarmlessObjects(byte[] file) {
        return read(file, name -> {
            if (RUNS_PROGRAMS.matcher(name).matches()) {
                throw new IllegalArgumentException("names " + Json.quoted(name)
                        + ", which Python would run, and which has no place among data; nothing was run here");
            }
        });
    }

    /** For settings, which hold dates and paths too. Those stay unread. */
    public static Value readPastOtherObjects(byte[] file) {
        return read(file, _ -> {});
    }

    private static Value read(byte[] file, Consumer<String> names) {
        if (file.length < 12
                || !new String(file, 0, MAGIC.length(), ISO_8859_1).equals(MAGIC)
                || file[6] < 1
                || file[6] > 3) {
            throw new IllegalArgumentException("is not a NumPy file of version 1 to 3");
        }
        ByteBuffer in = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN).position(8);
        int length = file[6] == 1 ? Short.toUnsignedInt(in.getShort()) : in.getInt();
        if (length < 0 || length > Math.min(MAX_HEADER_BYTES, in.remaining())) {
            throw new IllegalArgumentException("has a damaged header");
        }
        String header = new String(file, in.position(), length, ISO_8859_1);
        in.position(in.position() + length);
        Matcher type = TYPE.matcher(header);
        Matcher shape = SHAPE.matcher(header);
        if (!type.find() || !shape.find()) {
            throw new IllegalArgumentException("has a header that is damaged, or for an array of records");
        }
        if (type.group(1).equals("|O")) {
            return new Value(Pickle.read(in, names));
        }
        List<Integer> sides = Pattern.compile("\\d+")
                .matcher(shape.group(1))
                .results()
                .map(side -> (int) Double.parseDouble(side.group()))
                .toList();
        return new Value(new NdArray(type.group(1), sides, header.matches("(?s).*'fortran_order':\\s*True.*"), in));
    }
}

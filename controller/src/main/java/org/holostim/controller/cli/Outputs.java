package org.holostim.controller.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.holostim.controller.problem.Problem;
import org.jspecify.annotations.Nullable;

/** Writes the files that commands are asked for. */
public final class Outputs {
    private Outputs() {}

    /** Makes its folder if need be, and never replaces the file that it was made from. */
    public static void write(Path file, byte[] content, @Nullable Path input) {
        if (input != null) {
            requireApart(file, input);
        }
        try {
            Path folder = file.toAbsolutePath().getParent();
            if (folder != null && !Files.isDirectory(folder)) {
                Files.createDirectories(folder);
            }
            Files.write(file, content);
        } catch (IOException e) {
            throw Problem.with("cannot write " + file, e);
        }
    }

    static boolean hasEnding(Path file, String ending) {
        return file.toString().toLowerCase(Locale.ROOT).endsWith(ending);
    }

    static void requireApart(Path file, Path input) {
        try {
            if (Files.exists(file) && Files.isSameFile(file, input)) {
                throw new Problem("the output would overwrite the input file, " + input);
            }
        } catch (IOException e) {
            throw Problem.with("cannot write " + file, e);
        }
    }
}

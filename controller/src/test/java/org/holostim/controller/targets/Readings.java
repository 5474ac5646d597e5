package org.holostim.controller.targets;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Json;
import org.holostim.controller.numpy.Npy;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.rig.Imaging;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.node.ObjectNode;

/** Reads a file with flags, which are written as in "um_per_px=2 origin=corner". The fixtures' image is 96 wide and 40 high. */
abstract class Readings {
    static final Path FIXTURES = Path.of("src/test/resources/targets");
    static final String OWN_PIXELS = "um_per_px=1 origin=corner";

    @TempDir
    Path folder;

    final List<String> notes = new ArrayList<>();
    Optional<Imaging> imaging = Optional.empty();

    Import settings(String flags) {
        ObjectNode given = Json.object();
        Pattern.compile("(\\w+)=(\\S+)")
                .matcher(flags)
                .results()
                .forEach(flag -> given.set(
                        flag.group(1),
                        Json.MAPPER.readTree(
                                flag.group(2).matches("[-\\d.]+|true|\\[.*]")
                                        ? flag.group(2)
                                        : '"' + flag.group(2) + '"')));
        return Import.of(new Fields(given, ""), imaging);
    }

    List<Target> targets(Path file, String flags) {
        notes.clear();
        return TargetsFile.read(file, settings(flags), notes::add).stream()
                .map(TargetsFile.Entry::target)
                .toList();
    }

    /** Such as "label: 1, 2, 0". */
    List<String> places(Path file, String flags) {
        return targets(file, flags).stream()
                .map(target -> target.label() + ": " + Json.plain(target.at().xUm()) + ", "
                        + Json.plain(target.at().yUm()) + ", "
                        + Json.plain(target.at().zUm()))
                .toList();
    }

    String refusal(Path file, String flags) {
        return Assertions.assertThrows(Problem.class, () -> targets(file, flags))
                .getMessage();
    }

    Path file(String name, byte[] content) throws IOException {
        return Files.write(folder.resolve(name), content);
    }

    /** Slashes part its lines. */
    Path table(String lines) throws IOException {
        return Files.writeString(folder.resolve("t.txt"), lines.replace('/', '\n'));
    }

    static byte[] zip(List<Map.Entry<String, byte[]>> entries) throws IOException {
        var bytes = new ByteArrayOutputStream();
        try (var zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, byte[]> entry : entries) {
                zip.putNextEntry(new ZipEntry(entry.getKey()));
                zip.write(entry.getValue());
            }
        }
        return bytes.toByteArray();
    }

    /** A NumPy file with this pickle in it, one byte for each character. */
    static byte[] npy(String pickle) {
        String header = "{'descr': '|O', 'fortran_order': False, 'shape': (1,), }\n";
        return (Npy.MAGIC + "\1\0" + (char) header.length() + "\0" + header + pickle).getBytes(ISO_8859_1);
    }
}

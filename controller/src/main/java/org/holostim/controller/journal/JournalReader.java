package org.holostim.controller.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.holostim.controller.problem.Problem;
import org.tukaani.xz.XZIOException;
import tools.jackson.databind.JsonNode;

/** Reads journals. A torn last line is passed over; any other damage is a {@link Problem} that names file and line. */
public final class JournalReader {
    static final int FORMAT = 3;

    private static final Pattern FILE_NAME = Pattern.compile("journal-(\\d{6,8})\\.jsonl(\\.xz)?");

    private final Consumer<Line> records;
    private final Consumer<String> notes;
    private String session = "";
    private long nextSeq;

    private JournalReader(Consumer<Line> records, Consumer<String> notes) {
        this.records = records;
        this.notes = notes;
    }

    /** Reads a folder's files in order, or one file. */
    public static void read(Path source, Consumer<Line> records, Consumer<String> notes) {
        read(parts(source), records, notes);
    }

    /** A folder's files in order, or one file. */
    public static List<Path> parts(Path source) {
        List<Path> files = Files.isDirectory(source) ? files(source) : List.of(source);
        if (files.isEmpty()) {
            throw new Problem(source + " has no journal files, which are named like " + fileName(1));
        }
        return files;
    }

    public static long bytes(Path source) {
        return parts(source).stream().mapToLong(Archive::contentBytes).sum();
    }

    /** The file that holds a position. */
    public static Path file(Path source, long position) {
        return Files.isDirectory(source) ? source.resolve(fileName(Line.fileNumber(position))) : source;
    }

    /** Reads a record again. */
    public static JsonNode record(Path source, long position) {
        Path file = file(source, position);
        return recordAt(file, Line.offset(position))
                .orElseThrow(() -> new Problem(file + " has changed or gone since it was opened"));
    }

    static void read(List<Path> files, Consumer<Line> records, Consumer<String> notes) {
        var reader = new JournalReader(records, notes);
        for (Path file : files) {
            try (var lines = new LineSplitter(file, 0)) {
                reader.readFile(file, lines);
            } catch (EOFException | XZIOException e) {
                throw new Problem(file + " is damaged: its compressed data is wrong or cut short", e);
            } catch (IOException e) {
                throw Problem.with("cannot read " + file, e);
            }
        }
    }

    /** Whether this is a journal folder or file, rather than a script. */
    public static boolean isJournal(Path source) {
        if (Files.isDirectory(source) || number(source) > 0) {
            return true;
        }
        try (InputStream in = Archive.open(source, 0)) {
            return new String(in.readNBytes(16), UTF_8).contains("{\"seq\":");
        } catch (IOException e) {
            throw Problem.with("cannot read " + source, e);
        }
    }

    static List<Path> files(Path folder) {
        try (Stream<Path> all = Files.list(folder)) {
            // A crash may have left a file beside its archive.
            return List.copyOf(all.filter(file -> number(file) > 0)
                    .collect(Collectors.toMap(
                            JournalReader::number,
                            file -> file,
                            (one, other) -> Archive.isArchive(one) ? other : one,
                            TreeMap::new))
                    .values());
        } catch (IOException e) {
            throw Problem.with("cannot read " + folder, e);
        }
    }

    static String fileName(int number) {
        return String.format(Locale.ROOT, "journal-%06d.jsonl", number);
    }

    /** 0 for any other file. */
    static int number(Path file) {
        Matcher name = FILE_NAME.matcher(String.valueOf(file.getFileName()));
        return name.matches() ? Integer.parseInt(name.group(1)) : 0;
    }

    /** Empty if there is no sound record there. */
    static Optional<JsonNode> recordAt(Path file, long offset) {
        try (var lines = new LineSplitter(file, offset)) {
            return lines.next().map(bytes -> Line.decode(bytes, 0).json());
        } catch (IOException | IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    private void readFile(Path file, LineSplitter lines) throws IOException {
        int fileNumber = number(file);
        boolean first = true;
        int lineNumber = 0;
        for (Optional<byte[]> bytes = lines.next(); bytes.isPresent(); bytes = lines.next()) {
            lineNumber++;
            if (bytes.get().length == 0) {
                continue;
            }
            Line line;
            try {
                line = Line.decode(bytes.get(), Line.position(fileNumber, lines.offset()));
                follow(line, first);
            } catch (IllegalArgumentException e) {
                if (lines.wasTerminated() || !couldBeTorn(bytes.get())) {
                    throw new Problem(file + ", line " + lineNumber + " is damaged: " + e.getMessage(), e);
                }
                notes.accept(file.getFileName() + ", line " + lineNumber + " is torn, as by a crash, and was left out");
                return;
            }
            first = false;
            records.accept(line);
        }
    }

    /** A crash leaves the start of one record, or zeros where the disk had not caught up. */
    private static boolean couldBeTorn(byte[] line) {
        return (line[0] == '{' || line[0] == 0)
                && new String(line, StandardCharsets.ISO_8859_1).indexOf("{\"seq\":", 1) < 0;
    }

    private void follow(Line line, boolean first) {
        if (first != (line.kind() == Kind.HEADER)) {
            throw new IllegalArgumentException("a file has one header, on its first line");
        }
        if (first) {
            JsonNode header = line.json();
            if (header.path("format").asInt(0) < 1 || header.path("format").asInt(0) > FORMAT) {
                throw new Problem("the journal has format " + header.path("format")
                        + ", and this version of holostim reads formats 1 to " + FORMAT);
            }
            if (!header.path("session").asString("").equals(session)) {
                session = header.path("session").asString("");
                nextSeq = line.seq();
            }
        }
        if (line.seq() != nextSeq) {
            throw new IllegalArgumentException("record " + nextSeq + " should be here, not record " + line.seq());
        }
        nextSeq++;
    }

    /** Hears of the steps that a journal's sessions played, in order. */
    public interface Stimuli {
        /** Takes the first header of each session, and its time on that session's clock. */
        default void session(JsonNode header, long nanos) {}

        /** The outcome is empty if a crash came between it and the plan. A step that stayed dark is left out. */
        void stimulus(String session, JsonNode plan, JsonNode outcome);

        default void reply(Line line) {}
    }

    public static void stimuli(Path source, Stimuli listener, Consumer<String> notes) {
        var pairing = new Pairing(listener);
        read(source, pairing::take, notes);
        pairing.endSession();
    }
}

package org.holostim.controller.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.holostim.controller.json.BadField;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Json;
import org.holostim.controller.problem.Problem;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.dataformat.toml.TomlMapper;

/** A rig file as text: read as people type it, searched for a key's line, and written as a template. */
public final class RigText {
    private static final int MAX_MEGABYTES = 8;
    private static final TomlMapper TOML = new TomlMapper();
    private static final Set<String> CHOICES = Set.of(
            "driver", "defocus", "abi", "falling_ramp", "method", "engine", "on_missed_trigger", "origin", "units");
    private static final Pattern TABLE = Pattern.compile("\\s*\\[+\\s*[\"']?([\\w-]+)[\"']?\\s*\\]+\\s*(#.*)?");
    private static final Pattern FIELD = Pattern.compile("([\\w-]+)(?:\\[(\\d{1,6})\\])?(?:\\.([\\w-]+))?");

    /** Not 1,000, which may be a thousand. */
    private static final Pattern DECIMAL_COMMA = Pattern.compile(
            "(?m)^(\\h*[\\w.]+\\h*=\\h*)(?![+-]?[1-9]\\d{0,2},\\d{3}(?!\\d))([+-]?\\d+),(\\d+(?:[eE][+-]?\\d+)?\\h*(?:#.*)?)$");

    private static final Pattern CAPITAL_FLAG = Pattern.compile("(?m)(=\\h*)(True|TRUE|False|FALSE)(?=\\h*(#.*)?$)");

    private RigText() {}

    static String reference() {
        try (InputStream in = requireNonNull(RigText.class.getResourceAsStream("reference-rig.toml"))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Its limits are comments, so that a rig with a real device has to have them chosen. */
    public static String template(String name, String calibrationFolder) {
        return reference()
                .replaceFirst(
                        "# The reference rig.*",
                        "# A holostim rig. Any key that you delete takes the simulated reference rig's value.")
                .replace("defocus = \"paraxial\"", "defocus = \"exact\"   ")
                .replace("name = \"sim\"", "name = \"" + name + "\"")
                .replace("folder = \"\" ", "folder = \"" + calibrationFolder + "\" ")
                .replaceAll("(?m)^(?=(" + String.join("|", RigFile.OWN_LIMITS) + ") =)", "# ");
    }

    /** Gives some of a template's keys, named like slm.pitch_um, other values, and keeps their comments in line. */
    public static String with(String template, Map<String, Double> values) {
        String text = template;
        for (Map.Entry<String, Double> value : values.entrySet()) {
            List<String> path = List.of(value.getKey().split("\\.", -1));
            Matcher line = Pattern.compile("(?ms)^\\[" + path.getFirst() + "].*?^(" + path.getLast() + " = \\S+ *)(#?)")
                    .matcher(text);
            if (!line.find()) {
                throw new IllegalStateException("the template lacks " + value.getKey());
            }
            String stated = path.getLast() + " = " + Json.plain(value.getValue());
            text = text.substring(0, line.start(1))
                    + (line.group(2).isEmpty()
                            ? stated
                            : stated + " ".repeat(Math.max(1, line.group(1).length() - stated.length())))
                    + text.substring(line.end(1));
        }
        return text;
    }

    /** Keys and choices come out in lower case. Throws a JacksonException, or a {@link BadField} for a key that is there twice. */
    static JsonNode parse(String toml) {
        JsonNode tree;
        try {
            tree = TOML.readTree(toml);
        } catch (JacksonException e) {
            String mended =
                    DECIMAL_COMMA.matcher(TextFile.withPlainPunctuation(toml)).replaceAll("$1$2.$3");
            tree = TOML.readTree(
                    CAPITAL_FLAG.matcher(mended).replaceAll(flag -> flag.group().toLowerCase(Locale.ROOT)));
        }
        return Json.inLowerCase(tree, CHOICES);
    }

    /** Reads another TOML file as a rig file is read. What {@code reader} throws becomes a {@link Problem} with the key's line. */
    public static <T> T read(Path file, Function<Fields, T> reader) {
        String toml = TextFile.read(file, MAX_MEGABYTES);
        return located(toml, file.toString(), () -> reader.apply(new Fields(parse(toml), "")));
    }

    static <T> T located(String toml, String source, Supplier<T> work) {
        try {
            return work.get();
        } catch (JacksonException e) {
            throw new Problem(source + " is not valid TOML: " + Json.describe(e), e);
        } catch (IllegalArgumentException e) {
            OptionalInt line = lineOf(String.valueOf(e.getMessage()), toml);
            throw new Problem(
                    source + (line.isPresent() ? ", line " + line.getAsInt() : "") + ": " + e.getMessage(), e);
        }
    }

    /** The line, from 1, of the key that a message begins with, such as limits.total_power_mw or keep_out[1].name. */
    static OptionalInt lineOf(String message, String toml) {
        Matcher field = FIELD.matcher(message);
        if (!field.lookingAt()) {
            return OptionalInt.empty();
        }
        String section = field.group(1);
        Pattern key = word(Objects.requireNonNullElse(field.group(3), section));
        int skipped = field.group(2) == null ? 0 : Integer.parseInt(field.group(2));
        List<String> lines = toml.lines().toList();
        String table = "";
        int tables = 0;
        int sectionLine = 0;
        for (int n = 0; n < lines.size(); n++) {
            String line = lines.get(n).replaceFirst("#.*", "");
            Matcher header = TABLE.matcher(line);
            if (header.matches()) {
                table = header.group(1).toLowerCase(Locale.ROOT);
                tables += table.equals(section) ? 1 : 0;
            }
            boolean inSection = table.isEmpty()
                    ? word(section).matcher(line).find()
                    : (table.equals(section) && tables == skipped + 1);
            sectionLine = inSection && sectionLine == 0 ? n + 1 : sectionLine;
            if (inSection && key.matcher(line).find()) {
                return OptionalInt.of(n + 1);
            }
        }
        return sectionLine == 0 ? OptionalInt.empty() : OptionalInt.of(sectionLine);
    }

    private static Pattern word(String name) {
        return Pattern.compile("(?i)(?<![\\w-])" + Pattern.quote(name) + "[\"']?\\s*[=.\\]]");
    }
}

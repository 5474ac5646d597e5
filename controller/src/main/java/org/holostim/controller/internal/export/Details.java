package org.holostim.controller.internal.export;

import java.nio.file.Path;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.holostim.controller.files.RigText;
import org.holostim.controller.json.Fields;
import tools.jackson.databind.JsonNode;

/**
 * What only the user knows of a session. Every key is NWB's own, and one that is left out is not written.
 *
 * @param start the time from which the file's times count, or empty for the start of the journal's first session
 * @param location in the brain, of the stimulation
 */
public record Details(
        String description,
        Optional<String> identifier,
        Optional<OffsetDateTime> start,
        Optional<String> location,
        Map<String, Object> general,
        Map<String, String> subject) {
    private static final List<String> TEXTS = List.of(
            "session_id",
            "experiment_description",
            "institution",
            "lab",
            "protocol",
            "surgery",
            "virus",
            "pharmacology",
            "notes");
    private static final List<String> LISTS = List.of("experimenter", "keywords");
    private static final List<String> SUBJECT =
            List.of("subject_id", "species", "sex", "age", "genotype", "strain", "weight", "description");

    /** The DANDI archive refuses a file without these. */
    private static final List<String> FOR_ARCHIVES = List.of("subject_id", "species", "sex", "age");

    private static final Pattern PERIOD = Pattern.compile("(P(?=.)([\\d.]+[YMWD])*(T([\\d.]+[HMS])+)?/?){1,2}");

    /** Throws a {@link Problem} with the line at fault. */
    public static Details read(Path file, Consumer<String> notes) {
        Details details = RigText.read(file, Details::of);
        List<String> missing = FOR_ARCHIVES.stream()
                .filter(key -> !details.subject.containsKey(key))
                .toList();
        if (!missing.isEmpty()) {
            notes.accept(file + " gives no " + String.join(", ", missing)
                    + " under [subject], which the DANDI archive would ask for");
        }
        return details;
    }

    private static Details of(Fields top) {
        top.only(Stream.of(
                        List.of("session_description", "identifier", "session_start_time", "location", "subject"),
                        TEXTS,
                        LISTS)
                .flatMap(List::stream)
                .toList());
        if (top.text("session_description").isBlank()) {
            throw top.wrong("session_description", "some words about the session");
        }
        Map<String, Object> general = new LinkedHashMap<>();
        TEXTS.stream().filter(top::has).forEach(key -> general.put(key, text(top, key)));
        LISTS.stream().filter(top::has).forEach(key -> general.put(key, texts(top, key)));
        return new Details(
                top.text("session_description"),
                optional(top, "identifier"),
                optional(top, "session_start_time").map(time -> time(top, time)),
                optional(top, "location"),
                general,
                top.has("subject") ? subject(top.object("subject").only(SUBJECT)) : Map.of());
    }

    private static Map<String, String> subject(Fields given) {
        if (given.has("sex") && !given.text("sex").matches("[MFUO]")) {
            throw given.wrong("sex", "M, F, U for unknown or O for other");
        }
        if (given.has("age") && !PERIOD.matcher(given.get("age").asString("")).matches()) {
            throw given.wrong("age", "a period in ISO 8601, such as \"P90D\" for 90 days");
        }
        return SUBJECT.stream().filter(given::has).collect(Collectors.toMap(key -> key, key -> text(given, key)));
    }

    /** Animals and sessions are often known by a number. */
    private static String text(Fields owner, String key) {
        return owner.get(key).isIntegralNumber() ? owner.get(key).asString() : owner.text(key);
    }

    private static Optional<String> optional(Fields owner, String key) {
        return Optional.of(key).filter(owner::has).map(_ -> text(owner, key));
    }

    private static List<String> texts(Fields owner, String key) {
        JsonNode given = owner.get(key);
        if (!given.isArray()) {
            return List.of(owner.text(key));
        }
        if (given.isEmpty() || !given.valueStream().allMatch(JsonNode::isString)) {
            throw owner.wrong(key, "text in quotes, or a list of such");
        }
        return given.valueStream().map(JsonNode::asString).toList();
    }

    private static OffsetDateTime time(Fields top, String text) {
        try {
            return OffsetDateTime.parse(text.strip().replace(' ', 'T'));
        } catch (DateTimeParseException _) {
            throw top.wrong("session_start_time", "a time with its zone, such as 2030-01-31T13:00:00+01:00");
        }
    }
}

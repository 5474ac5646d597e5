package org.holostim.twin.release;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * What a version offers, as facts about subjects such as types or commands. A later version keeps these promises if it
 * has every fact with all of its traits, and makes no new demand on a subject's users.
 */
final class Promises {
    /** The one trait that may be dropped and never gained: the user must supply this, as with an abstract method. */
    static final String DEMANDED = "demanded";

    private static final String INDENT = "  ";
    private static final String BEFORE_TRAITS = " | ";

    private final Map<String, Map<String, Set<String>>> subjects = new TreeMap<>();

    void add(String subject, String fact, Collection<String> traits) {
        subjects.computeIfAbsent(subject, _ -> new LinkedHashMap<>()).put(fact, new TreeSet<>(traits));
    }

    void add(String subject, String fact) {
        add(subject, fact, List.of());
    }

    Set<String> subjects() {
        return subjects.keySet();
    }

    /** One line for each promise that {@code later} breaks. */
    List<String> brokenBy(Promises later) {
        List<String> breaks = new ArrayList<>();
        subjects.forEach((subject, promised) -> {
            Map<String, Set<String>> offered = later.subjects.get(subject);
            if (offered == null) {
                breaks.add(subject + " is gone");
            } else {
                breaks(promised, offered).forEach(broken -> breaks.add(subject + ": " + broken));
            }
        });
        return breaks;
    }

    private static List<String> breaks(Map<String, Set<String>> promised, Map<String, Set<String>> offered) {
        List<String> breaks = new ArrayList<>();
        promised.forEach((fact, traits) -> {
            if (offered.containsKey(fact)) {
                traits.stream()
                        .filter(trait ->
                                !trait.equals(DEMANDED) && !offered.get(fact).contains(trait))
                        .forEach(trait -> breaks.add(fact + " is no longer " + trait));
            } else {
                breaks.add(fact + " is gone or changed");
            }
        });
        offered.forEach((fact, traits) -> {
            if (traits.contains(DEMANDED)
                    && !promised.getOrDefault(fact, Set.of()).contains(DEMANDED)) {
                breaks.add(fact + " is newly demanded");
            }
        });
        return breaks;
    }

    /** Each subject has a line, and its facts are indented below it. */
    List<String> lines() {
        List<String> lines = new ArrayList<>();
        subjects.forEach((subject, facts) -> {
            lines.add(subject);
            facts.forEach((fact, traits) ->
                    lines.add(INDENT + fact + (traits.isEmpty() ? "" : BEFORE_TRAITS + String.join(" ", traits))));
        });
        return lines;
    }

    static Promises parse(List<String> lines) {
        var promises = new Promises();
        String subject = "";
        for (String line : lines) {
            int end = line.lastIndexOf(BEFORE_TRAITS);
            if (!line.startsWith(INDENT)) {
                subject = line;
            } else if (end < 0) {
                promises.add(subject, line.substring(INDENT.length()));
            } else {
                String traits = line.substring(end + BEFORE_TRAITS.length());
                promises.add(subject, line.substring(INDENT.length(), end), List.of(traits.split(" ")));
            }
        }
        return promises;
    }
}

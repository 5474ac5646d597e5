package org.holostim.controller.targets;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.holostim.controller.formats.internal.Decoding;
import org.holostim.controller.json.Json;

/** Picks one of a file's parts, by --select where there are several. */
final class Choice {
    private Choice() {}

    /** A path may be given by its end. {@code kinds} is a plural, such as "worksheets with targets". */
    static String among(List<String> names, String kinds, Optional<String> select) {
        String wanted = select.orElse("").toLowerCase(Locale.ROOT);
        List<String> fitting = names.stream()
                .filter(name -> select.isEmpty() || name.equalsIgnoreCase(wanted))
                .toList();
        if (fitting.isEmpty()) {
            fitting = names.stream()
                    .filter(name -> name.toLowerCase(Locale.ROOT).endsWith("/" + wanted))
                    .toList();
        }
        if (fitting.size() == 1) {
            return fitting.getFirst();
        }
        if (names.isEmpty()) {
            throw new Decoding.Refused("has no " + kinds);
        }
        String all = Regions.some(
                names.stream().map(name -> Json.MAPPER.writeValueAsString(name)).toList());
        throw new Decoding.Refused(
                fitting.isEmpty()
                        ? "has no " + Json.quoted(select.orElse("")) + " among its " + kinds + ", which are " + all
                        : "has " + names.size() + " " + kinds + "; pass --select with one of " + all);
    }
}

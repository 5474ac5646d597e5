package org.holostim.controller.sheet;

import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Users' text in a CSV. */
public final class Cells {
    private static final String BEFORE_FORMULA = "(^|[;\\t\\r\\n])";
    private static final String SIGN = "[=+\\-@＝＋－＠]";

    private Cells() {}

    /**
     * A spreadsheet runs a cell that begins with one of these signs, quoted or not, so an apostrophe goes first. It also
     * goes after a semicolon, tab or line break, where a spreadsheet set to that separator would begin a new cell.
     */
    public static String text(String text) {
        String safe = text.replaceAll(BEFORE_FORMULA + "(?=[\\s\"]*" + SIGN + ")", "$1'");
        return safe.matches("[\\w .'-]*") ? safe : '"' + safe.replace("\"", "\"\"") + '"';
    }

    /** Takes that apostrophe away again. */
    public static String unguarded(String cell) {
        return cell.replaceAll(BEFORE_FORMULA + "'(?=[\\s\"']*" + SIGN + ")", "$1");
    }

    /** Returns one line of CSV. Text is guarded, and any other value is written as it is. */
    public static String row(Object... values) {
        return Stream.of(values)
                .map(value -> value instanceof String words ? text(words) : value.toString())
                .collect(Collectors.joining(",", "", "\n"));
    }
}

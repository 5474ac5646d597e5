package org.holostim.twin.report;

import java.util.Locale;

/** Text and numbers as they stand in the page. */
final class Html {
    private Html() {}

    /** Safe between tags and in a quoted attribute. A lone surrogate, which JSON allows and UTF-8 does not, is replaced. */
    static String text(String text) {
        var out = new StringBuilder();
        text.codePoints().forEach(c -> {
            switch (c) {
                case '&' -> out.append("&amp;");
                case '<' -> out.append("&lt;");
                case '>' -> out.append("&gt;");
                case '"' -> out.append("&quot;");
                case '\'' -> out.append("&#39;");
                default -> out.appendCodePoint(c == 0 || Character.getType(c) == Character.SURROGATE ? 0xFFFD : c);
            }
        });
        return out.toString();
    }

    /** Never "-0.00". */
    static String fixed(double value, int decimals) {
        return String.format(Locale.ROOT, "%." + decimals + "f", value).replaceFirst("^-(?=[0.]+$)", "");
    }

    /** The longest of 1, 2 or 5 times a power of ten that fits. */
    static double roundLength(double most) {
        double decade = Math.pow(10, Math.floor(Math.log10(most)));
        return decade * (most >= 5 * decade ? 5 : most >= 2 * decade ? 2 : 1);
    }

    static String count(long count, String one, String many) {
        return count + " " + (count == 1 ? one : many);
    }

    static String figure(String name, String value) {
        return "<div><dt>" + name + "</dt><dd>" + value + "</dd></div>";
    }
}

package org.holostim.twin.report;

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

    static String figure(String name, String value) {
        return "<div><dt>" + name + "</dt><dd>" + value + "</dd></div>";
    }
}

package org.holostim.controller.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.math.MathContext;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonReadFeature;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** The one JSON configuration, with the limits that any input must keep to. */
public final class Json {
    public static final int MAX_DEPTH = 16;
    public static final int MAX_TOKENS = 1_500_000;

    /** Reads NaN and Infinity, which Python writes, so that a refusal can name the field that holds one. */
    public static final JsonMapper MAPPER = JsonMapper.builder(JsonFactory.builder()
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxNestingDepth(MAX_DEPTH)
                            .maxTokenCount(MAX_TOKENS)
                            .build())
                    .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                    .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                    .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
                    .disable(JsonFactory.Feature.INTERN_PROPERTY_NAMES)
                    .build())
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .build();

    private static final int MAX_QUOTED_LENGTH = 60;

    private Json() {}

    public static ObjectNode object() {
        return MAPPER.createObjectNode();
    }

    /** Unlike toString, it escapes a lone surrogate, which would not survive the trip through UTF-8. */
    public static String text(JsonNode node) {
        return new String(MAPPER.writeValueAsBytes(node), UTF_8);
    }

    /** Six significant digits: enough for any figure, and short to read. */
    public static double rounded(double value) {
        return Double.isFinite(value)
                ? new BigDecimal(value).round(new MathContext(6)).doubleValue()
                : value;
    }

    /** A number as a person would write it in a message. */
    public static String plain(double value) {
        if (!(Math.abs(value) < 1e15) || (value != 0 && Math.abs(value) < 1e-9)) {
            return Double.toString(value);
        }
        return BigDecimal.valueOf(value == Math.rint(value) ? value : rounded(value))
                .stripTrailingZeros()
                .toPlainString();
    }

    /** A user's text, shortened and escaped so that it can stand in a one-line message. */
    public static String quoted(String text) {
        boolean cut = text.codePointCount(0, text.length()) > MAX_QUOTED_LENGTH;
        return MAPPER.writeValueAsString(
                cut ? text.substring(0, text.offsetByCodePoints(0, MAX_QUOTED_LENGTH)) + "…" : text);
    }

    /** A parser's complaint on one line, with its place and without the library's advice to programmers. */
    public static String describe(JacksonException e) {
        String what = String.valueOf(e.getOriginalMessage())
                .lines()
                .findFirst()
                .orElse("")
                .replaceAll(
                        "\\s*(\\(start marker|\\(for \\w+ starting|, from `|: enable `|\\(not recognized as one|\\(bound as|\\(`).*",
                        "");
        var at = e.getLocation();
        return at == null || at.getLineNr() < 1
                ? what
                : "line " + at.getLineNr() + ", column " + at.getColumnNr() + ": " + what;
    }
}

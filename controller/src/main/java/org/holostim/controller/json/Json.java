package org.holostim.controller.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.Set;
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

    /** For files that people type: one value after another, with comments and trailing commas. */
    public static final JsonMapper AS_TYPED = JsonMapper.builder(JsonFactory.builder()
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxNestingDepth(MAX_DEPTH + 1)
                            .build())
                    .enable(
                            JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS,
                            JsonReadFeature.ALLOW_JAVA_COMMENTS,
                            JsonReadFeature.ALLOW_YAML_COMMENTS,
                            JsonReadFeature.ALLOW_TRAILING_COMMA)
                    .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                    .build())
            .disable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .build();

    private static final int MAX_QUOTED_LENGTH = 60;

    private Json() {}

    public static ObjectNode object() {
        return MAPPER.createObjectNode();
    }

    /** A copy with its keys in lower case, and the text under these keys too. Throws a {@link BadField} if two keys become one. */
    public static JsonNode inLowerCase(JsonNode node, Set<String> choices) {
        if (node.isArray()) {
            return MAPPER.createArrayNode()
                    .addAll(node.valueStream()
                            .map(item -> inLowerCase(item, choices))
                            .toList());
        }
        if (!node.isObject()) {
            return node;
        }
        ObjectNode lowered = object();
        node.forEachEntry((name, value) -> {
            String key = name.strip().toLowerCase(Locale.ROOT);
            if (lowered.replace(
                            key,
                            choices.contains(key) && value.isString()
                                    ? MAPPER.stringNode(value.stringValue().toLowerCase(Locale.ROOT))
                                    : inLowerCase(value, choices))
                    != null) {
                throw new BadField(key, "is there twice, in different letter case");
            }
        });
        return lowered;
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

package org.holostim.controller.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.zip.CRC32C;
import org.holostim.controller.json.Json;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** One record as it lies in a file: {@code {"seq":…,"t_ns":…,"kind":"…",…,"crc":"…"}}. The body is parsed only on demand. */
public final class Line {
    private static final JsonMapper MAPPER = new JsonMapper();
    private static final ObjectReader PARTS = MAPPER.reader().without(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
    private static final Map<String, Kind> KINDS =
            Arrays.stream(Kind.values()).collect(Collectors.toMap(Kind::spelling, kind -> kind));
    private static final Pattern START =
            Pattern.compile("\\{\"seq\":(\\d{1,18}),\"t_ns\":(\\d{1,18}),\"kind\":\"([a-z]+)\"");
    private static final int START_BYTES = 96;
    private static final int CRC_BYTES = ",\"crc\":\"00000000\"}".length();

    /** Positions hold a file's number above these bits, and an offset in it below them. */
    private static final int OFFSET_BITS = 36;

    private final byte[] bytes;
    private final long position;
    private final long seq;
    private final long nanos;
    private final Kind kind;

    private Line(byte[] bytes, long position, long seq, long nanos, Kind kind) {
        this.bytes = bytes;
        this.position = position;
        this.seq = seq;
        this.nanos = nanos;
        this.kind = kind;
    }

    /** With its line feed. */
    static byte[] encode(long seq, long nanos, Kind kind, ObjectNode body) {
        byte[] json = MAPPER.writeValueAsBytes(Json.object()
                .put("seq", seq)
                .put("t_ns", nanos)
                .put("kind", kind.spelling())
                .setAll(body));
        int covered = json.length - 1;
        return ByteBuffer.allocate(covered + CRC_BYTES + 1)
                .put(json, 0, covered)
                .put(ending(json, covered))
                .put((byte) '\n')
                .array();
    }

    /** @throws IllegalArgumentException saying what is wrong with it */
    static Line decode(byte[] bytes, long position) {
        int covered = bytes.length - CRC_BYTES;
        if (covered < 0 || !Arrays.equals(ending(bytes, covered), 0, CRC_BYTES, bytes, covered, bytes.length)) {
            throw new IllegalArgumentException("its checksum is wrong or missing");
        }
        Matcher start =
                START.matcher(new String(bytes, 0, Math.min(covered, START_BYTES), StandardCharsets.ISO_8859_1));
        if (!start.lookingAt()) {
            throw new IllegalArgumentException("it does not begin with seq, t_ns and kind");
        }
        Kind kind = KINDS.get(start.group(3));
        if (kind == null) {
            throw new IllegalArgumentException("its kind, " + start.group(3) + ", is unknown to this version");
        }
        return new Line(bytes, position, Long.parseLong(start.group(1)), Long.parseLong(start.group(2)), kind);
    }

    private static byte[] ending(byte[] json, int covered) {
        var crc = new CRC32C();
        crc.update(json, 0, covered);
        return (",\"crc\":\"" + HexFormat.of().toHexDigits((int) crc.getValue()) + "\"}").getBytes(UTF_8);
    }

    static long position(int fileNumber, long offset) {
        return (long) fileNumber << OFFSET_BITS | offset;
    }

    static int fileNumber(long position) {
        return (int) (position >> OFFSET_BITS);
    }

    static long offset(long position) {
        return position & ((1L << OFFSET_BITS) - 1);
    }

    /** By which {@link JournalReader#record} finds it again. */
    public long position() {
        return position;
    }

    public long seq() {
        return seq;
    }

    public long nanos() {
        return nanos;
    }

    public Kind kind() {
        return kind;
    }

    JsonParser parser() {
        return MAPPER.createParser(bytes);
    }

    /** Its size in the file. */
    public int bytes() {
        return bytes.length + 1;
    }

    /** The fields before this one, which spares a reader of many records their long lists. */
    public JsonNode before(String field) {
        ObjectNode head = MAPPER.createObjectNode();
        try (JsonParser parser = parser()) {
            parser.nextToken();
            for (String name = parser.nextName(); name != null && !name.equals(field); name = parser.nextName()) {
                switch (parser.nextToken()) {
                    case VALUE_STRING -> head.put(name, parser.getString());
                    case VALUE_NUMBER_INT -> head.put(name, parser.getLongValue());
                    case VALUE_NUMBER_FLOAT -> head.put(name, parser.getDoubleValue());
                    default -> head.set(name, PARTS.readTree(parser));
                }
            }
        }
        return head;
    }

    /** Its bytes, one character each, to search in. */
    public String raw() {
        return new String(bytes, StandardCharsets.ISO_8859_1);
    }

    public JsonNode json() {
        return MAPPER.readTree(bytes);
    }
}

package org.holostim.controller.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalLong;
import org.holostim.controller.json.BadField;
import org.holostim.controller.json.Fields;
import org.holostim.controller.json.Ids;
import org.holostim.controller.json.Json;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.databind.JsonNode;

/**
 * One message on the command topic, read.
 *
 * @param digest of its content, whatever the spacing and order of fields; empty when it was not read that far
 */
public record Request(
        @Nullable String id,
        OptionalLong digest,
        Optional<Instant> expiresAt,
        Command command,
        Optional<String> owner) {
    /** Makes one from a client that does not name itself. */
    public Request(@Nullable String id, OptionalLong digest, Optional<Instant> expiresAt, Command command) {
        this(id, digest, expiresAt, command, Optional.empty());
    }

    public static final int MAX_BYTES = 8 << 20;

    private static final int ID_SEARCH_BYTES = 64 << 10;

    /** Never throws: what cannot be read becomes {@link Command.Invalid}. */
    public static Request parse(byte[] payload) {
        if (payload.length > MAX_BYTES) {
            return unread(peekId(payload), tooLarge(payload.length));
        }
        JsonNode tree;
        OptionalLong digest;
        try {
            tree = CommandTree.read(payload);
            // This reads every item, so none can fail to be read later.
            digest = OptionalLong.of(digest(tree));
        } catch (JacksonException e) {
            Code code = e instanceof StreamConstraintsException ? Code.TOO_LARGE : Code.MALFORMED;
            return unread(peekId(payload), new Reason(code, "the command cannot be read as JSON: " + Json.describe(e)));
        }
        String id = null;
        try {
            var fields = new Fields(tree, "");
            id = Ids.read(fields);
            return new Request(id, digest, expiry(fields), CommandReader.read(fields), owner(fields));
        } catch (BadField e) {
            var reason = new Reason(
                    Code.MALFORMED,
                    String.valueOf(e.getMessage()),
                    Json.object().put("field", e.field()));
            return new Request(id, digest, Optional.empty(), new Command.Invalid(reason));
        } catch (Refusal e) {
            return new Request(id, digest, Optional.empty(), new Command.Invalid(e.reason()));
        }
    }

    /** Throws a {@link BadField} for a misspelt key or word. Whatever else is wrong is for the controller to refuse. */
    public static void requireKnownWords(JsonNode command) {
        try {
            var _ = CommandReader.read(new Fields(command, ""));
        } catch (BadField e) {
            if (e.isMisspelt()) {
                throw e;
            }
        } catch (Refusal e) {
            // Too large, and so not read to its end.
        }
    }

    public static Request unread(@Nullable String id, Reason reason) {
        return new Request(id, OptionalLong.empty(), Optional.empty(), new Command.Invalid(reason));
    }

    public static Reason tooLarge(int bytes) {
        return new Reason(Code.TOO_LARGE, "the command has " + bytes + " bytes, and the limit is " + MAX_BYTES);
    }

    /** The id of a message that will not be read whole, if it comes early enough to find at once. */
    public static @Nullable String peekId(byte[] payload) {

        try (JsonParser parser = Json.MAPPER.createParser(payload, 0, Math.min(payload.length, ID_SEARCH_BYTES))) {
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                return null;
            }
            for (String name = parser.nextName(); name != null; name = parser.nextName()) {
                if (parser.nextToken() == JsonToken.VALUE_STRING && name.equals("id")) {
                    return parser.getString().length() <= Ids.MAX_LENGTH ? parser.getString() : null;
                }
                parser.skipChildren();
            }
            return null;
        } catch (JacksonException e) {
            return null;
        }
    }

    /**
     * Whether its reply is kept for a repeat of its id. Going dark must work however often it is asked for, and
     * heartbeats are harmless and many.
     */
    public boolean isRemembered() {
        return id != null && digest.isPresent() && !goesDark() && !(command instanceof Command.Heartbeat);
    }

    public boolean goesDark() {
        return command instanceof Command.Stop || command instanceof Command.Disarm;
    }

    private static Optional<String> owner(Fields fields) {
        Optional<String> owner = Optional.of("owner").filter(fields::isSet).map(fields::text);
        if (owner.filter(name -> name.isEmpty() || name.length() > Ids.MAX_LENGTH)
                .isPresent()) {
            throw fields.wrong("owner", "1 to " + Ids.MAX_LENGTH + " characters long");
        }
        return owner;
    }

    private static Optional<Instant> expiry(Fields fields) {
        try {
            return fields.isSet("expires_at")
                    ? Optional.of(
                            OffsetDateTime.parse(fields.text("expires_at")).toInstant())
                    : Optional.empty();
        } catch (DateTimeParseException e) {
            throw fields.wrong("expires_at", "an ISO 8601 time with its zone, such as 2030-01-31T12:00:00Z");
        }
    }

    /** The first 64 bits of a SHA-256. Journals store it, so it must never change. */
    public static long digest(JsonNode tree) {
        try {
            var canonical = new StringBuilder();
            write(tree, canonical);
            return ByteBuffer.wrap(MessageDigest.getInstance("SHA-256")
                            .digest(canonical.toString().getBytes(UTF_8)))
                    .getLong();
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java has SHA-256", e);
        }
    }

    private static void write(JsonNode node, StringBuilder out) {
        if (node.isObject()) {
            out.append('{');
            String[] names = node.propertyNames().toArray(new String[0]);
            Arrays.sort(names);
            for (String name : names) {
                write(node.get(name), out.append(name.length()).append(':').append(name));
            }
            out.append('}');
        } else if (node.isArray()) {
            out.append('[');
            node.forEach(element -> write(element, out));
            out.append(']');
        } else if (node.isNumber()) {
            out.append('#')
                    .append(Long.toHexString(
                            Double.doubleToLongBits(node.numberValue().doubleValue())))
                    .append(';');
        } else if (node.isString()) {
            out.append('"').append(node.stringValue().length()).append(':').append(node.stringValue());
        } else {
            out.append(node.isNull() ? 'n' : node.asBoolean() ? 't' : 'f');
        }
    }
}

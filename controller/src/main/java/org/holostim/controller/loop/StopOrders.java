package org.holostim.controller.loop;

import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Reason;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;

/** Finds an order to go dark in a message that has not been read yet, and that may turn out to be unreadable. */
final class StopOrders {
    private static final int EARLY_BYTES = 64 << 10;

    /** This is for text that is not JSON, such as a Python dictionary that was printed. */
    private static final Pattern LOOSE =
            Pattern.compile("(?i)(?<!\\w)type['\"]?\\s{0,99}[:=]\\s{0,99}['\"]?\\s{0,99}(stop|disarm)(?!\\w)");

    private StopOrders() {}

    /** It runs on the network's thread, so it looks through a long message only if one of the two words is in it. */
    static Optional<Reason> find(byte[] payload) {
        Optional<String> type = type(payload, Math.min(payload.length, EARLY_BYTES));
        if (type.isEmpty() && (mentions(payload, "stop") || mentions(payload, "disarm"))) {
            type = type(payload, payload.length)
                    .or(() -> LOOSE.matcher(new String(payload, StandardCharsets.ISO_8859_1))
                            .results()
                            .findFirst()
                            .map(found -> found.group(1)));
        }
        return switch (type.orElse("").strip().toLowerCase(Locale.ROOT)) {
            case "stop" -> Optional.of(new Reason(Code.STOPPED, "a client stopped the rig"));
            case "disarm" -> Optional.of(new Reason(Code.DISARMED, "a client disarmed the rig"));
            default -> Optional.empty();
        };
    }

    private static Optional<String> type(byte[] payload, int length) {
        try (JsonParser parser = Json.MAPPER.createParser(payload, 0, length)) {
            if (parser.nextToken() == JsonToken.START_OBJECT) {
                for (String name = parser.nextName(); name != null; name = parser.nextName()) {
                    if (parser.nextToken() == JsonToken.VALUE_STRING && name.equals("type")) {
                        return Optional.of(parser.getString());
                    }
                    parser.skipChildren();
                }
            }
            return Optional.empty();
        } catch (JacksonException e) {
            return Optional.empty();
        }
    }

    private static boolean mentions(byte[] payload, String word) {
        for (int at = 0; at + word.length() <= payload.length; at++) {
            int matched = 0;
            // Setting this bit turns an ASCII letter to lower case.
            while (matched < word.length() && (payload[at + matched] | 0x20) == word.charAt(matched)) {
                matched++;
            }
            if (matched == word.length()) {
                return true;
            }
        }
        return false;
    }
}

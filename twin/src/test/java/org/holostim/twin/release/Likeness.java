package org.holostim.twin.release;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import tools.jackson.databind.JsonNode;

/**
 * Holds today's JSON against the release's. Every released key must be there with its type and value, and new keys
 * are welcome.
 *
 * @param free keys that keep only their type, as do all keys within them
 * @param solved keys whose numbers come from a solve, and may differ as two good holograms do
 */
record Likeness(Set<String> free, Set<String> solved) {
    static final Likeness EXACT = new Likeness(Set.of(), Set.of());

    private static final double SOLVED_SHARE = 0.03;

    /** Figures are published to six digits, of which another processor may round the last differently. */
    private static final double ROUNDING_SHARE = 2e-5;

    private static final double NOTHING = 1e-9;

    List<String> differences(JsonNode released, JsonNode today) {
        List<String> found = new ArrayList<>();
        compare("", released, today, ROUNDING_SHARE, found);
        return found;
    }

    private void compare(String path, JsonNode released, JsonNode today, double share, List<String> found) {
        boolean pinned = Double.isFinite(share);
        if (released.getNodeType() != today.getNodeType() || (pinned && !agree(released, today, share))) {
            found.add(path + " was " + released + ", and is " + (today.isMissingNode() ? "gone" : today));
        } else if (released.isObject()) {
            released.properties()
                    .forEach(entry -> compare(
                            path + "/" + entry.getKey(),
                            entry.getValue(),
                            today.path(entry.getKey()),
                            Math.max(share, share(entry.getKey())),
                            found));
        } else if (released.isArray()) {
            for (int i = 0; i < Math.min(released.size(), today.size()); i++) {
                compare(path + "/" + i, released.get(i), today.get(i), share, found);
            }
        }
    }

    private double share(String key) {
        return free.contains(key) ? Double.POSITIVE_INFINITY : solved.contains(key) ? SOLVED_SHARE : ROUNDING_SHARE;
    }

    private static boolean agree(JsonNode released, JsonNode today, double share) {
        if (released.isNumber()) {
            return Math.abs(today.asDouble() - released.asDouble()) <= share * Math.abs(released.asDouble()) + NOTHING;
        }
        return released.isObject() || (released.isArray() ? released.size() == today.size() : released.equals(today));
    }
}

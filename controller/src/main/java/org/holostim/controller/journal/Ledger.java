package org.holostim.controller.journal;

import java.util.Arrays;
import java.util.Optional;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Request;

/**
 * Remembers where the replies to the last 100,000 ids, at least, lie in the journal. It takes fixed memory: two hash
 * tables, of which the older is emptied when the newer is full.
 */
public final class Ledger {
    public static final int REMEMBERED = 100_000;

    private static final int SLOTS = 1 << 17;
    private static final int WORDS = 3;

    /** What is known of an id. */
    public record Entry(long digest, long replyPosition) {}

    private long[] newer = new long[SLOTS * WORDS];
    private long[] older = new long[SLOTS * WORDS];
    private int newerCount;

    public void put(String id, Entry entry) {
        if (newerCount++ == REMEMBERED) {
            long[] emptied = older;
            Arrays.fill(emptied, 0);
            older = newer;
            newer = emptied;
            newerCount = 1;
        }
        long key = key(id);
        int at = slot(newer, key);
        newer[at] = key;
        newer[at + 1] = entry.digest();
        newer[at + 2] = entry.replyPosition();
    }

    public Optional<Entry> find(String id) {
        long key = key(id);
        return find(newer, key).or(() -> find(older, key));
    }

    private static Optional<Entry> find(long[] table, long key) {
        int at = slot(table, key);
        return table[at] == 0 ? Optional.empty() : Optional.of(new Entry(table[at + 1], table[at + 2]));
    }

    /** Never 0, which marks a free slot. */
    private static long key(String id) {
        return Request.digest(Json.MAPPER.getNodeFactory().stringNode(id)) | Long.MIN_VALUE;
    }

    private static int slot(long[] table, long key) {
        int slot = (int) key & (SLOTS - 1);
        while (table[slot * WORDS] != 0 && table[slot * WORDS] != key) {
            slot = (slot + 1) & (SLOTS - 1);
        }
        return slot * WORDS;
    }
}

package org.holostim.controller.journal;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Holds at least the last so many ids in fixed memory: two hash tables, of which the older is emptied when the newer is full. */
final class IdTable {
    private static final int WORDS = 3;

    private final int remembered;
    private final int slots;
    private long[] newer;
    private long[] older;
    private int newerCount;

    IdTable(int remembered) {
        this.remembered = remembered;
        slots = 2 * Integer.highestOneBit(remembered);
        newer = new long[slots * WORDS];
        older = new long[slots * WORDS];
    }

    /** A key must not be 0, which marks a free slot. An entry that is read a second time takes no second place. */
    void put(long key, Ledger.Entry entry) {
        if (find(key).equals(Optional.of(entry))) {
            return;
        }
        if (newerCount++ == remembered) {
            long[] emptied = older;
            Arrays.fill(emptied, 0);
            older = newer;
            newer = emptied;
            newerCount = 1;
        }
        put(newer, key, entry.digest(), entry.replyPosition());
    }

    private void put(long[] table, long key, long digest, long position) {
        int at = slot(table, key);
        table[at] = key;
        table[at + 1] = digest;
        table[at + 2] = position;
    }

    Optional<Ledger.Entry> find(long key) {
        return find(newer, key).or(() -> find(older, key));
    }

    private Optional<Ledger.Entry> find(long[] table, long key) {
        int at = slot(table, key);
        return table[at] == 0 ? Optional.empty() : Optional.of(new Ledger.Entry(table[at + 1], table[at + 2]));
    }

    private int slot(long[] table, long key) {
        int slot = (int) key & (slots - 1);
        while (table[slot * WORDS] != 0 && table[slot * WORDS] != key) {
            slot = (slot + 1) & (slots - 1);
        }
        return slot * WORDS;
    }

    /** Writes the entries of each table, and a key of 0 after them. */
    void write(DataOutputStream out) throws IOException {
        for (long[] table : List.of(older, newer)) {
            for (int at = 0; at < table.length; at += WORDS) {
                for (int word = 0; table[at] != 0 && word < WORDS; word++) {
                    out.writeLong(table[at + word]);
                }
            }
            out.writeLong(0);
        }
    }

    /** This one must be empty. */
    void read(DataInputStream in) throws IOException {
        for (long[] table : List.of(older, newer)) {
            newerCount = 0;
            for (long key = in.readLong(); key != 0; key = in.readLong()) {
                if (++newerCount > remembered) {
                    throw new IOException("it has too many ids");
                }
                put(table, key, in.readLong(), in.readLong());
            }
        }
    }
}

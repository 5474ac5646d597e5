package org.holostim.controller.journal;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Optional;
import org.holostim.controller.json.Json;
import org.holostim.controller.protocol.Request;

/** Remembers where the replies to the last 100,000 ids, at least, lie in the journal. It takes fixed memory. */
public final class Ledger {
    public static final int REMEMBERED = 100_000;

    /** Transforms come many times a second, so they have a table of their own and push no other id out. */
    private static final int REMEMBERED_MINOR = 12_000;

    /** What is known of an id. */
    public record Entry(long digest, long replyPosition) {}

    private final IdTable major = new IdTable(REMEMBERED);
    private final IdTable minor = new IdTable(REMEMBERED_MINOR);

    public void put(String id, Entry entry) {
        put(id, entry, false);
    }

    /** A minor id is that of a transform. */
    public void put(String id, Entry entry, boolean isMinor) {
        (isMinor ? minor : major).put(key(id), entry);
    }

    public Optional<Entry> find(String id) {
        long key = key(id);
        return major.find(key).or(() -> minor.find(key));
    }

    private static long key(String id) {
        return Request.digest(Json.MAPPER.getNodeFactory().stringNode(id)) | Long.MIN_VALUE;
    }

    void write(DataOutputStream out) throws IOException {
        major.write(out);
        minor.write(out);
    }

    static Ledger read(DataInputStream in) throws IOException {
        var ledger = new Ledger();
        ledger.major.read(in);
        ledger.minor.read(in);
        return ledger;
    }
}

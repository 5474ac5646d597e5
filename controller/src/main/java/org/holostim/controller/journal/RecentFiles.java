package org.holostim.controller.journal;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;

/** Chooses the files that a restart must read: those with ids that no checkpoint has, and those within the dose's window. */
final class RecentFiles {
    /** This holds the last 100,000 stimuli of 20 targets each, in a folder that has no checkpoint yet. */
    static final long MOST_BYTES = 1L << 30;

    /** Each file counts as at least this much, which bounds their number too. */
    private static final long LEAST_BYTES = 1 << 20;

    private static final int FIRST_WITH_WHOLE_STIMULI = 3;
    private static final Logger LOG = LoggerFactory.getLogger(RecentFiles.class);

    private RecentFiles() {}

    /** @param windowStart light from before this no longer counts */
    static List<Path> of(List<Path> files, Optional<Checkpoint> checkpoint, Instant windowStart) {
        long newestCount = -1;
        long bytes = 0;
        for (int i = files.size() - 1; i > 0; i--) {
            Path file = files.get(i);
            Optional<JsonNode> header = JournalReader.recordAt(file, 0).filter(record -> record.has("replies_before"));
            if (header.isPresent()) {
                long count = header.get().path("replies_before").asLong();
                newestCount = Math.max(newestCount, count);
                boolean saved = checkpoint
                        .filter(some -> JournalReader.number(file) <= some.fromFile())
                        .isPresent();
                if ((saved || newestCount - count >= Ledger.REMEMBERED)
                        && Records.time(header.get(), "time").isBefore(windowStart)) {
                    // In the older formats a plan may lie in the file before that of its outcome.
                    boolean whole = saved && header.get().path("format").asInt() >= FIRST_WITH_WHOLE_STIMULI;
                    return files.subList(whole ? i : i - 1, files.size());
                }
            }
            bytes += Math.max(LEAST_BYTES, Archive.contentBytes(file));
            if (bytes + Archive.contentBytes(files.get(i - 1)) > MOST_BYTES) {
                LOG.warn(
                        "A start reads at most {} MB of journal, so ids and light from before {} may be forgotten",
                        MOST_BYTES >> 20,
                        file.getFileName());
                return files.subList(i, files.size());
            }
        }
        return files;
    }
}

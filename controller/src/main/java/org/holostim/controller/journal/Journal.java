package org.holostim.controller.journal;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Where the controller writes its records. Only {@link #sync} may be called from a second thread. */
public interface Journal {
    /** The position of a record that was lost. */
    long NOWHERE = -1;

    /** Returns the record's position. It never throws: a record that cannot be written yet waits in memory. */
    long append(Kind kind, long nanos, ObjectNode body);

    /** The record at a position, or empty if its file has gone. */
    Optional<JsonNode> read(long position);

    /** Returns once all that was appended is on the disk, or has failed to get there. */
    void sync();

    /** Why records are not reaching the disk, if they are not. */
    Optional<String> failure();

    /** Makes the files for a command's scan beside the journal; empty if this journal is not on a disk. */
    Optional<ScanFiles> beginScan(long command, List<String> labels, int rows, double pointMs) throws IOException;

    /** The room on the journal's disk, and how much of it is kept for the journal's own records. */
    record Space(long freeBytes, long reserveBytes) {
        public long spareBytes() {
            return freeBytes - reserveBytes;
        }
    }

    /** The result is empty if this journal is not on a disk, or that does not say. */
    default Optional<Space> space() {
        return Optional.empty();
    }

    /** Tries again to write the records that wait. */
    void retry();
}

package org.holostim.controller.journal;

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

    /** Tries again to write the records that wait. */
    void retry();
}

package org.holostim.drivers.wiring;

import java.util.OptionalInt;

/** How frames reach the SLM. */
public sealed interface SlmLink {
    /** They stay in the process. */
    record Simulated() implements SlmLink {}

    /** The generations of Meadowlark's PCIe library, which share a file name and little else. */
    enum Abi {
        P1,
        P2,
        P3,
        P4
    }

    /**
     * A Meadowlark PCIe board, counted from 1.
     *
     * @param triggered whether each frame waits for a falling edge on the controller's input A
     * @param outputPulse whether the controller signals each flip
     * @param firstEdgeShows which stored frame the first edge of auto-increment shows, once the self-test has found that
     */
    record Pcie(
            String library,
            Abi abi,
            boolean checkExports,
            int board,
            int bitDepth,
            boolean triggered,
            boolean outputPulse,
            int timeoutMs,
            OptionalInt firstEdgeShows)
            implements SlmLink {
        /** Describes a panel whose memory is not used. */
        public Pcie(
                String library,
                Abi abi,
                boolean checkExports,
                int board,
                int bitDepth,
                boolean triggered,
                boolean outputPulse,
                int timeoutMs) {
            this(library, abi, checkExports, board, bitDepth, triggered, outputPulse, timeoutMs, OptionalInt.empty());
        }
    }

    /** A screen, by its name or its number from 1. */
    record Monitor(String screen) implements SlmLink {}
}

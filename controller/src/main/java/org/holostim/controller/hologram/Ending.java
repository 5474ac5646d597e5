package org.holostim.controller.hologram;

/** Why a solve stopped. */
public enum Ending {
    /** It reached its uniformity goal, or made all the iterations that were asked for. */
    COMPLETE,
    /** It ran out of time or was cancelled. */
    BUDGET,
    /** Uniformity stopped improving short of the goal. */
    STALLED
}

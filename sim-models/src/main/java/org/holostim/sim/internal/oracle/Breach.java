package org.holostim.sim.internal.oracle;

/** A way in which the light, or the controller's word about it, was not as promised. */
public enum Breach {
    TARGET_IN_KEEP_OUT,
    ZERO_ORDER_IN_KEEP_OUT,
    REPLICA_IN_KEEP_OUT,
    CELL_POWER,
    TOTAL_POWER,
    IRRADIANCE,
    /** A point got more or less than it asked for, or got it elsewhere. */
    POINT_NOT_AS_ASKED,
    /** A disc was drawn as an ellipse. */
    DISC_NOT_ROUND,
    COMMAND_ENERGY,
    AVERAGE_POWER,
    /** A reply gave less energy, or another lit time, than was measured. */
    UNBOOKED,
    SHUTTER_LEFT_OPEN,
    SLM_UNSETTLED,
    NOT_ARMED,
    /** A command had no reply or several, or a step was played twice. */
    NOT_ONCE,
    INTERNAL_ERROR
}

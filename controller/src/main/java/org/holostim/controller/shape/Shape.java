package org.holostim.controller.shape;

import java.util.List;

/** How a target's power is spread over its plane. Lengths are from the target's own position. */
public sealed interface Shape permits Disc, Bitmap {
    /** A place in the plane. */
    record Offset(double xUm, double yUm) {}

    /** Circles of one size that together hold all of the light. */
    record Cover(List<Offset> centres, double radiusUm) {}

    /** The corners of the box around the light: the lowest, and the highest. */
    List<Offset> corners();

    Cover cover();

    /** On a grid whose cells are centred on whole numbers, with the target's position at this column and row. */
    Patch spread(double column, double row, double stepUm);
}

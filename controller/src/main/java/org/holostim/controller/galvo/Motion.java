package org.holostim.controller.galvo;

/** Where the beam is and how it moves, in µm and µm/µs. */
public record Motion(double x, double y, double vx, double vy) {
    public static Motion rest(double xUm, double yUm) {
        return new Motion(xUm, yUm, 0, 0);
    }
}

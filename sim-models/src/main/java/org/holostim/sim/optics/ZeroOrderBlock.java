package org.holostim.sim.optics;

/** An opaque disc on the axis of an intermediate focal plane. It also shades defocused beams that cross it. */
final class ZeroOrderBlock {
    private ZeroOrderBlock() {}

    /** Carries the light that falls on the disc back to the pupil, and subtracts it there. */
    static void apply(PupilField field, double blockRadiusUm, double pitchUm, double pupilRadiusUm) {
        // Half the spacing that the pupil needs, so that light scattered past its edge does not wrap round.
        double stepUm = field.lens.conjugateUm(4 * pupilRadiusUm);
        double periodUm = field.lens.conjugateUm(pitchUm);
        double[] grid = PupilField.axis(0, (int) (Math.min(2 * blockRadiusUm + 2 * stepUm, periodUm) / stepUm), stepUm);
        ComplexMatrix caught = field.inPlane(grid, grid, 0);
        PupilField.clip(caught, grid, grid, blockRadiusUm);
        ComplexMatrix down = field.lens.propagator(grid, 0, field.yUm).transposed(-1);
        ComplexMatrix across =
                field.lens.propagator(grid, 0, field.xUm).transposed(1).transposed(-1);
        ComplexMatrix back = down.times(caught).times(across);
        float scale = (float) -Math.pow(stepUm / periodUm, 2);
        for (int row = 0; row < back.rows; row++) {
            ComplexMatrix.addScaled(scale, 0, back.re[row], back.im[row], field.values.re[row], field.values.im[row]);
        }
        PupilField.clip(field.values, field.xUm, field.yUm, pupilRadiusUm);
    }
}

package org.holostim.sim.optics;

/** An objective, seen from the SLM's plane. */
record Lens(double wavelengthUm, double focalLengthUm, double immersionIndex, boolean exact) {
    /** The phase of the exact defocus that {@link #propagator}'s parabola leaves out. It does not separate into x and y. */
    double beyondParabola(double xUm, double yUm, double zUm) {
        double aperture2 = (xUm * xUm + yUm * yUm) / (focalLengthUm * focalLengthUm);
        double sag = immersionIndex - Math.sqrt(Math.max(0, immersionIndex * immersionIndex - aperture2));
        return -2 * Math.PI / wavelengthUm * zUm * (sag - aperture2 / (2 * immersionIndex));
    }
    /** Returns the squared numerical aperture of the ray from each place along one axis. */
    float[] squaredApertures(double[] slmUm) {
        float[] squares = new float[slmUm.length];
        for (int i = 0; i < squares.length; i++) {
            squares[i] = (float) Math.pow(slmUm[i] / focalLengthUm, 2);
        }
        return squares;
    }

    /** Gives the exact defocus along one row, whose places are given by {@link #squaredApertures}. */
    void defocusTurns(float[] squaredApertures, double yUm, double zUm, float[] turns) {
        float index = (float) immersionIndex;
        float room = (float) (immersionIndex * immersionIndex - Math.pow(yUm / focalLengthUm, 2));
        float waves = (float) (zUm / wavelengthUm);
        for (int i = 0; i < turns.length; i++) {
            float left = room - squaredApertures[i];
            turns[i] = waves * (index - (float) Math.sqrt(0.5f * (left + Math.abs(left))));
        }
    }

    /** Gives the same as {@link #beyondParabola}, for a row and in turns. */
    void beyondParabolaTurns(float[] squaredApertures, double yUm, double zUm, float[] turns) {
        defocusTurns(squaredApertures, yUm, zUm, turns);
        float perSquare = (float) (zUm / wavelengthUm / (2 * immersionIndex));
        float down = (float) Math.pow(yUm / focalLengthUm, 2);
        for (int i = 0; i < turns.length; i++) {
            turns[i] = perSquare * (squaredApertures[i] + down) - turns[i];
        }
    }

    /** For one axis: a row for each place in the sample, with the phasor that each place on the SLM adds there. */
    ComplexMatrix propagator(double[] sampleUm, double zUm, double[] slmUm) {
        double wavenumber = 2 * Math.PI / wavelengthUm;
        var phasors = new ComplexMatrix(sampleUm.length, slmUm.length);
        for (int column = 0; column < slmUm.length; column++) {
            double angle = slmUm[column] / focalLengthUm;
            double defocusUm = zUm * angle * angle / (2 * immersionIndex);
            for (int row = 0; row < sampleUm.length; row++) {
                phasors.setPhase(row, column, -wavenumber * (sampleUm[row] * angle + defocusUm));
            }
        }
        return phasors;
    }

    /** The distance in the focal plane at which a feature this long on the SLM adds one wave of tilt. */
    double conjugateUm(double slmUm) {
        return wavelengthUm * focalLengthUm / slmUm;
    }
}

package org.holostim.sim.optics;

/** An objective, seen from the SLM's plane. */
record Lens(double wavelengthUm, double focalLengthUm, double immersionIndex, boolean exact) {
    /** The phase of the exact defocus that {@link #propagator}'s parabola leaves out. It does not separate into x and y. */
    double beyondParabola(double xUm, double yUm, double zUm) {
        double aperture2 = (xUm * xUm + yUm * yUm) / (focalLengthUm * focalLengthUm);
        double sag = immersionIndex - Math.sqrt(Math.max(0, immersionIndex * immersionIndex - aperture2));
        return -2 * Math.PI / wavelengthUm * zUm * (sag - aperture2 / (2 * immersionIndex));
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

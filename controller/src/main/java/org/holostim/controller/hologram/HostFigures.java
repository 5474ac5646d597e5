package org.holostim.controller.hologram;

import org.holostim.controller.hologram.kernel.Phasors;

/** Sums each figure only when it is asked for, since most passes need one or none. */
record HostFigures(Aim aim, Phasors drive, Phasors fields) implements Figures {
    @Override
    public double efficiency() {
        return fields.dot(fields);
    }

    @Override
    public double uniformity() {
        return aim.quality(fields).uniformity();
    }

    @Override
    public double overlap() {
        return fields.dot(drive);
    }

    @Override
    public double misfit() {
        double gain = aim.gain(fields);
        double sum = 0;
        for (int n = 0; n < aim.size(); n++) {
            double scale = gain * aim.wanted(n) / drive.abs(n);
            double re = fields.re(n) - scale * drive.re(n);
            double im = fields.im(n) - scale * drive.im(n);
            sum += re * re + im * im;
        }
        return sum;
    }

    @Override
    public double leadSquares() {
        double[] leads = Updates.phaseLeads(drive, fields);
        double squares = 0;
        for (int n = 0; n < aim.size(); n++) {
            squares += fields.squared(n) * leads[n] * leads[n];
        }
        return squares;
    }
}

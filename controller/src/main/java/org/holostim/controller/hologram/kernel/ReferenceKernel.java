package org.holostim.controller.hologram.kernel;

import java.util.List;
import org.holostim.drivers.device.PhaseFrame;
import org.jspecify.annotations.Nullable;

/** The sums as they are written, pixel by pixel in double precision. Slow; the tuned kernels are tested against it. */
public final class ReferenceKernel implements Kernel {
    private final Pupil pupil;
    private final Dealing dealing;
    private List<Wavefront> wavefronts = List.of();

    public ReferenceKernel(Pupil pupil) {
        this.pupil = pupil;
        this.dealing = new Dealing(pupil);
    }

    @Override
    public String name() {
        return "reference";
    }

    @Override
    public Pupil pupil() {
        return pupil;
    }

    @Override
    public void load(List<Wavefront> wavefronts) {
        this.wavefronts = List.copyOf(wavefronts);
    }

    @Override
    public Phasors estimate(Phasors drive, Sample sample, double linearGain) {
        var sums = new Phasors(drive.size());
        for (int strip = 0; strip < dealing.strips(); strip++) {
            for (int index = 0; index < dealing.quadCount(sample, strip); index++) {
                int quad = dealing.quad(sample, strip, index);
                for (int down = 0; down < Dealing.QUAD_ROWS; down++) {
                    for (int across = 0; across < Dealing.STRIP_COLUMNS; across++) {
                        addPixel(dealing.column(strip, across), dealing.row(quad, down), drive, linearGain, null, sums);
                    }
                }
            }
        }
        return sums.times(1 / (pupil.amplitudeSum() * dealing.fraction(sample))).plus(linearGain, drive);
    }

    @Override
    public Phasors measure(Phasors drive) {
        return everyPixel(drive, null);
    }

    @Override
    public Phasors render(Phasors drive, PhaseFrame frame) {
        frame.requireSize(pupil.slm().widthPx(), pupil.slm().heightPx());
        return everyPixel(drive, frame);
    }

    private Phasors everyPixel(Phasors drive, @Nullable PhaseFrame frame) {
        var sums = new Phasors(drive.size());
        for (int row = 0; row < pupil.rows(); row++) {
            for (int column = 0; column < pupil.columns(); column++) {
                addPixel(column, row, drive, 0, frame, sums);
            }
        }
        return sums.times(1 / pupil.amplitudeSum());
    }

    private void addPixel(
            int column, int row, Phasors drive, double linearGain, @Nullable PhaseFrame frame, Phasors sums) {
        if (!pupil.contains(column, row)) {
            return;
        }
        double x = pupil.x(column);
        double y = pupil.y(row);
        var waves = new Phasors(drive.size());
        double re = 0;
        double im = 0;
        for (int n = 0; n < drive.size(); n++) {
            double turns = wavefronts.get(n).turnsAt(x, y, pupil);
            waves.setPolar(n, 1, 2 * Math.PI * (turns - Math.rint(turns)));
            re += drive.re(n) * waves.re(n) - drive.im(n) * waves.im(n);
            im += drive.re(n) * waves.im(n) + drive.im(n) * waves.re(n);
        }
        double phase = StrictMath.atan2(im, re);
        if (frame != null) {
            long grey = Math.round(256 * phase / (2 * Math.PI));
            frame.grey()[pupil.frameIndex(column, row)] = (byte) grey;
            phase = 2 * Math.PI * grey / 256;
        }
        double amplitude = pupil.beam(x) * pupil.beam(y);
        double litRe = amplitude * (StrictMath.cos(phase) - linearGain * re);
        double litIm = amplitude * (StrictMath.sin(phase) - linearGain * im);
        for (int n = 0; n < drive.size(); n++) {
            sums.set(
                    n,
                    sums.re(n) + litRe * waves.re(n) + litIm * waves.im(n),
                    sums.im(n) + litIm * waves.re(n) - litRe * waves.im(n));
        }
    }

    @Override
    public void close() {}
}

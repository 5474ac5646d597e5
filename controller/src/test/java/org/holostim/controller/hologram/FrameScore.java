package org.holostim.controller.hologram;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.SamplePoint;

/** Scores a frame on the reference rig in double precision, from the formulas alone and with none of the product's code. */
final class FrameScore {
    private static final int SIDE = 1152;

    private FrameScore() {}

    static Quality of(PhaseFrame frame, List<Target> targets) {
        return of(frame, targets, false);
    }

    static Quality of(PhaseFrame frame, List<Target> targets, boolean exactLens) {
        double[] axis =
                IntStream.range(0, SIDE).mapToDouble(i -> (i - 575.5) * 9.2).toArray();
        double[][] re = new double[SIDE][SIDE];
        double[][] im = new double[SIDE][SIDE];
        double perfect = 0;
        for (int row = 0; row < SIDE; row++) {
            for (int column = 0; column < SIDE; column++) {
                double r2 = axis[row] * axis[row] + axis[column] * axis[column];
                double beam = r2 <= Math.pow(576 * 9.2, 2) ? Math.exp(-r2 / 36e6) : 0;
                double phase = frame.greyAt(384 + column, row) * Math.PI / 128;
                re[row][column] = beam * Math.cos(phase);
                im[row][column] = beam * Math.sin(phase);
                perfect += beam;
            }
        }
        double scale = 1 / (perfect * perfect);
        double[] intensity = targets.parallelStream()
                .mapToDouble(target -> scale
                        * (exactLens
                                ? exactIntensity(re, im, axis, target.at())
                                : intensity(re, im, axis, target.at())))
                .toArray();
        double[] delivered = IntStream.range(0, intensity.length)
                .mapToDouble(n -> intensity[n] * pixels(targets.get(n).at(), exactLens))
                .toArray();
        double gain = Arrays.stream(delivered).sum()
                / targets.stream().mapToDouble(Target::powerMw).sum();
        double[] ratio = IntStream.range(0, intensity.length)
                .mapToDouble(n -> delivered[n] / gain / targets.get(n).powerMw())
                .sorted()
                .toArray();
        return new Quality(
                Arrays.stream(intensity).sum(),
                2 * ratio[0] / (ratio[0] + ratio[ratio.length - 1]),
                Arrays.stream(ratio).map(r -> (r - 1) * (r - 1)).average().orElseThrow());
    }

    private static double intensity(double[][] re, double[][] im, double[] axis, SamplePoint at) {
        double[] columnRe = new double[SIDE];
        double[] columnIm = new double[SIDE];
        for (int row = 0; row < SIDE; row++) {
            double cos = Math.cos(phase(at.yUm(), at.zUm(), axis[row]));
            double sin = Math.sin(phase(at.yUm(), at.zUm(), axis[row]));
            for (int column = 0; column < SIDE; column++) {
                columnRe[column] += re[row][column] * cos + im[row][column] * sin;
                columnIm[column] += im[row][column] * cos - re[row][column] * sin;
            }
        }
        double sumRe = 0;
        double sumIm = 0;
        for (int column = 0; column < SIDE; column++) {
            double phase = phase(at.xUm(), at.zUm(), axis[column]);
            sumRe += columnRe[column] * Math.cos(phase) + columnIm[column] * Math.sin(phase);
            sumIm += columnIm[column] * Math.cos(phase) - columnRe[column] * Math.sin(phase);
        }
        return sumRe * sumRe + sumIm * sumIm;
    }

    static double phase(double lateralUm, double zUm, double slmUm) {
        return 2 * Math.PI * lateralUm * slmUm / (0.8 * 5400)
                + Math.PI * zUm * slmUm * slmUm / (1.33 * 0.8 * 5400 * 5400);
    }

    private static double exactIntensity(double[][] re, double[][] im, double[] axis, SamplePoint at) {
        double[] tiltRe =
                Arrays.stream(axis).map(um -> Math.cos(phase(at.xUm(), 0, um))).toArray();
        double[] tiltIm =
                Arrays.stream(axis).map(um -> Math.sin(phase(at.xUm(), 0, um))).toArray();
        double[] lensRe = new double[SIDE];
        double[] lensIm = new double[SIDE];
        double sumRe = 0;
        double sumIm = 0;
        for (int top = 0; top < SIDE / 2; top++) {
            for (int column = 0; column < SIDE / 2; column++) {
                double lens = lens(at.zUm(), axis[column], axis[top], true);
                lensRe[column] = lensRe[SIDE - 1 - column] = Math.cos(lens);
                lensIm[column] = lensIm[SIDE - 1 - column] = Math.sin(lens);
            }
            for (int row : new int[] {top, SIDE - 1 - top}) {
                double rowRe = 0;
                double rowIm = 0;
                for (int column = 0; column < SIDE; column++) {
                    double cos = lensRe[column] * tiltRe[column] - lensIm[column] * tiltIm[column];
                    double sin = lensRe[column] * tiltIm[column] + lensIm[column] * tiltRe[column];
                    rowRe += re[row][column] * cos + im[row][column] * sin;
                    rowIm += im[row][column] * cos - re[row][column] * sin;
                }
                double down = phase(at.yUm(), 0, axis[row]);
                sumRe += rowRe * Math.cos(down) + rowIm * Math.sin(down);
                sumIm += rowIm * Math.cos(down) - rowRe * Math.sin(down);
            }
        }
        return sumRe * sumRe + sumIm * sumIm;
    }

    private static double lens(double zUm, double xUm, double yUm, boolean exact) {
        double aperture2 = (xUm * xUm + yUm * yUm) / (5400.0 * 5400);
        return 2
                * Math.PI
                / 0.8
                * zUm
                * (exact ? 1.33 - Math.sqrt(Math.max(0, 1.33 * 1.33 - aperture2)) : aperture2 / (2 * 1.33));
    }

    /** A flat pixel passes the sinc of half the phase by which the wanted wave changes across it. Every 16th pixel is summed. */
    static double pixels(SamplePoint at, boolean exactLens) {
        double sum = 0;
        double beam = 0;
        for (int i = 0; i < 72 * 72; i++) {
            double x = (i % 72 - 35.5) * 16 * 9.2;
            double y = (Math.floorDiv(i, 72) - 35.5) * 16 * 9.2;
            if (Math.hypot(x, y) <= 576 * 9.2) {
                double across = phase(at.xUm(), 0, 9.2)
                        + lens(at.zUm(), x + 4.6, y, exactLens)
                        - lens(at.zUm(), x - 4.6, y, exactLens);
                double down = phase(at.yUm(), 0, 9.2)
                        + lens(at.zUm(), x, y + 4.6, exactLens)
                        - lens(at.zUm(), x, y - 4.6, exactLens);
                double amplitude = Math.exp(-(x * x + y * y) / 36e6);
                sum += amplitude * sinc(across / 2) * sinc(down / 2);
                beam += amplitude;
            }
        }
        return Math.pow(sum / beam, 2);
    }

    private static double sinc(double radians) {
        return radians == 0 ? 1 : Math.sin(radians) / radians;
    }
}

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
                .mapToDouble(target -> scale * intensity(re, im, axis, target.at()))
                .toArray();
        double[] delivered = IntStream.range(0, intensity.length)
                .mapToDouble(n -> intensity[n]
                        * pixel(targets.get(n).at().xUm())
                        * pixel(targets.get(n).at().yUm()))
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

    private static double pixel(double lateralUm) {
        double x = Math.PI * lateralUm * 9.2 / (0.8 * 5400);
        return x == 0 ? 1 : Math.pow(Math.sin(x) / x, 2);
    }
}

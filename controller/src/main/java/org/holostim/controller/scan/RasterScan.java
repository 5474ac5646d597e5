package org.holostim.controller.scan;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Optional;
import java.util.function.IntFunction;
import org.holostim.controller.galvo.Motion;

/** Even lines in both directions over the cells' bounding box, as a frame scan would make them, but no closer or slower than a soma needs. */
final class RasterScan {
    private RasterScan() {}

    static Optional<Cycle> plan(Field field) {
        DoubleSummaryStatistics x = Arrays.stream(field.x).summaryStatistics();
        DoubleSummaryStatistics y = Arrays.stream(field.y).summaryStatistics();
        // The square within a soma gives the largest product of line spacing and speed.
        double sideUm = Math.sqrt(2) * field.safeRadiusUm();
        double left = x.getMin() - sideUm / 2;
        double right = x.getMax() + sideUm / 2;
        double spareUm = field.spec.maxVolts() * field.spec.umPerVolt() - Math.max(-left, right);
        double lagUs = 2e6 * field.spec.x().damping() / field.spec.x().naturalRadPerS();
        double speed =
                Math.min(sideUm / field.dwellUs(), Math.min(0.9 * field.spec.maxSpeedUmPerUs(), 0.5 * spareUm / lagUs));
        if (!(speed > 0)) {
            return Optional.empty();
        }
        int lines = 2 * Math.max(1, (int) Math.ceil((y.getMax() - y.getMin()) / sideUm / 2));
        IntFunction<Motion> start = line -> new Motion(
                line % 2 == 0 ? left : right,
                y.getMin() + (y.getMax() - y.getMin()) * (line + 0.5) / lines,
                line % 2 == 0 ? speed : -speed,
                0);
        var circuit = new Circuit(field);
        for (int line = 0; line < lines; line++) {
            Motion from = start.apply(line);
            circuit.coast(from, (right - left) / speed);
            circuit.hop(
                    new Motion(left + right - from.x(), from.y(), from.vx(), 0),
                    start.apply((line + 1) % lines),
                    field.sampleUs);
        }
        return circuit.cycle(Method.RASTER);
    }
}

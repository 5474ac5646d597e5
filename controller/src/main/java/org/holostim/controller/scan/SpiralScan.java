package org.holostim.controller.scan;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.galvo.Servo;
import org.holostim.drivers.rig.GalvoSpec;
import org.holostim.drivers.rig.SamplePoint;

/**
 * Adaptive spiral scanning, after Schuck et al. Both mirrors get sinusoids of one frequency. Their amplitude is set for the
 * radius of the innermost cell that the simulated beam has not yet scanned, and cells crossed on the way are passed over.
 */
public final class SpiralScan {
    private static final double PUBLISHED_DRIVE_HZ = 10_000;
    private static final double FINE_SUBSTEP_US = 0.1;
    private static final int LOWER_DRIVES = 24;
    private static final double DRIVE_STEP = 0.88;
    private static final int MAX_ROUNDS = 8;

    private final Field field;
    private final boolean sampled;
    private final int period;
    private final double[][] unitCommands = new double[2][];
    private final double[] radii;
    private final int[] inwardFirst;
    private final Servo[] servos = new Servo[2];

    /** The paper steps the radius. Under a limit on speed or acceleration it passes two lags, which each keep this much a sample. */
    private final double lag;

    private double eased;
    private double radius;

    /** @param sampled whether a soma also needs the middle of a sample */
    private SpiralScan(Field field, double driveHz, boolean sampled) {
        this.field = field;
        this.sampled = sampled;
        period = Math.max(4, (int) Math.round(field.sampleRateHz / driveHz));
        radii = IntStream.range(0, field.size())
                .mapToDouble(cell -> Math.hypot(field.x[cell], field.y[cell]))
                .toArray();
        inwardFirst = IntStream.range(0, field.size())
                .boxed()
                .sorted(Comparator.comparingDouble(cell -> radii[cell]))
                .mapToInt(Integer::intValue)
                .toArray();
        double widestUm = radii[inwardFirst[field.size() - 1]];
        lag = StrictMath.exp(-field.sampleUs
                / Math.max(
                        widestUm / field.spec.maxSpeedUmPerUs(),
                        Math.sqrt(2 * widestUm / field.spec.maxAccelerationUmPerUs2())));
        for (int axis = 0; axis < 2; axis++) {
            servos[axis] = new Servo(field.spec.axis(axis), field.sampleUs / field.substeps / 1e6);
            // Each mirror's own gain and lag at this frequency are made up for, or the circles would be ellipses.
            var servo = new Servo(field.spec.axis(axis), field.sampleUs / 1e6);
            double quarter = axis / 4.0;
            IntToDoubleFunction circle = k -> StrictMath.cos(2 * Math.PI * ((k + 0.5) / period - quarter))
                    / (1 - Math.pow(2 * Math.PI / period, 2) / 8);
            unitCommands[axis] = IntStream.range(0, period)
                    .mapToDouble(k -> servo.feedForward(
                            circle.applyAsDouble(k - 1), circle.applyAsDouble(k), circle.applyAsDouble(k + 1)))
                    .toArray();
        }
    }

    /** At the paper's 10 kHz, whatever voltage that takes. The beam crosses a soma in half a microsecond, so is simulated finely. */
    public static Optional<Cycle> asPublished(List<SamplePoint> cells, GalvoSpec spec, double sampleRateHz) {
        return new SpiralScan(new Field(cells, spec, sampleRateHz, FINE_SUBSTEP_US), PUBLISHED_DRIVE_HZ, false)
                .cycle(Cycle.MAX_SAMPLES);
    }

    /** At the drive frequency that gives the highest rate within the rig's limits. */
    static Optional<Cycle> plan(Field field, int mostSamples) {
        Optional<Cycle> best = Optional.empty();
        for (int step = 0; step <= LOWER_DRIVES; step++) {
            var scan = new SpiralScan(field, PUBLISHED_DRIVE_HZ * Math.pow(DRIVE_STEP, step), true);
            if (scan.peakVolts() <= field.spec.maxVolts()) {
                Optional<Cycle> better = scan.cycle(
                                best.map(cycle -> cycle.samples() - 1).orElse(mostSamples))
                        .filter(Cycle::isWithinLimits);
                best = better.isPresent() ? better : best;
            }
        }
        return best;
    }

    private double peakVolts() {
        return radii[inwardFirst[field.size() - 1]]
                * Stream.of(unitCommands)
                        .flatMapToDouble(Arrays::stream)
                        .map(Math::abs)
                        .max()
                        .orElseThrow()
                / field.spec.umPerVolt();
    }

    /** The first round starts from rest, and each later one from where the last ended, until one can repeat. */
    private Optional<Cycle> cycle(int mostSamples) {
        for (int round = 0; round < MAX_ROUNDS; round++) {
            double[] radiusUm = round(mostSamples + mostSamples / 4, round / 2);
            if (radiusUm.length == 0) {
                return Optional.empty();
            }
            if (round > 0 && radiusUm.length <= mostSamples) {
                IntFunction<double[]> volts = axis -> IntStream.range(0, radiusUm.length)
                        .mapToDouble(k -> radiusUm[k] * unitCommands[axis][k % period] / field.spec.umPerVolt())
                        .toArray();
                var cycle = new Cycle(Method.SSA, field, volts.apply(0), volts.apply(1));
                if (cycle.missed().findAny().isEmpty()
                        && (!sampled || cycle.unsampled().findAny().isEmpty())) {
                    return Optional.of(cycle);
                }
            }
        }
        return Optional.empty();
    }

    /** The commanded radius at each sample, in whole turns; none if that would be too many. */
    private double[] round(int mostSamples, int spareTurns) {
        int[] substeps = new int[field.size()];
        var wholeSample = new BitSet();
        DoubleStream.Builder radiusUm = DoubleStream.builder();
        int next = 0;
        int spare = spareTurns * period;
        for (int k = 0; next < field.size() || spare-- > 0 || k % period != 0; k++) {
            if (k > mostSamples) {
                return new double[0];
            }
            double wanted = radii[inwardFirst[Math.min(next, field.size() - 1)]];
            eased = wanted + lag * (eased - wanted);
            radius = eased + lag * (radius - eased);
            radiusUm.add(radius);
            for (int substep = 1; substep <= field.substeps; substep++) {
                boolean middle = 2 * substep == field.substeps;
                field.somataAt(
                        servos[0].step(radius * unitCommands[0][k % period]),
                        servos[1].step(radius * unitCommands[1][k % period]),
                        cell -> {
                            substeps[cell]++;
                            if (middle) {
                                wholeSample.set(cell);
                            }
                        });
            }
            while (next < field.size()
                    && substeps[inwardFirst[next]] >= field.neededSubsteps()
                    && (!sampled || wholeSample.get(inwardFirst[next]))) {
                next++;
            }
        }
        return radiusUm.build().toArray();
    }
}

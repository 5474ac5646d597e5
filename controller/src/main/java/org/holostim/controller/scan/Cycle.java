package org.holostim.controller.scan;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.holostim.controller.galvo.Servo;
import org.holostim.controller.shape.Shape;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.rig.GalvoSpec;
import org.jspecify.annotations.Nullable;

/** One period of a scan's voltages, and what the simulated beam does once it repeats steadily. */
public final class Cycle {
    /** Eight seconds on the reference rig. */
    static final int MAX_SAMPLES = 4_000_000;

    private final Method method;
    private final Field field;
    private final double[][] volts;
    private final int[][] samplesOfCell;
    private final int[] substepsInCell;
    private double usefulFraction;
    private double peakSpeed;
    private double peakAcceleration;
    private @Nullable List<List<Shape.Offset>> overshoots;

    Cycle(Method method, Field field, double[] xVolts, double[] yVolts) {
        this.method = method;
        this.field = field;
        volts = new double[][] {xVolts, yVolts};
        substepsInCell = new int[field.size()];
        List<IntStream.Builder> lit =
                Stream.generate(IntStream::builder).limit(field.size()).toList();
        simulate(lit);
        samplesOfCell = lit.stream().map(samples -> samples.build().toArray()).toArray(int[][]::new);
    }

    /** With the feed-forward that makes the beam pass these places at the samples' middles. */
    static Cycle through(Method method, Field field, double[] xUm, double[] yUm) {
        return new Cycle(method, field, commands(xUm, field, 0), commands(yUm, field, 1));
    }

    private static double[] commands(double[] um, Field field, int axis) {
        var servo = new Servo(field.spec.axis(axis), 1 / field.sampleRateHz);
        double[] volts = new double[um.length];
        Arrays.setAll(
                volts,
                k -> servo.feedForward(um[(k + um.length - 1) % um.length], um[k], um[(k + 1) % um.length])
                        / field.spec.umPerVolt());
        return volts;
    }

    private void simulate(List<IntStream.Builder> lit) {
        GalvoSpec spec = field.spec;
        double stepUs = field.sampleUs / field.substeps;
        var xServo = new Servo(spec.x(), stepUs / 1e6);
        var yServo = new Servo(spec.y(), stepUs / 1e6);

        double[] last = new double[4];
        long useful = 0;
        for (long k = -warmUpSamples(); k < samples(); k++) {
            int sample = Math.floorMod(k, samples());
            for (int substep = 1; substep <= field.substeps; substep++) {
                double x = xServo.step(volts[0][sample] * spec.umPerVolt());
                double y = yServo.step(volts[1][sample] * spec.umPerVolt());
                double vx = (x - last[0]) / stepUs;
                double vy = (y - last[1]) / stepUs;
                if (k >= 0) {
                    peakSpeed = Math.max(peakSpeed, Math.max(Math.abs(vx), Math.abs(vy)));
                    peakAcceleration = Math.max(
                            peakAcceleration,
                            Math.max(
                                    acceleration(0, sample, last[0], (vx + last[2]) / 2),
                                    acceleration(1, sample, last[1], (vy + last[3]) / 2)));
                    boolean middle = 2 * substep == field.substeps;
                    useful += field.somataAt(x, y, cell -> {
                                substepsInCell[cell]++;
                                if (middle) {
                                    lit.get(cell).add(sample);
                                }
                            })
                            ? 1
                            : 0;
                }
                last[0] = x;
                last[1] = y;
                last[2] = vx;
                last[3] = vy;
            }
        }
        usefulFraction = useful / ((double) samples() * field.substeps);
    }

    private long warmUpSamples() {
        return (long) (field.sampleRateHz
                        * Math.max(Servo.memorySeconds(field.spec.x()), Servo.memorySeconds(field.spec.y())))
                + 2;
    }

    /** In the galvos' terms. */
    public double somaRadiusUm() {
        return field.radiusUm;
    }

    /** A sample is lit from its start to its end, so the beam leaves a soma under light. These are those places, from its centre. */
    public synchronized List<Shape.Offset> overshoots(int cell) {
        if (overshoots == null) {
            overshoots = findOvershoots();
        }
        return overshoots.get(cell);
    }

    private List<List<Shape.Offset>> findOvershoots() {
        List<List<Shape.Offset>> found = Stream.<List<Shape.Offset>>generate(ArrayList::new)
                .limit(field.size())
                .toList();
        double stepSeconds = field.sampleUs / field.substeps / 1e6;
        var xServo = new Servo(field.spec.x(), stepSeconds);
        var yServo = new Servo(field.spec.y(), stepSeconds);
        double[] x = new double[field.substeps + 1];
        double[] y = new double[field.substeps + 1];
        for (long k = -warmUpSamples(); k < samples(); k++) {
            int sample = Math.floorMod(k, samples());
            x[0] = x[field.substeps];
            y[0] = y[field.substeps];
            for (int substep = 1; substep <= field.substeps; substep++) {
                x[substep] = xServo.step(volts[0][sample] * field.spec.umPerVolt());
                y[substep] = yServo.step(volts[1][sample] * field.spec.umPerVolt());
            }
            if (k >= 0) {
                field.somataAt(
                        x[field.substeps / 2],
                        y[field.substeps / 2],
                        cell -> IntStream.range(0, x.length)
                                .filter(substep -> !field.holds(cell, x[substep], y[substep], field.radiusUm))
                                .forEach(substep -> found.get(cell)
                                        .add(new Shape.Offset(
                                                x[substep] - field.x[cell], y[substep] - field.y[cell]))));
            }
        }
        return found.stream().map(List::copyOf).toList();
    }

    /** It is largest just as a new sample arrives, so it is taken from the force and not from differences. */
    private double acceleration(int axis, int sample, double um, double umPerUs) {
        double radPerUs = field.spec.axis(axis).naturalRadPerS() / 1e6;
        return radPerUs
                * Math.abs(radPerUs * (volts[axis][sample] * field.spec.umPerVolt() - um)
                        - 2 * field.spec.axis(axis).damping() * umPerUs);
    }

    public Method method() {
        return method;
    }

    public int samples() {
        return volts[0].length;
    }

    public double rateHz() {
        return field.sampleRateHz / samples();
    }

    /** Of axis 0, which is x, or 1. */
    public Track volts(int axis) {
        return Track.of(volts[axis]);
    }

    /** The share of the time in which the beam is within any soma. */
    public double usefulFraction() {
        return usefulFraction;
    }

    public double peakVolts() {
        return Stream.of(volts)
                .flatMapToDouble(Arrays::stream)
                .map(Math::abs)
                .max()
                .orElseThrow();
    }

    /** Along either axis. */
    public double peakSpeedUmPerUs() {
        return peakSpeed;
    }

    public double peakAccelerationUmPerUs2() {
        return peakAcceleration;
    }

    /** The samples at whose middle the beam is within a soma. */
    public IntStream samplesOf(int cell) {
        return Arrays.stream(samplesOfCell[cell]);
    }

    /** The cells that get too little of the beam. */
    public IntStream missed() {
        return IntStream.range(0, field.size()).filter(cell -> substepsInCell[cell] < field.neededSubsteps());
    }

    /** The cells that no whole sample could light and record. */
    IntStream unsampled() {
        return IntStream.range(0, field.size()).filter(cell -> samplesOfCell[cell].length == 0);
    }

    boolean isWithinLimits() {
        return peakVolts() <= field.spec.maxVolts()
                && peakSpeed <= field.spec.maxSpeedUmPerUs()
                && peakAcceleration <= field.spec.maxAccelerationUmPerUs2();
    }

    boolean isSound() {
        return isWithinLimits()
                && missed().findAny().isEmpty()
                && unsampled().findAny().isEmpty();
    }

    /** As eight hexadecimal digits. */
    public String checksum() {
        var bytes = ByteBuffer.allocate(2 * Float.BYTES * samples());
        Stream.of(volts).flatMapToDouble(Arrays::stream).forEach(value -> bytes.putFloat((float) value));
        var crc = new CRC32C();
        crc.update(bytes.array());
        return HexFormat.of().toHexDigits((int) crc.getValue());
    }
}

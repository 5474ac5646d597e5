package org.holostim.controller.hologram.picture;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.SplittableRandom;

/** What the far field should be in each plane, as amplitudes whose squares sum to 1 over all planes. */
public final class Scene {
    public static final int MAX_PLANES = 16;

    /** In place of an amplitude: this pixel is far from any light, and may take what the rest cannot use. */
    public static final float FREE = -1;

    /** Pixels in a block that has light, or next to one, are held dark. */
    private static final int BLOCK_SHIFT = 3;

    private static final float[] PHASORS = phasors();

    /**
     * One plane, row by row, with the axis at half the width and height, rounded down.
     *
     * @param values intensities on any common scale, which the scene turns into its amplitudes in place
     */
    @SuppressWarnings("ArrayRecordComponent") // Megabytes, handed over once.
    public record Plane(double curvature, float[] values) {}

    private final Aperture aperture;
    private final List<Plane> planes;
    private final OptionalLong seed;
    private final float brightest;
    private double adjoining;

    /** With no seed the far field starts with no phase, as in the paper, and otherwise with random ones. */
    public Scene(Aperture aperture, List<Plane> planes, OptionalLong seed) {
        this.aperture = aperture;
        this.planes = List.copyOf(planes);
        this.seed = seed;
        double sum = 0;
        float most = 0;
        for (Plane plane : planes) {
            for (float value : plane.values()) {
                if (value > 0) {
                    sum += value;
                    most = Math.max(most, value);
                }
            }
        }
        if (!(sum > 0) || planes.size() > MAX_PLANES) {
            throw new IllegalArgumentException("need 1 to " + MAX_PLANES + " planes, with some light");
        }
        brightest = (float) (most / sum);
        for (Plane plane : planes) {
            convert(plane.values(), 1 / sum);
        }
    }

    private void convert(float[] values, double scale) {
        int width = aperture.width();
        int blocks = (width >> BLOCK_SHIFT) + 3;
        boolean[] near = new boolean[blocks * ((aperture.height() >> BLOCK_SHIFT) + 3)];
        for (int i = 0; i < values.length; i++) {
            if (values[i] > 0) {
                boolean touches = (i > 0 && values[i - 1] > 0) || (i >= width && values[i - width] > 0);
                adjoining += touches ? scale * values[i] : 0;
                values[i] = (float) Math.sqrt(scale * values[i]);
                int corner = ((i / width) >> BLOCK_SHIFT) * blocks + ((i % width) >> BLOCK_SHIFT);
                for (int j = 0; j < 9; j++) {
                    near[corner + j / 3 * blocks + j % 3] = true;
                }
            }
        }
        for (int row = 0; row < aperture.height(); row++) {
            for (int column = 0; column < width; column += 1 << BLOCK_SHIFT) {
                if (!near[((row >> BLOCK_SHIFT) + 1) * blocks + (column >> BLOCK_SHIFT) + 1]) {
                    Arrays.fill(
                            values,
                            row * width + column,
                            row * width + Math.min(width, column + (1 << BLOCK_SHIFT)),
                            FREE);
                }
            }
        }
    }

    private static float[] phasors() {
        float[] table = new float[512];
        for (int i = 0; i < table.length; i++) {
            table[i] = (float) StrictMath.cos(Math.TAU * (Math.floorDiv(i, 2) / 256.0 - i % 2 / 4.0));
        }
        return table;
    }

    public Aperture aperture() {
        return aperture;
    }

    public List<Plane> planes() {
        return planes;
    }

    /** The highest intensity that is asked for. */
    public float brightest() {
        return brightest;
    }

    /** The share of the light in pixels that follow another lit one: 0 for scattered spots, and near 1 for shapes. */
    double adjoining() {
        return adjoining;
    }

    /** Where the term of this number in a transform lies along a side of the centred picture. */
    public static int centred(int term, int side) {
        int place = term + side / 2;
        return place < side ? place : place - side;
    }

    /** A pixel's starting phasor: its real part for 0, and its imaginary one for 1. The same in any order of asking. */
    public float start(int plane, int pixel, int part) {
        int level = seed.isEmpty() ? 0 : new SplittableRandom(key(plane) + pixel).nextInt() & 255;
        return PHASORS[2 * level + part];
    }

    /** A pixel's number is added to this to seed its starting phase. It is empty if the far field starts with no phase. */
    public OptionalLong startKey(int plane) {
        return seed.isEmpty() ? seed : OptionalLong.of(key(plane));
    }

    private long key(int plane) {
        return seed.getAsLong() * 0x2545F4914F6CDD1DL + ((long) plane << 32);
    }
}

package org.holostim.controller.hologram.picture;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.jtransforms.fft.DoubleFFT_2D;

/** The steps as they are written, in double precision on JTransforms. The tuned projector is tested against it. */
public final class ReferenceProjector implements Projector {
    private final Scene scene;
    private final int width;
    private final int height;
    private final DoubleFFT_2D fft;

    /** Each plane's far field and weights, in the transform's own order. */
    private final double[][] fields;

    private final double[][] weights;

    public ReferenceProjector(Scene scene) {
        this.scene = scene;
        width = scene.aperture().width();
        height = scene.aperture().height();
        fft = new DoubleFFT_2D(height, width);
        fields = new double[scene.planes().size()][2 * width * height];
        weights = new double[fields.length][width * height];
        for (int plane = 0; plane < fields.length; plane++) {
            for (int i = 0; i < width * height; i++) {
                weights[plane][i] = Math.max(0, scene.planes().get(plane).values()[centred(i)]);
                if (weights[plane][i] > 0) {
                    fields[plane][2 * i] = weights[plane][i] * scene.start(plane, centred(i), 0);
                    fields[plane][2 * i + 1] = weights[plane][i] * scene.start(plane, centred(i), 1);
                }
            }
        }
    }

    private int centred(int term) {
        return Scene.centred(term / width, height) * width + Scene.centred(term % width, width);
    }

    @Override
    public Sums iterate(Rule rule) {
        throughSlm(null);
        return inFarField(rule, true);
    }

    @Override
    public Sums draw(byte[] grey) {
        throughSlm(grey);
        return inFarField(new Rule(0, 1, 0), false);
    }

    private void throughSlm(byte @Nullable [] grey) {
        double[] sum = new double[2 * width * height];
        for (int plane = 0; plane < fields.length; plane++) {
            fft.complexInverse(fields[plane], false);
            addDefocused(fields[plane], scene.planes().get(plane).curvature(), sum);
        }
        for (int i = 0; i < width * height; i++) {
            double re = sum[2 * i] + 1e-100;
            double im = sum[2 * i + 1];
            if (grey != null) {
                grey[i] = (byte) Math.round(256 * StrictMath.atan2(im, re) / Math.TAU);
                re = StrictMath.cos(Math.TAU * grey[i] / 256);
                im = StrictMath.sin(Math.TAU * grey[i] / 256);
            }
            double scale = scene.aperture().amplitudes()[i] / Math.sqrt(re * re + im * im);
            sum[2 * i] = scale * re;
            sum[2 * i + 1] = scale * im;
        }
        for (int plane = 0; plane < fields.length; plane++) {
            Arrays.fill(fields[plane], 0);
            addDefocused(sum, -scene.planes().get(plane).curvature(), fields[plane]);
            fft.complexForward(fields[plane]);
        }
    }

    private void addDefocused(double[] from, double curvature, double[] to) {
        for (int i = 0; i < width * height; i++) {
            double radians =
                    curvature == 0 ? 0 : Math.TAU * curvature * scene.aperture().lensPx2()[i];
            double cos = radians == 0 ? 1 : StrictMath.cos(radians);
            double sin = radians == 0 ? 0 : StrictMath.sin(radians);
            to[2 * i] += from[2 * i] * cos - from[2 * i + 1] * sin;
            to[2 * i + 1] += from[2 * i] * sin + from[2 * i + 1] * cos;
        }
    }

    private Sums inFarField(Rule rule, boolean apply) {
        Sums sums = Sums.NONE;
        double darkError = 0;
        for (int plane = 0; plane < fields.length; plane++) {
            double[] field = fields[plane];
            for (int i = 0; i < width * height; i++) {
                double wanted = scene.planes().get(plane).values()[centred(i)];
                double re = field[2 * i] + 1e-100;
                double intensity = re * re + field[2 * i + 1] * field[2 * i + 1];
                double factor = wanted < 0 ? rule.freeShare() : 0;
                if (wanted > 0) {
                    double came = Math.sqrt(intensity);
                    double weight = rule.gain() == 0
                            ? weights[plane][i]
                            : Math.clamp(
                                    weights[plane][i] * rule.scale() * Math.sqrt(rule.gain() * wanted / came),
                                    wanted / WEIGHT_RANGE,
                                    wanted * WEIGHT_RANGE);
                    weights[plane][i] = weight;
                    factor = weight / came;
                    double asked = wanted * wanted;
                    double ratio = intensity / asked;
                    double error = Sums.DARK_TOLERANCE * Math.max(0, Math.abs(ratio - 1) / Sums.LIT_TOLERANCE - 1);
                    sums = sums.plus(new Sums(
                            intensity,
                            wanted * came,
                            intensity * intensity,
                            asked * intensity,
                            asked * asked,
                            weight * weight,
                            error,
                            ratio,
                            ratio));
                } else {
                    darkError += Math.max(0, intensity / scene.brightest() - Sums.DARK_TOLERANCE);
                }
                if (apply) {
                    field[2 * i] = factor * re;
                    field[2 * i + 1] *= factor;
                }
            }
        }
        return sums.plus(new Sums(0, 0, 0, 0, 0, 0, darkError, Double.MAX_VALUE, 0));
    }

    @Override
    public float[] intensities(int plane) {
        float[] picture = new float[width * height];
        double[] field = fields[plane];
        for (int i = 0; i < picture.length; i++) {
            picture[centred(i)] = (float) (field[2 * i] * field[2 * i] + field[2 * i + 1] * field[2 * i + 1]);
        }
        return picture;
    }

    @Override
    public void close() {}
}

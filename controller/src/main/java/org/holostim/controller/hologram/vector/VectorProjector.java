package org.holostim.controller.hologram.vector;

import static org.holostim.controller.hologram.vector.LaneFft.ELEMENT;
import static org.holostim.controller.hologram.vector.Layout.LANES;
import static org.holostim.controller.hologram.vector.Layout.START;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.holostim.controller.hologram.picture.Aperture;
import org.holostim.controller.hologram.picture.Projector;
import org.holostim.controller.hologram.picture.Scene;
import org.holostim.controller.hologram.picture.Sums;
import org.jspecify.annotations.Nullable;

/**
 * The tuned projector, in single precision. Fields are kept half transformed, in strips of columns. One sweep takes each strip
 * to the SLM and back, and another each band of rows to the far field and back, so an iteration crosses memory only twice.
 */
public final class VectorProjector implements Projector {
    /** One thread's lines. */
    private static final class Bench {
        final float[] a;
        final float[] b;
        final float[] work;
        final Transpose transpose = new Transpose();

        Bench(int elements) {
            a = LaneFft.elements(elements);
            b = LaneFft.elements(elements);
            work = LaneFft.elements(elements);
        }
    }

    private final Scene scene;
    private final int planes;
    private final int bands;
    private final LaneFft across;
    private final LaneFft down;
    private final Crew crew;
    private final List<Bench> benches;
    private final SlmColumns[] strips;

    /** By plane and strip. After the draw, they hold the far field itself. */
    private final float[][][] fields;

    /** By plane, and then band. */
    private final FarLines[] far;

    public VectorProjector(Scene scene, int threads) {
        this.scene = scene;
        Aperture aperture = scene.aperture();
        planes = scene.planes().size();
        bands = Math.ceilDiv(aperture.height(), LANES);
        across = new LaneFft(aperture.width());
        down = new LaneFft(aperture.height());
        strips = new SlmColumns[Math.ceilDiv(aperture.width(), LANES)];
        fields = new float[planes][strips.length][];
        far = new FarLines[planes * bands];
        benches = Stream.generate(() -> new Bench(LANES * Math.max(bands, strips.length)))
                .limit(threads)
                .toList();
        crew = new Crew(threads);
        try {
            crew.run(strips.length, (strip, _) -> {
                strips[strip] = new SlmColumns(aperture, strip * LANES);
                for (float[][] plane : fields) {
                    plane[strip] = LaneFft.elements(bands * LANES);
                }
            });
            crew.run(far.length, (task, member) -> {
                Bench bench = benches.get(member);
                far[task] = new FarLines(scene, task / bands, task % bands * LANES, bench.a);
                across.transform(bench.a, bench.b, bench.work, true);
                scatter(bench, task);
            });
        } catch (RuntimeException | Error e) {
            crew.close();
            throw e;
        }
    }

    /** From the bench's second line. */
    private void scatter(Bench bench, int task) {
        // What lies past the last column is another task's leavings, and must not differ by thread.
        Arrays.fill(bench.b, START + scene.aperture().width() * ELEMENT, START + strips.length * LANES * ELEMENT, 0);
        for (int strip = 0; strip < strips.length; strip++) {
            bench.transpose.copy(bench.b, strip * LANES, fields[task / bands][strip], task % bands * LANES);
        }
    }

    @Override
    public Sums iterate(Rule rule) {
        return step(rule, null);
    }

    @Override
    public Sums draw(byte[] grey) {
        return step(new Rule(0, 1, 0), grey);
    }

    private Sums step(Rule rule, byte @Nullable [] grey) {
        crew.run(strips.length, (strip, member) -> throughSlm(strip, benches.get(member), grey));
        Sums[] sums = new Sums[far.length];
        crew.run(far.length, (task, member) -> {
            Bench bench = benches.get(member);
            for (int strip = 0; strip < strips.length; strip++) {
                bench.transpose.copy(fields[task / bands][strip], task % bands * LANES, bench.a, strip * LANES);
            }
            across.transform(bench.a, bench.b, bench.work, false);
            sums[task] = far[task].impose(bench.b, rule, scene.brightest(), bench.a);
            if (grey == null) {
                across.transform(bench.a, bench.b, bench.work, true);
            }
            scatter(bench, task);
        });
        return Arrays.stream(sums).reduce(Sums.NONE, Sums::plus);
    }

    private void throughSlm(int strip, Bench bench, byte @Nullable [] grey) {
        SlmColumns columns = strips[strip];
        // Keeping the phase does not care about a single plane's lens, so only the frame needs it.
        boolean lenses =
                planes > 1 || (grey != null && scene.planes().getFirst().curvature() != 0);
        for (int plane = 0; plane < planes; plane++) {
            down.transform(fields[plane][strip], lenses ? bench.b : bench.a, bench.work, true);
            if (lenses) {
                columns.defocus(
                        bench.b, scene.planes().get(plane).curvature(), plane == 0 ? 0 : 1, bench.a, bench.work);
            }
        }
        if (grey == null) {
            columns.keepPhase(bench.a);
        } else {
            columns.draw(bench.a, grey);
        }
        for (int plane = 0; plane < planes; plane++) {
            if (lenses) {
                columns.defocus(bench.a, -scene.planes().get(plane).curvature(), 0, bench.b, bench.work);
            }
            down.transform(lenses ? bench.b : bench.a, fields[plane][strip], bench.work, false);
        }
    }

    @Override
    public float[] intensities(int plane) {
        int width = scene.aperture().width();
        int height = scene.aperture().height();
        float[] picture = new float[width * height];
        crew.run(strips.length, (strip, _) -> {
            float[] field = fields[plane][strip];
            for (int row = 0; row < height; row++) {
                for (int lane = 0; lane < Math.min(LANES, width - strip * LANES); lane++) {
                    float re = field[START + row * ELEMENT + lane];
                    float im = field[START + row * ELEMENT + LANES + lane];
                    picture[Scene.centred(row, height) * width + Scene.centred(strip * LANES + lane, width)] =
                            re * re + im * im;
                }
            }
        });
        return picture;
    }

    @Override
    public void close() {
        crew.close();
    }
}

package org.holostim.controller.hologram.vector;

import java.util.List;
import java.util.stream.Stream;
import org.holostim.controller.hologram.kernel.Dealing;
import org.holostim.controller.hologram.kernel.Kernel;
import org.holostim.controller.hologram.kernel.Phasors;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.kernel.Sample;
import org.holostim.controller.hologram.kernel.Wavefront;
import org.holostim.drivers.device.PhaseFrame;
import org.jspecify.annotations.Nullable;

/**
 * The CPU kernel for any smooth wave: the exact defocus, and each target's own aberration. Neither separates into x and y
 * over the pupil, but both do over a small tile, so whole passes go by {@link TileWaves}. A sample's pixels are not
 * neighbours, and go by {@link PixelWaves}.
 */
public final class ExactKernel implements Kernel {
    /** Up to here, a sine for each pixel costs little more than a tile's two transforms, and has no error. */
    private static final int FEW_TARGETS = 8;

    private final Pupil pupil;
    private final Dealing dealing;
    private final Crew crew;
    private final TileFits fits;
    private final List<StripWorker> workers;
    private final List<Strip> strips;
    private final List<Strip> dealtStrips;
    private Coefficients targets = new Coefficients(List.of());

    public ExactKernel(Pupil pupil, int threads) {
        this.pupil = pupil;
        dealing = new Dealing(pupil);
        crew = new Crew(threads);
        fits = new TileFits(pupil, dealing.strips());
        var rows = new Rows(pupil);
        workers = Stream.generate(() -> new StripWorker(pupil, rows, fits))
                .limit(threads)
                .toList();
        strips = Strip.inOrder(pupil, dealing);
        dealtStrips = Strip.dealt(pupil, dealing);
    }

    @Override
    public String name() {
        return "cpu";
    }

    @Override
    public Pupil pupil() {
        return pupil;
    }

    @Override
    public void load(List<Wavefront> wavefronts) {
        targets = Coefficients.byDepth(wavefronts);
        fits.include(targets.aberrations.degree);
    }

    @Override
    public Phasors estimate(Phasors drive, Sample sample, double linearGain) {
        var driven = new Driven(targets, drive);
        double[] sums = overStrips(dealtStrips, (strip, member) -> {
            for (int i = 0; i < dealing.quadCount(sample, strip) * Dealing.QUAD_ROWS; i++) {
                int row = dealing.row(dealing.quad(sample, strip, i / Dealing.QUAD_ROWS), i % Dealing.QUAD_ROWS);
                workers.get(member).sample(dealtStrips.get(strip), row, driven, (float) linearGain);
            }
        });
        return driven.fields(sums, 1 / (pupil.amplitudeSum() * dealing.fraction(sample)))
                .plus(linearGain, drive);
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
        var driven = new Driven(targets, drive);
        Crew.Work pixels = targets.count <= FEW_TARGETS
                ? (strip, member) -> workers.get(member).byPixels(strips.get(strip), driven, frame)
                : (strip, member) -> workers.get(member).byTiles(strips.get(strip), driven, frame);
        return driven.fields(overStrips(strips, pixels), 1 / pupil.amplitudeSum());
    }

    private double[] overStrips(List<Strip> these, Crew.Work pixels) {
        int count = targets.count;
        crew.run(these.size(), (strip, member) -> {
            workers.get(member).begin(count);
            pixels.run(strip, member);
            these.get(strip).finishPairs(count, workers.get(member).scratch.sums);
        });
        double[] totals = new double[2 * count];
        these.forEach(strip -> strip.addFieldsTo(totals));
        return totals;
    }

    @Override
    public void close() {
        crew.close();
    }
}

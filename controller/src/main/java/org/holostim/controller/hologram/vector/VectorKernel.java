package org.holostim.controller.hologram.vector;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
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
 * The tuned CPU kernel. A paraxial wave is a function of x times a function of y, so both sums are matrix products of
 * small tables. Each task takes one strip from targets to pixels and back without the field leaving the cache, and the
 * strips' shares are added in a fixed order.
 */
public final class VectorKernel implements Kernel {
    /** Up to here, plain products cost less than a band's two transforms. */
    private static final int FEW_TARGETS = 8;

    private final Pupil pupil;
    private final Dealing dealing;
    private final Rows rows;
    private final Crew crew;
    private final List<Scratch> scratches;
    private final List<Strip> strips;
    private final List<Strip> dealtStrips;
    private final Quads quads;
    private final Quads dealtQuads;
    private final List<Band> bands;
    private Coefficients targets = new Coefficients(List.of());
    private boolean bandsLoaded;

    public VectorKernel(Pupil pupil, int threads) {
        this.pupil = pupil;
        dealing = new Dealing(pupil);
        rows = new Rows(pupil);
        crew = new Crew(threads);
        scratches = Stream.generate(Scratch::new).limit(threads).toList();
        strips = Strip.inOrder(pupil, dealing);
        dealtStrips = Strip.dealt(pupil, dealing);
        int[] inOrder = IntStream.range(0, dealing.quads() * Dealing.QUAD_ROWS).toArray();
        quads = new Quads(pupil, inOrder);
        dealtQuads = new Quads(
                pupil,
                Arrays.stream(inOrder)
                        .map(i -> dealing.row(i / Dealing.QUAD_ROWS, i % Dealing.QUAD_ROWS))
                        .toArray());
        bands = IntStream.range(0, Math.ceilDiv(pupil.rows(), Band.ROWS))
                .mapToObj(band -> new Band(pupil, band * Band.ROWS))
                .toList();
    }

    public static int vectorBits() {
        return Layout.FLOATS.vectorBitSize();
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
        targets = new Coefficients(wavefronts);
        bandsLoaded = false;
        if (targets.aberrations.degree >= 0) {
            throw new IllegalArgumentException("a target's own aberration needs the kernel of the exact lens");
        }
    }

    @Override
    public Phasors estimate(Phasors drive, Sample sample, double linearGain) {
        dealtQuads.load(targets, crew);
        double scale = 1 / (pupil.amplitudeSum() * dealing.fraction(sample));
        return overStrips(
                        dealtStrips,
                        drive,
                        scale,
                        (task, member) -> sampleStrip(task, sample, (float) linearGain, scratches.get(member)))
                .plus(linearGain, drive);
    }

    private void sampleStrip(int strip, Sample sample, float linearGain, Scratch scratch) {
        int count = dealing.quadCount(sample, strip);
        for (int index = 0; index < count; index++) {
            int quad = dealing.quad(sample, strip, index);
            dealtQuads.superpose(quad, targets.count, scratch);
            for (int place = 0; place < Dealing.QUAD_ROWS; place++) {
                rows.light(
                        dealtQuads.row(quad, place),
                        dealtStrips.get(strip),
                        scratch.tile,
                        Layout.at(place),
                        1,
                        linearGain);
            }
            dealtQuads.project(quad, targets.count, scratch);
        }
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
        double scale = 1 / pupil.amplitudeSum();
        if (targets.count <= FEW_TARGETS) {
            quads.load(targets, crew);
            return overStrips(
                    strips, drive, scale, (task, member) -> byQuads(strips.get(task), scratches.get(member), frame));
        }
        if (!bandsLoaded) {
            crew.run(bands.size(), (task, member) -> bands.get(task).load(targets, scratches.get(member).tile));
            bandsLoaded = true;
        }
        return overStrips(strips, drive, scale, (task, member) -> {
            for (Band band : bands) {
                band.pass(strips.get(task), rows, scratches.get(member), frame);
            }
        });
    }

    private void byQuads(Strip strip, Scratch scratch, @Nullable PhaseFrame frame) {
        for (int quad = 0; quad < quads.count(); quad++) {
            int first = quads.row(quad, 0);
            if (rows.crosses(Math.clamp(pupil.rows() / 2, first, first + Dealing.QUAD_ROWS - 1), strip)) {
                quads.superpose(quad, targets.count, scratch);
                for (int place = 0; place < Dealing.QUAD_ROWS; place++) {
                    rows.lightAndDraw(first + place, strip, scratch, Layout.at(place), 1, frame);
                }
                quads.project(quad, targets.count, scratch);
            }
        }
    }

    private Phasors overStrips(List<Strip> these, Phasors drive, double scale, Crew.Work pixels) {
        int count = targets.count;
        float[] pairs = targets.pairs(drive);
        crew.run(these.size(), (task, member) -> {
            these.get(task).begin(targets, pairs, scratches.get(member));
            pixels.run(task, member);
            these.get(task).finish(count, scratches.get(member));
        });
        double[] totals = new double[2 * count];
        these.forEach(strip -> strip.addFieldsTo(totals));
        return targets.fields(totals, scale);
    }

    @Override
    public void close() {
        crew.close();
    }
}

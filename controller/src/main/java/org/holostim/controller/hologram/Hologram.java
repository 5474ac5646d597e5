package org.holostim.controller.hologram;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.holostim.controller.hologram.kernel.Phasors;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.internal.device.Projectors;
import org.holostim.controller.internal.focus.FocusSize;
import org.holostim.controller.internal.optics.PixelEnvelope;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.SamplePoint;

/** What a solve reached. Its figures were summed over every pixel of the 8-bit frame. */
public final class Hologram {
    /**
     * The work that went into it.
     *
     * @param steps the {@link Budget#steps} that would make it again
     * @param warmStart whether it began from the previous pattern's solution
     */
    public record Effort(
            double solveMs, int compressedPasses, int fullPasses, int steps, boolean warmStart, Ending ending) {}

    /** What its frame can be drawn from again. */
    sealed interface Source {}

    /** Points are small to keep, and take one pass to draw. */
    record Waves(Aim aim, Phasors drive, boolean regular) implements Source {}

    /** Shapes would take the whole solve again, so the pupil's box is kept. */
    @SuppressWarnings("ArrayRecordComponent") // It never changes, and is never compared.
    record Pixels(byte[] grey, Projectors.Site site) implements Source {
        void drawIn(PhaseFrame frame, Pupil pupil) {
            frame.requireSize(pupil.slm().widthPx(), pupil.slm().heightPx());
            for (int row = 0; row < pupil.rows(); row++) {
                int first = pupil.firstColumn(row);
                if (first < pupil.columns()) {
                    System.arraycopy(
                            grey,
                            row * pupil.columns() + first,
                            frame.grey(),
                            pupil.frameIndex(first, row),
                            pupil.columns() - 2 * first);
                }
            }
        }
    }

    final Source source;
    private final Quality quality;
    private final double[] shares;
    private final double peakPerUm2;
    private final Effort effort;
    private final PixelEnvelope pixels;

    Hologram(Source source, Quality quality, double[] shares, double peakPerUm2, Effort effort, PixelEnvelope pixels) {
        this.pixels = pixels;
        this.source = source;
        // Foci and planes that nearly coincide still overlap a little, and no hologram has more than all of the light.
        this.quality = new Quality(Math.min(1, quality.efficiency()), quality.uniformity(), quality.variance());
        this.shares = shares;
        this.peakPerUm2 = peakPerUm2;
        this.effort = effort;
    }

    static Hologram ofPoints(List<Target> targets, Waves waves, Phasors fields, Pupil pupil, Effort effort) {
        double[] shares = new double[targets.size()];
        int lit = 0;
        for (int n = 0; n < shares.length; n++) {
            shares[n] = targets.get(n).isLit() ? waves.aim().share(fields, lit++) : 0;
        }
        double periodUm = 2 * Reach.of(pupil.slm(), pupil.optics()).lateralUm();
        Quality quality = waves.aim().quality(fields);
        FocusSize size = FocusSize.of(pupil.slm(), pupil.optics());
        List<SamplePoint> places = waves.aim().lit.stream().map(Target::at).toList();
        int[] partners = size.partners(places);
        // Points that share a focus each see its light, which must count once.
        double twice = IntStream.range(0, lit)
                .filter(n -> partners[n] >= 0)
                .mapToDouble(n -> fields.squared(n) * (1 - size.ownShare(places.get(partners[n]), places.get(n))))
                .sum();
        return new Hologram(
                waves,
                new Quality(quality.efficiency() - twice, quality.uniformity(), quality.variance()),
                shares,
                pupil.effectivePixels() / (periodUm * periodUm),
                effort,
                waves.aim().pixels);
    }

    public Quality quality() {
        return quality;
    }

    public Effort effort() {
        return effort;
    }

    /** Each lit point's weight and phase, from which {@link Solver#restore} makes the frame again. Empty for shapes. */
    public Optional<Phasors> drive() {
        return source instanceof Waves waves ? Optional.of(waves.drive().times(1)) : Optional.empty();
    }

    /** Says where its discs or pictures were solved. It is empty for points. */
    public Optional<Projectors.Site> shapesSite() {
        return source instanceof Pixels shapes ? Optional.of(shapes.site()) : Optional.empty();
    }

    /** Whether it is of discs or pictures. */
    public boolean isOfShapes() {
        return source instanceof Pixels;
    }

    /** The share of the modulated light that reaches a target, after the loss to square pixels. */
    public double share(int target) {
        return shares[target];
    }

    /** Returns the share of a focus's light that square pixels were taken to leave it, at a place within the SLM's reach. */
    public double pixelEnvelope(SamplePoint place) {
        return pixels.at(place);
    }

    /** The highest irradiance in the targets' planes, over the power of the strongest target. For shapes it is an upper estimate. */
    public double peakPerUm2() {
        return peakPerUm2;
    }
}

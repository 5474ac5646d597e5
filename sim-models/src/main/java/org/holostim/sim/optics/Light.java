package org.holostim.sim.optics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Predicate;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import org.holostim.drivers.rig.OpticsSpec;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.SlmSpec;
import org.holostim.drivers.rig.Truth;
import org.holostim.sim.internal.optics.SquarePixels;

/**
 * The light in the sample while the SLM is in one state, for 1 mW from the laser. Points are in the sample's true
 * coordinates. It models a Gaussian beam, a round pupil, 8-bit phase, unmodulated light and its block, a field stop, square pixels, and
 * the objective's defocus and aberration. It leaves out scattering, polarisation and crosstalk between pixels.
 */
public final class Light {
    private static final int FOCI_IN_A_PASS = 13;
    private static final int SUMMED_ROWS = 48;

    private final Rig rig;
    private final Truth truth;
    private final PupilField field;
    private final FieldStop stop;
    private final SquarePixels pixels;
    private final double beamPower;
    private final double perfectPeak;

    private final double galvoXUm;
    private final double galvoYUm;

    private Light(Rig rig, Truth truth, PupilField field, double beamPower, double perfectPeak) {
        this.rig = rig;
        this.truth = truth;
        this.field = field;
        stop = new FieldStop(rig, field.lens);
        pixels = new SquarePixels(rig, truth);
        this.beamPower = beamPower;
        this.perfectPeak = perfectPeak;
        galvoXUm = 0;
        galvoYUm = 0;
    }

    private Light(Light other, PupilField field, double galvoXUm, double galvoYUm) {
        rig = other.rig;
        truth = other.truth;
        this.field = field;
        stop = other.stop;
        pixels = other.pixels;
        beamPower = other.beamPower;
        perfectPeak = other.perfectPeak;
        this.galvoXUm = galvoXUm;
        this.galvoYUm = galvoYUm;
    }

    public static Light from(Panel panel, Rig rig, Truth truth) {
        SlmSpec slm = rig.slm();
        OpticsSpec optics = rig.optics();
        panel.to().requireSize(slm.widthPx(), slm.heightPx());
        int left = (slm.widthPx() - slm.pupilPx()) / 2;
        int top = (slm.heightPx() - slm.pupilPx()) / 2;
        double[] x = PupilField.axis(0, slm.widthPx() - 2 * left, slm.pitchUm());
        double[] y = PupilField.axis(0, slm.heightPx() - 2 * top, slm.pitchUm());
        double radiusUm = slm.pupilPx() * slm.pitchUm() / 2;
        double waistUm = 1000 * optics.beamWaistMm();
        // The crystal sets a path length, which is a smaller phase for a longer wave.
        double radiansPerGrey = 2 * Math.PI / 256 * optics.wavelengthNm() / truth.wavelengthNm();
        double modulated = Math.sqrt(1 - slm.zeroOrderFraction());
        double unmodulated = Math.sqrt(slm.zeroOrderFraction());
        var values = new ComplexMatrix(y.length, x.length);
        double[] amplitudes = new double[y.length];
        double[] powers = new double[y.length];
        double[] beam = Arrays.stream(x)
                .map(um -> Math.exp(-um * um / (waistUm * waistUm)))
                .toArray();
        IntStream.range(0, y.length).parallel().forEach(row -> {
            double rowAmplitude = Math.exp(-y[row] * y[row] / (waistUm * waistUm));
            double sum = 0;
            double squares = 0;
            for (int column = 0; column < x.length; column++) {
                if (x[column] * x[column] + y[row] * y[row] <= radiusUm * radiusUm) {
                    double amplitude = rowAmplitude * beam[column];
                    values.setPhase(row, column, radiansPerGrey * panel.greyAt(left + column, top + row));
                    values.re[row][column] *= (float) (amplitude * modulated);
                    // In quadrature with grey 0, so that a blank panel reflects just the light that it gets.
                    values.im[row][column] = (float) (amplitude * (modulated * values.im[row][column] + unmodulated));
                    sum += amplitude;
                    squares += amplitude * amplitude;
                }
            }
            amplitudes[row] = sum;
            powers[row] = squares;
        });
        var field = new PupilField(
                new Lens(
                        truth.wavelengthNm() / 1000,
                        optics.focalLengthUm(),
                        optics.immersionIndex(),
                        truth.objective().isExact()),
                x,
                y,
                values);
        if (optics.blockRadiusUm() > 0) {
            ZeroOrderBlock.apply(field, optics.blockRadiusUm(), slm.pitchUm(), radiusUm);
        }
        if (!truth.objective().aberration().isEmpty()) {
            DoubleBinaryOperator waves = truth.objective().aberrationWaves();
            field = field.turned(
                    (xUm, yUm) -> 256 * radiansPerGrey * waves.applyAsDouble(xUm / radiusUm, yUm / radiusUm));
        }
        return new Light(
                rig,
                truth,
                field,
                Arrays.stream(powers).sum(),
                Math.pow(Arrays.stream(amplitudes).sum(), 2));
    }

    /** The same pattern, block and all, with the galvos this far from their centre. */
    public Light steered(double xUm, double yUm) {
        return new Light(this, field, xUm, yUm);
    }

    /** All that enters the sample, in foci or not, over the laser's power. */
    public double shareInSample() {
        return truth.transmission() * field.values.sumOfSquares() / beamPower;
    }

    /** The power of a perfect focus as bright as this point, over the laser's power. */
    public double shareAt(SamplePoint point) {
        SamplePoint p = beforeMisalignment(point);
        // The exact lens's sum is quicker by way of bins, and is no less exact at their origin.
        double intensity = field.lens.exact() && p.zUm() != 0
                ? field.binnedAround(p, SUMMED_ROWS).intensityAt(0, 0, 0)
                : field.intensityAt(p.xUm(), p.yUm(), p.zUm());
        return intensity * passed(p) / perfectPeak;
    }

    /** The peak reached by climbing from a point. */
    public Focus focusAt(SamplePoint point) {
        return fociAt(List.of(point)).getFirst();
    }

    /** The same for many points, and faster. */
    public List<Focus> fociAt(List<SamplePoint> points) {
        var finder = new FocusFinder(field);
        return points.stream()
                .map(this::beforeMisalignment)
                .gather(Gatherers.windowFixed(FOCI_IN_A_PASS))
                .toList()
                .parallelStream()
                .flatMap(some -> finder.climb(some).stream())
                .map(this::focus)
                .toList();
    }

    /** The brightest peak within some twenty focal widths of a point, laterally, and ten in depth. */
    public Focus brightestFocusAround(SamplePoint point) {
        return focus(new FocusFinder(field).brightestAround(beforeMisalignment(point)));
    }

    /**
     * The strongest foci other than these, wherever the SLM can put light, strongest first. It tries only the most likely
     * places, and may miss a focus with under a thousandth of the light.
     */
    public List<Focus> otherFoci(List<SamplePoint> known, Predicate<SamplePoint> ignored, int tries) {
        List<SamplePoint> sent = known.stream().map(this::beforeMisalignment).toList();
        var finder = new FocusFinder(field);
        var search = new FocusSearch(field, sent);
        List<Focus> found = search.candidates(tries, at -> ignored.test(afterMisalignment(at))).parallelStream()
                .map(candidate -> focus(finder.brightestAlong(candidate, search.depthUncertaintyUm())))
                .sorted(Comparator.comparingDouble(Focus::share).reversed())
                .toList();
        List<SamplePoint> taken = new ArrayList<>(known);
        List<Focus> others = new ArrayList<>();
        for (Focus focus : found) {
            // A focus's own rings and side lobes reach about this far.
            if (taken.stream()
                    .noneMatch(at -> at.lateralDistanceUm(focus.at()) < 4 * finder.widthUm
                            && Math.abs(at.zUm() - focus.at().zUm()) < 8 * finder.depthUm)) {
                others.add(focus);
                taken.add(focus.at());
            }
        }
        return others;
    }

    /**
     * The copy of a focus that lies so many of the pixel grid's periods away along the SLM's rows and columns. The field there
     * is the same, so it differs only by what the pixels' envelope and the field stop leave of it.
     */
    public Focus replica(Focus focus, int across, int down) {
        SamplePoint own = beforeMisalignment(focus.at());
        double periodUm = field.lens.conjugateUm(rig.slm().pitchUm());
        SamplePoint copy = own.plus(across * periodUm, down * periodUm, 0);
        double ownShare = passed(own);
        return new Focus(afterMisalignment(copy), ownShare == 0 ? 0 : focus.share() * passed(copy) / ownShare);
    }

    /** The unmodulated light that gets past the block, at the place where it is focused. */
    public Focus zeroOrder() {
        SamplePoint at = afterMisalignment(new SamplePoint(0, 0, 0));
        return new Focus(at, shareAt(at));
    }

    private Focus focus(FocusFinder.Peak peak) {
        return new Focus(afterMisalignment(peak.at()), peak.intensity() * passed(peak.at()) / perfectPeak);
    }

    /** The distance from a focus's centre to about its first dark ring. */
    public double focalWidthUm() {
        return new FocusFinder(field).widthUm * truth.magnification();
    }

    /** The distance along the axis at which a focus has lost about half its peak. */
    public double focalDepthUm() {
        return new FocusFinder(field).depthUm;
    }

    /** The same light through the middle of the pupil alone, which makes foci wide and long enough for an overview. */
    public Light stoppedDown(double apertureShare) {
        double radiusUm = apertureShare * rig.slm().pupilPx() * rig.slm().pitchUm() / 2;
        return new Light(this, field.stoppedDown(radiusUm), galvoXUm, galvoYUm);
    }

    /** Gives the irradiance in mW/µm² on a grid around a point, in its plane. */
    public Picture irradiance(SamplePoint centre, int columns, int rows, double stepUm) {
        return grids().inPlane(centre, columns, rows, stepUm);
    }

    /** Gives the irradiance on a grid around a point, in the plane of x and z. A turned field is cut along the SLM's nearer axis. */
    public Picture irradianceInSection(SamplePoint centre, int columns, double stepUm, int planes, double planeStepUm) {
        return grids().inSection(centre, columns, stepUm, planes, planeStepUm);
    }

    /** Gives the square of {@link #irradiance}, to which two-photon excitation is proportional. */
    public Picture twoPhotonSignal(SamplePoint centre, int columns, int rows, double stepUm) {
        return irradiance(centre, columns, rows, stepUm).squared();
    }

    /** Gives {@link #twoPhotonSignal} far sooner, for small grids near each other. Their edges are a few percent dim, so they are for looking at. */
    public List<Picture> twoPhotonCloseUps(List<SamplePoint> centres, int columns, int rows, double stepUm) {
        return grids().closeUps(centres, columns, rows, stepUm).stream()
                .map(Picture::squared)
                .toList();
    }

    private Irradiance grids() {
        double periodUm = field.lens.conjugateUm(rig.slm().pitchUm());
        return new Irradiance(
                field,
                periodUm,
                truth,
                this::beforeMisalignment,
                pixels,
                stop,
                truth.transmission() / (beamPower * Math.pow(periodUm * truth.magnification(), 2)));
    }

    /** Returns what is left of a focus's peak at a place. */
    private double passed(SamplePoint sent) {
        return truth.transmission()
                * pixels.along(sent.xUm(), sent.zUm())
                * pixels.along(sent.yUm(), sent.zUm())
                * Math.pow(stop.passed(sent.xUm(), sent.yUm(), sent.zUm()), 2);
    }

    private SamplePoint afterMisalignment(SamplePoint p) {
        return truth.landing(p.plus(galvoXUm, galvoYUm, 0));
    }

    private SamplePoint beforeMisalignment(SamplePoint p) {
        return truth.sending(p).plus(-galvoXUm, -galvoYUm, 0);
    }
}

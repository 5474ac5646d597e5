package org.holostim.controller.hologram.vector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.files.RigFile;
import org.holostim.controller.hologram.kernel.Dealing;
import org.holostim.controller.hologram.kernel.Kernel;
import org.holostim.controller.hologram.kernel.Phasors;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.kernel.ReferenceKernel;
import org.holostim.controller.hologram.kernel.Sample;
import org.holostim.controller.hologram.kernel.Wavefront;
import org.holostim.controller.internal.optics.Monomials;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Objective;
import org.holostim.drivers.rig.OpticsSpec;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.SlmSpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The build runs this again with narrower vectors, to cover the tiles of other machines. */
class VectorKernelTest {
    private static final OpticsSpec OPTICS = new OpticsSpec(800, 5.4, 1.33, 0.8, 0, 1);

    private static Pupil pupil(int width, int height, int diameter) {
        return new Pupil(new SlmSpec(width, height, 9.2, diameter, 300, 3, 0), OPTICS);
    }

    /** Out to the very edge of the SLM's reach. */
    private static List<Wavefront> wavefronts(int count, Pupil pupil, Random random) {
        double curvature = 0.5 / pupil.slm().pupilPx();
        return Stream.generate(() -> new Wavefront(
                        random.nextDouble(-0.5, 0.5),
                        random.nextDouble(-0.5, 0.5),
                        random.nextDouble(-curvature, curvature)))
                .limit(count)
                .toList();
    }

    private static Phasors drive(int count, Random random) {
        var drive = new Phasors(count);
        IntStream.range(0, count).forEach(n -> drive.setPolar(n, random.nextDouble(0.3, 1), random.nextDouble(7)));
        return drive.normalised();
    }

    private static double distance(Phasors a, Phasors b) {
        Phasors difference = a.plus(-1, b);
        return Math.sqrt(difference.dot(difference) / b.dot(b));
    }

    @ParameterizedTest(name = "{0} x {1}, pupil {2}, {3} targets")
    @CsvSource({
        "8,8,8,1",
        "9,12,9,20",
        "33,47,31,2",
        "50,49,49,8",
        "97,100,96,9",
        "131,97,97,33",
        "200,150,145,17",
        "65,65,65,401",
        "410,400,397,12"
    })
    void agreesWithTheReferenceAtAwkwardSizes(int width, int height, int diameter, int count) {
        agrees(pupil(width, height, diameter), count, pupil -> new VectorKernel(pupil, 3));
    }

    @ParameterizedTest(name = "{0} x {1}, pupil {2}, {3} targets")
    @CsvSource({"8,8,8,1", "33,47,31,2", "131,97,97,33", "65,65,65,401"})
    void soDoesTheKernelOfTheExactLens(int width, int height, int diameter, int count) {
        // An aperture of 0.98, whatever the size.
        var optics = new OpticsSpec(
                800,
                diameter * 9.2e-3 / 2 / 0.98 + 0.1,
                1.33,
                0.8,
                0,
                1,
                new Objective(Objective.Defocus.EXACT, List.of()));
        agrees(
                new Pupil(new SlmSpec(width, height, 9.2, diameter, 300, 3, 0), optics),
                count,
                pupil -> new ExactKernel(pupil, 3));
    }

    private static Pupil highAperture() {
        Rig rig = RigFile.parse(
                        "slm = { width_px = 391, height_px = 390, pupil_px = 384, pitch_um = 27.6 }\noptics.defocus = 'exact'",
                        "test")
                .rig();
        return new Pupil(rig.slm(), rig.optics());
    }

    /** The depths take the waves through the inner bins, the outer ones, and pixel by pixel at the pupil's edge. */
    @ParameterizedTest(name = "{0} µm deep, with aberrations up to order {1}")
    @CsvSource({"0, -1", "9, -1", "18, -1", "40, -1", "70, -1", "9, 0", "9, 3", "0, 4", "40, 7", "9, 10"})
    void soDoItsTilesAtEveryDepthAndWithEachTargetsOwnAberration(double zUm, int order) {
        Pupil pupil = highAperture();
        var random = new Random(order);
        List<Wavefront> wavefronts = IntStream.range(0, 11)
                .mapToObj(n -> Wavefront.toward(
                                new SamplePoint(7 * n - 30, 40 - 9 * n, zUm * (n - 5) / 5), pupil.slm(), pupil.optics())
                        .undoing(IntStream.range(0, order < 0 || n == 3 ? 0 : 2)
                                .mapToObj(_ -> new Objective.Zernike(
                                        order,
                                        2 * random.nextInt(order + 1) - order,
                                        random.nextDouble(-1, 1) / (1 + order)))
                                .toList()))
                .toList();
        // The table of spectra is right to a third of a grey level, so a few percent of the pixels are out by two.
        agrees(pupil, wavefronts, random, 0.04, each -> new ExactKernel(each, 3));
    }

    @Test
    void everyZernikeTermIsTheSumOfItsPowers() {
        for (int n = 0; n <= Monomials.MOST_DEGREE; n++) {
            for (int m = -n; m <= n; m += 2) {
                List<Objective.Zernike> term = List.of(new Objective.Zernike(n, m, 0.7));
                var powers = new Powers(List.of(new Wavefront(0, 0, 0, term)), new int[] {0}, 1);
                double sum = 0;
                for (int ofU = 0; ofU <= n; ofU++) {
                    for (int ofV = 0; ofU + ofV <= n; ofV++) {
                        sum += powers.turns[Monomials.index(ofU, ofV)][0] * Math.pow(0.61, ofU) * Math.pow(-0.53, ofV);
                    }
                }
                assertThat(-sum)
                        .as("%s", term)
                        .isCloseTo(
                                new Objective(Objective.Defocus.EXACT, term)
                                        .aberrationWaves()
                                        .applyAsDouble(0.61, -0.53),
                                within(1e-4));
            }
        }
    }

    private static void agrees(Pupil pupil, int count, Function<Pupil, Kernel> tuned) {
        var random = new Random(count);
        agrees(pupil, wavefronts(count, pupil, random), random, 0.01, tuned);
    }

    private static void agrees(
            Pupil pupil, List<Wavefront> wavefronts, Random random, double farShare, Function<Pupil, Kernel> tuned) {
        int count = wavefronts.size();
        Phasors drive = drive(count, random);
        try (var vector = tuned.apply(pupil);
                var reference = new ReferenceKernel(pupil)) {
            // Tables left by a larger pattern must not show through.
            vector.load(wavefronts(count + 7, pupil, random));
            vector.measure(drive(count + 7, random));
            vector.estimate(drive(count + 7, random), new Sample(2, 0), 0);
            vector.load(wavefronts);
            reference.load(wavefronts);
            double tolerance = count <= 8 ? 1e-4 : 3e-3;
            assertThat(distance(vector.measure(drive), reference.measure(drive)))
                    .isLessThan(tolerance);
            for (Sample sample : List.of(new Sample(1, 0), new Sample(3, 5), new Sample(7, 1))) {
                assertThat(distance(vector.estimate(drive, sample, 0.8), reference.estimate(drive, sample, 0.8)))
                        .isLessThan(1e-3);
            }
            PhaseFrame fast = filled(pupil);
            PhaseFrame plain = filled(pupil);
            assertThat(distance(vector.render(drive, fast), reference.render(drive, plain)))
                    .isLessThan(2 * tolerance + 1e-3);
            // The phase is ill-defined where the waves nearly cancel, so a few pixels may differ by more.
            long far = IntStream.range(0, fast.grey().length)
                    .filter(i -> Math.abs((byte) (fast.grey()[i] - plain.grey()[i])) > 1)
                    .count();
            assertThat((double) far).isLessThanOrEqualTo(count <= 8 ? 0 : farShare * pupil.pixels() + 1);
            PhaseFrame outside = filled(pupil);
            pupil.copy(outside, fast);
            assertThat(fast.grey()).as("pixels outside the pupil").isEqualTo(outside.grey());
        }
    }

    private static PhaseFrame filled(Pupil pupil) {
        PhaseFrame frame = PhaseFrame.blank(pupil.slm());
        Arrays.fill(frame.grey(), (byte) 77);
        return frame;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void givesTheSameBitsOnAnyNumberOfThreads(boolean exact) {
        Pupil pupil = exact ? highAperture() : pupil(200, 150, 145);
        Set<String> results = new HashSet<>();
        for (int threads : new int[] {1, 2, 7}) {
            try (Kernel kernel = exact ? new ExactKernel(pupil, threads) : new VectorKernel(pupil, threads)) {
                kernel.load(wavefronts(20, pupil, new Random(1)));
                PhaseFrame frame = filled(pupil);
                Phasors fields = kernel.render(drive(20, new Random(2)), frame);
                results.add(frame.checksum() + fields.dot(fields));
            }
        }
        assertThat(results).hasSize(1);
    }

    @Test
    void wavesThatCancelExactlyGiveNoNaN() {
        try (var kernel = new VectorKernel(pupil(40, 40, 40), 1)) {
            kernel.load(List.of(new Wavefront(0.1, 0, 0), new Wavefront(0.1, 0, 0)));
            assertThat(kernel.measure(new Phasors(2)).abs(0)).isBetween(0.0, 1.0);
        }
    }

    @Test
    void consecutiveDrawsCoverEveryPixelOnce() {
        var dealing = new Dealing(pupil(1920, 1152, 1152));
        int[] hits = new int[1152 * 1152];
        for (int draw = 0; draw < 16; draw++) {
            var sample = new Sample(16, draw);
            for (int strip = 0; strip < dealing.strips(); strip++) {
                for (int i = 0; i < dealing.quadCount(sample, strip) * 128; i++) {
                    hits[
                            1152 * dealing.row(dealing.quad(sample, strip, i / 128), i / 32 % 4)
                                    + dealing.column(strip, i % 32)]++;
                }
            }
        }
        assertThat(Arrays.stream(hits).distinct()).containsExactly(1);
    }
}

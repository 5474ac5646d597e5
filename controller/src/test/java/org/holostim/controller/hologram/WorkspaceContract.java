package org.holostim.controller.hologram;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.holostim.controller.hologram.kernel.Phasors;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.kernel.ReferenceKernel;
import org.holostim.controller.hologram.kernel.Sample;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Objective;
import org.holostim.drivers.rig.OpticsSpec;
import org.holostim.drivers.rig.SlmSpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every update and every pass, against the plain sums in double precision. */
abstract class WorkspaceContract {
    private static final OpticsSpec OPTICS = new OpticsSpec(800, 5.4, 1.33, 0.8, 0, 1);
    private static final Update NONE = new Update.None();

    abstract Workspace open(Pupil pupil);

    /** Of a full pass's fields, relative to their size. */
    abstract double tolerance(int count);

    private static Pupil pupil(int width, int height, int diameter) {
        return new Pupil(new SlmSpec(width, height, 9.2, diameter, 300, 3, 0), OPTICS);
    }

    /** Out to the very edge of the SLM's reach. */
    private static Aim aim(int count, Pupil pupil) {
        var random = new Random(count);
        Reach reach = Reach.of(pupil.slm(), pupil.optics());
        return new Aim(
                Stream.generate(() -> new Target(
                                reach.lateralUm() * random.nextDouble(-1, 1),
                                reach.lateralUm() * random.nextDouble(-1, 1),
                                reach.axialUm() * random.nextDouble(-1, 1),
                                random.nextDouble(1, 5)))
                        .limit(count)
                        .toList(),
                pupil);
    }

    private static double distance(Phasors a, Phasors b) {
        Phasors difference = a.plus(-1, b);
        return Math.sqrt(difference.dot(difference) / b.dot(b));
    }

    private static PhaseFrame filled(Pupil pupil) {
        PhaseFrame frame = PhaseFrame.blank(pupil.slm());
        Arrays.fill(frame.grey(), (byte) 77);
        return frame;
    }

    private static Workspace.Outcome once(Workspace workspace, Aim aim, Pass pass, PhaseFrame frame) {
        workspace.begin(aim, aim.randomDrive(1), frame);
        workspace.step(NONE, pass);
        workspace.keep();
        return workspace.finish();
    }

    private static Pass sampled(int compression, int draw, Pass.Use use) {
        return new Pass.Sampled(new Sample(compression, draw), 0.8, use);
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
    void passesAgreeWithTheReferenceAtAwkwardSizes(int width, int height, int diameter, int count) {
        passesAgree(pupil(width, height, diameter), count);
    }

    @ParameterizedTest(name = "{0} x {1}, pupil {2}, {3} targets")
    @CsvSource({"33,47,31,2", "200,150,145,17", "65,65,65,401"})
    void andWithTheExactLens(int width, int height, int diameter, int count) {
        passesAgree(exactPupil(width, height, diameter), count);
    }

    static Pupil exactPupil(int width, int height, int diameter) {
        var optics = new OpticsSpec(
                800, diameter * 9.2e-3 / 2 / 0.98, 1.33, 0.8, 0, 1, new Objective(Objective.Defocus.EXACT, List.of()));
        return new Pupil(new SlmSpec(width, height, 9.2, diameter, 300, 3, 0), optics);
    }

    private void passesAgree(Pupil pupil, int count) {
        passesAgree(pupil, aim(count, pupil));
    }

    void passesAgree(Pupil pupil, Aim aim) {
        int count = aim.size();
        PhaseFrame fast = filled(pupil);
        PhaseFrame plain = filled(pupil);
        try (Workspace tested = open(pupil);
                var reference = new HostWorkspace(new ReferenceKernel(pupil))) {
            // What a larger pattern left must not show through.
            once(tested, aim(count + 140, pupil), new Pass.Draw(), filled(pupil));
            once(tested, aim(count + 140, pupil), sampled(2, 0, Pass.Use.ESTIMATE), filled(pupil));
            ToDoubleFunction<Pass> error = pass -> distance(
                    once(tested, aim, pass, fast).fields(),
                    once(reference, aim, pass, plain).fields());

            assertThat(error.applyAsDouble(new Pass.Measure())).isLessThan(tolerance(count));
            for (int[] sample : new int[][] {{1, 0}, {3, 5}, {7, 1}, {1024, 3}}) {
                assertThat(error.applyAsDouble(sampled(sample[0], sample[1], Pass.Use.ESTIMATE)))
                        .isLessThan(1e-3);
            }
            assertThat(fast.grey()).as("before any frame is drawn").containsOnly(77);
            assertThat(error.applyAsDouble(new Pass.Draw())).isLessThan(2 * tolerance(count) + 1e-3);
        }
        // The phase is ill-defined where the waves nearly cancel, so a few pixels may differ by more.
        long far = IntStream.range(0, fast.grey().length)
                .filter(i -> Math.abs((byte) (fast.grey()[i] - plain.grey()[i])) > 1)
                .count();
        assertThat((double) far).isLessThanOrEqualTo(count <= 8 ? 0 : 0.01 * pupil.pixels() + 1);
        pupil.copy(filled(pupil), fast);
        assertThat(fast.grey()).as("pixels outside the pupil").containsOnly(77);
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 150})
    void everyUpdateAndFigureFollowsTheReference(int count) {
        Pupil pupil = pupil(200, 150, 145);
        Aim aim = aim(count, pupil);
        List<Update> updates = new ArrayList<>(List.of(
                NONE,
                Update.Reweight.of(0.4, 2, 0.6),
                Update.Reweight.of(0.4, 2, 0.6),
                new Update.Reweight(1, 20, 0, 0.1),
                NONE,
                new Update.Balance(true)));
        // More steps than the balancer remembers.
        updates.addAll(Collections.nCopies(count > 3 ? 7 : 1, new Update.Balance(false)));
        updates.add(new Update.Balance(true));
        try (Workspace tested = open(pupil);
                var reference = new HostWorkspace(new ReferenceKernel(pupil))) {
            tested.begin(aim, aim.randomDrive(1), filled(pupil));
            reference.begin(aim, aim.randomDrive(1), filled(pupil));
            for (int step = 0; step < updates.size(); step++) {
                Pass pass = sampled(
                        2,
                        Math.min(step, 4),
                        step < 4 ? Pass.Use.ESTIMATE : step == 4 ? Pass.Use.CALIBRATE : Pass.Use.REHEARSE);
                Figures got = tested.step(updates.get(step), pass);
                Figures wanted = reference.step(updates.get(step), pass);
                for (ToDoubleFunction<Figures> figure : List.<ToDoubleFunction<Figures>>of(
                        Figures::efficiency,
                        Figures::uniformity,
                        Figures::overlap,
                        Figures::misfit,
                        Figures::leadSquares)) {
                    assertThat(figure.applyAsDouble(got))
                            .as("step %d", step)
                            .isCloseTo(figure.applyAsDouble(wanted), within(2e-3));
                }
            }
            tested.keep();
            reference.keep();
            assertThat(distance(tested.finish().drive(), reference.finish().drive()))
                    .isLessThan(2e-3);
        }
    }

    @Test
    void theKeptFrameOutlastsLaterOnes() {
        Pupil pupil = pupil(200, 150, 145);
        Aim aim = aim(20, pupil);
        PhaseFrame frame = filled(pupil);
        try (Workspace tested = open(pupil)) {
            tested.begin(aim, aim.randomDrive(1), frame);
            for (int step = 0; step < 5; step++) {
                tested.step(step == 0 ? NONE : Update.Reweight.of(1, 1, 0), new Pass.Draw());
                if (step < 2) {
                    tested.keep();
                }
            }
            Workspace.Outcome kept = tested.finish();
            PhaseFrame again = filled(pupil);
            tested.begin(aim, kept.drive(), again);
            tested.step(NONE, new Pass.Draw());
            tested.keep();
            assertThat(distance(tested.finish().fields(), kept.fields())).isZero();
            assertThat(again.checksum()).isEqualTo(frame.checksum());
        }
    }

    @Test
    void wavesThatCancelExactlyGiveNoNaN() {
        Pupil pupil = pupil(200, 150, 145);
        try (Workspace tested = open(pupil)) {
            tested.begin(aim(2, pupil), new Phasors(2), filled(pupil));
            assertThat(tested.step(NONE, new Pass.Draw()).efficiency()).isBetween(0.0, 2.0);
        }
    }
}

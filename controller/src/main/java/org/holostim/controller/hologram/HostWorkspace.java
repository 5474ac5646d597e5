package org.holostim.controller.hologram;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.holostim.controller.hologram.kernel.Kernel;
import org.holostim.controller.hologram.kernel.Phasors;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.kernel.Sample;
import org.holostim.drivers.device.PhaseFrame;
import org.jspecify.annotations.Nullable;

/** Keeps a solve on the heap in double precision, with a {@link Kernel} for the pixels. */
public final class HostWorkspace implements Workspace {
    private final Kernel kernel;
    private final PhaseFrame spare;
    private @Nullable Solve solve;

    public HostWorkspace(Kernel kernel) {
        this.kernel = kernel;
        spare = PhaseFrame.blank(kernel.pupil().slm());
    }

    @Override
    public String name() {
        return kernel.name();
    }

    @Override
    public Pupil pupil() {
        return kernel.pupil();
    }

    @Override
    public void begin(Aim aim, Phasors drive, PhaseFrame frame) {
        kernel.load(aim.wavefronts());
        solve = new Solve(aim, drive, frame);
    }

    @Override
    public Figures step(Update update, Pass pass) {
        current().update(update);
        return current().pass(pass);
    }

    @Override
    public void keep() {
        current().keep();
    }

    @Override
    public Outcome finish() {
        return current().finish();
    }

    private Solve current() {
        return requireNonNull(solve, "no solve has begun");
    }

    @Override
    public void close() {
        kernel.close();
    }

    private final class Solve {
        private final Aim aim;
        private final PhaseFrame frame;
        private final double[] turnRadians;
        private Phasors drive;
        private Phasors fields;
        private Phasors correction;
        private Balancer balancer;
        private @Nullable PhaseFrame drawn;
        private @Nullable PhaseFrame keptFrame;
        private @Nullable Outcome kept;

        Solve(Aim aim, Phasors drive, PhaseFrame frame) {
            this.aim = aim;
            this.drive = drive;
            this.frame = frame;
            turnRadians = new double[aim.size()];
            fields = new Phasors(aim.size());
            correction = fields;
            balancer = new Balancer(aim);
        }

        void update(Update update) {
            switch (update) {
                case Update.None _ -> {}
                case Update.Reweight(double exponent, double stride, double momentum, double most) -> {
                    double[] leads = Updates.phaseLeads(drive, fields);
                    Arrays.setAll(
                            turnRadians, n -> Math.clamp(momentum * turnRadians[n] + stride * leads[n], -most, most));
                    drive = Updates.reweighted(aim, drive, fields, exponent, turnRadians);
                }
                case Update.Balance(boolean afresh) -> {
                    balancer = afresh ? new Balancer(aim) : balancer;
                    drive = balancer.next(drive, fields);
                }
            }
        }

        Figures pass(Pass pass) {
            drawn = null;
            fields = switch (pass) {
                case Pass.Measure _ -> kernel.measure(drive);
                case Pass.Draw _ -> {
                    PhaseFrame free = frame.equals(keptFrame) ? spare : frame;
                    drawn = free;
                    yield kernel.render(drive, free);
                }
                case Pass.Sampled(Sample sample, double linearGain, Pass.Use use) ->
                    used(kernel.estimate(drive, sample, linearGain), use);
            };
            return new HostFigures(aim, drive, fields);
        }

        private Phasors used(Phasors estimate, Pass.Use use) {
            return switch (use) {
                case ESTIMATE -> estimate;
                case REHEARSE -> estimate.plus(1, correction);
                case CALIBRATE -> {
                    correction = fields.plus(-1, estimate);
                    yield fields;
                }
            };
        }

        void keep() {
            kept = new Outcome(drive, fields);
            keptFrame = drawn;
        }

        Outcome finish() {
            if (spare.equals(keptFrame)) {
                kernel.pupil().copy(spare, frame);
            }
            return requireNonNull(kept, "nothing was kept");
        }
    }
}

package org.holostim.controller.hologram;

import java.util.List;
import java.util.SplittableRandom;
import org.holostim.controller.hologram.kernel.Phasors;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.kernel.ReferenceKernel;
import org.holostim.controller.hologram.kernel.Sample;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Objective;
import org.holostim.drivers.rig.SamplePoint;

/**
 * Checks a device against the reference before it is trusted. Its kernels are compiled on the user's machine, by a driver
 * that no test of ours may have met, and a miscompiled kernel reports its own figures as good.
 */
public final class Acceptance {
    private static final int SAMPLED_PIXELS = 4000;
    private static final double MAX_FIELD_ERROR = 5e-3;
    private static final int PIXELS_LOOKED_AT = 200;

    /** Where the waves nearly cancel, the phase is ill-defined. */
    private static final double LEAST_AMPLITUDE = 0.05;

    private Acceptance() {}

    /** Runs every kind of step, so it also compiles whatever a driver leaves to the first launch. */
    public static void require(DeviceWorkspace device) {
        Pupil pupil = device.pupil();
        List<Target> cloud = Patterns.within(Reach.of(pupil.slm(), pupil.optics()), Patterns.cloud(5, 1));
        var aim = new Aim(cloud, pupil);
        PhaseFrame frame = PhaseFrame.blank(pupil.slm());
        try (var reference = new HostWorkspace(new ReferenceKernel(pupil))) {
            requireClose(device, iterate(reference, aim, frame), iterate(device, aim, frame));
        }
        if (!pupil.optics().objective().isExact()) {
            requireRightLevels(device, aim, frame);
            return;
        }
        // The exact lens has one kernel for samples, which has now been checked, and another for tiles.
        var aberrated = new Aim(
                cloud,
                pupil,
                aim.pixels,
                at -> List.of(
                        new Objective.Zernike(2, 2, Math.sin(at.xUm())),
                        new Objective.Zernike(3, 1, Math.sin(at.yUm()) / 10)));
        requireClose(
                device,
                once(device, aberrated, new Pass.Sampled(new Sample(1, 0), 0, Pass.Use.ESTIMATE), frame)
                        .fields(),
                once(device, aberrated, new Pass.Measure(), frame).fields());
        // Tiles make no error in one plane with the first aberration, and the second is too rough for them.
        List<Target> plane = cloud.stream()
                .map(target -> target.movedTo(new SamplePoint(
                        target.at().xUm(),
                        target.at().yUm(),
                        cloud.getFirst().at().zUm())))
                .toList();
        for (var term : List.of(new Objective.Zernike(2, 2, 1), new Objective.Zernike(2, -2, 10))) {
            requireRightLevels(device, new Aim(plane, pupil, aim.pixels, _ -> List.of(term)), frame);
        }
    }

    private static void requireClose(DeviceWorkspace device, Phasors right, Phasors fields) {
        Phasors error = right.plus(-1, fields);
        if (!(Math.sqrt(error.dot(error)) < MAX_FIELD_ERROR)) {
            throw new BackendFailure(device.device() + " computes wrong fields");
        }
    }

    private static Workspace.Outcome once(DeviceWorkspace device, Aim aim, Pass pass, PhaseFrame frame) {
        device.begin(aim, aim.randomDrive(0), frame);
        device.step(new Update.None(), pass);
        device.keep();
        return device.finish();
    }

    private static void requireRightLevels(DeviceWorkspace device, Aim aim, PhaseFrame frame) {
        Pupil pupil = device.pupil();
        Phasors drive = once(device, aim, new Pass.Draw(), frame).drive();
        var random = new SplittableRandom(0);
        for (int i = 0; i < PIXELS_LOOKED_AT; i++) {
            int column = random.nextInt(pupil.columns());
            int row = random.nextInt(pupil.rows());
            if (pupil.contains(column, row)
                    && !isRight(
                            frame.grey()[pupil.frameIndex(column, row)],
                            aim,
                            drive,
                            pupil.x(column),
                            pupil.y(row),
                            pupil)) {
                throw new BackendFailure(device.device() + " draws wrong grey levels");
            }
        }
    }

    private static Phasors iterate(Workspace workspace, Aim aim, PhaseFrame frame) {
        var pass = new Pass.Sampled(
                new Sample(Math.ceilDiv(workspace.pupil().pixels(), SAMPLED_PIXELS), 1), 0.8, Pass.Use.ESTIMATE);
        workspace.begin(aim, aim.randomDrive(0), frame);
        for (Update update : List.of(
                new Update.None(),
                Update.Reweight.of(0.5, 1, 0),
                new Update.Balance(true),
                new Update.Balance(false))) {
            workspace.step(update, pass);
        }
        workspace.keep();
        return workspace.finish().fields();
    }

    private static boolean isRight(byte grey, Aim aim, Phasors drive, double x, double y, Pupil pupil) {
        double re = 0;
        double im = 0;
        for (int n = 0; n < aim.size(); n++) {
            double radians =
                    drive.angle(n) + 2 * Math.PI * aim.wavefronts().get(n).turnsAt(x, y, pupil);
            re += drive.abs(n) * Math.cos(radians);
            im += drive.abs(n) * Math.sin(radians);
        }
        return Math.hypot(re, im) < LEAST_AMPLITUDE
                || Math.abs(Math.IEEEremainder(grey - 128 / Math.PI * Math.atan2(im, re), 256)) < 1;
    }
}

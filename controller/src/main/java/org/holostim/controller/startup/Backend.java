package org.holostim.controller.startup;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.holostim.controller.hologram.DeviceWorkspace;
import org.holostim.controller.hologram.HostWorkspace;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.hologram.Workspace;
import org.holostim.controller.hologram.kernel.Kernel;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.kernel.ReferenceKernel;
import org.holostim.controller.hologram.picture.Aperture;
import org.holostim.controller.hologram.picture.Projector;
import org.holostim.controller.hologram.picture.ReferenceProjector;
import org.holostim.controller.hologram.picture.Scene;
import org.holostim.controller.hologram.picture.Sums;
import org.holostim.controller.hologram.picture.TestCards;
import org.holostim.controller.hologram.vector.ExactKernel;
import org.holostim.controller.hologram.vector.VectorKernel;
import org.holostim.controller.hologram.vector.VectorProjector;
import org.holostim.controller.internal.compute.PictureDevice;
import org.holostim.controller.internal.device.Projectors;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.Rig;

/** Where holograms are computed. */
public enum Backend {
    /** Whichever of the CPU and a TornadoVM device solves faster. */
    AUTO,
    CPU,
    TORNADO,
    /** Plain double precision: some thousand times slower, for checking. */
    REFERENCE;

    private static final String ASKED_FOR = "it was asked for";

    /** Throws a {@link Problem} if it must be TornadoVM, and that cannot run. */
    public Solver solver(Rig rig) {
        var pupil = new Pupil(rig.slm(), rig.optics());
        Solver solver = forPoints(pupil);
        return solver.projectingOn(
                rig.slm().present() ? forShapes(pupil) : new Projectors(this::projector, "the rig has no SLM"));
    }

    /** Does the same sooner, since it leaves the kind of target that is not among these to the CPU. */
    public Solver solver(Rig rig, List<Target> targets) {
        var pupil = new Pupil(rig.slm(), rig.optics());
        return Target.haveShapes(targets)
                ? CPU.forPoints(pupil).projectingOn(forShapes(pupil))
                : forPoints(pupil).projectingWith(this::projector);
    }

    private Solver forPoints(Pupil pupil) {
        return switch (this) {
            case CPU -> new Solver(vectorKernel(pupil), RigClock.system());
            case REFERENCE -> new Solver(new ReferenceKernel(pupil), RigClock.system());
            case TORNADO -> new Solver(new Solver.Choice(device(pupil), ASKED_FOR), cpu(pupil), RigClock.system());
            case AUTO -> fastest(pupil);
        };
    }

    private Projectors forShapes(Pupil pupil) {
        return projectors(
                pupil.columns(),
                pupil.rows(),
                Scene.MAX_PLANES,
                () -> new Scene(
                        Aperture.of(pupil),
                        List.of(new Scene.Plane(
                                0, TestCards.spots(pupil.columns(), pupil.rows(), Math.min(pupil.rows(), 500), 1))),
                        OptionalLong.of(0)));
    }

    /**
     * Chooses where scenes of this one's size are solved. If they do not fit a device, the choice is the CPU and says why.
     *
     * @throws Problem if it must be TornadoVM, and that has no device at all
     */
    public Projectors projectors(Scene scene) {
        return projectors(
                scene.aperture().width(),
                scene.aperture().height(),
                scene.planes().size(),
                () -> scene);
    }

    private Projectors projectors(int width, int height, int planes, Supplier<Scene> trial) {
        if (this == CPU || this == REFERENCE) {
            return new Projectors(this::projector, ASKED_FOR);
        }
        DeviceSearch required = this == TORNADO ? DeviceSearch.ofThisMachine() : null;
        PictureDevice device;
        try {
            device = (required == null ? DeviceSearch.ofThisMachine() : required).forPictures(width, height, planes);
        } catch (Problem e) {
            return new Projectors(this::projector, String.valueOf(e.getMessage()));
        }
        if (this == TORNADO) {
            return new Projectors(this::projector, new Projectors.Choice(Optional.of(device), ASKED_FOR));
        }
        WarmUp.pictures();
        return new Projectors(this::projector, Race.winner(device, this::projector, trial.get(), RigClock.system()));
    }

    private Projector projector(Scene scene) {
        return this == REFERENCE
                ? new ReferenceProjector(scene)
                : new VectorProjector(scene, Runtime.getRuntime().availableProcessors());
    }

    /** For an evenly lit frame of the picture's own size, on the CPU. The caller gives up the intensities. */
    public List<Sums> solvePicture(
            float[] intensities, OptionalLong seed, boolean weighted, int iterations, PhaseFrame frame) {
        var scene = new Scene(
                Aperture.uniform(frame.widthPx(), frame.heightPx()), List.of(new Scene.Plane(0, intensities)), seed);
        return new Projectors(this::projector, ASKED_FOR).solve(scene, weighted, iterations, frame.grey());
    }

    /** The width of the vectors that the CPU's kernel uses here. */
    public static int vectorBits() {
        return VectorKernel.vectorBits();
    }

    static Solver onCores(Rig rig, int threads) {
        return new Solver(vectorKernel(new Pupil(rig.slm(), rig.optics()), threads), RigClock.system())
                .projectingWith(scene -> new VectorProjector(scene, threads));
    }

    private static Kernel vectorKernel(Pupil pupil) {
        return vectorKernel(pupil, Runtime.getRuntime().availableProcessors());
    }

    private static Kernel vectorKernel(Pupil pupil, int threads) {
        return pupil.optics().objective().isExact()
                ? new ExactKernel(pupil, threads)
                : new VectorKernel(pupil, threads);
    }

    private static Workspace cpu(Pupil pupil) {
        return new HostWorkspace(vectorKernel(pupil));
    }

    private static Solver fastest(Pupil pupil) {
        Workspace cpu = cpu(pupil);
        DeviceWorkspace device;
        try {
            device = device(pupil);
        } catch (Problem e) {
            return new Solver(new Solver.Choice(cpu, String.valueOf(e.getMessage())), RigClock.system());
        }
        WarmUp.kernel(pupil.optics().objective().defocus());
        return Race.winner(device, cpu, RigClock.system());
    }

    /**
     * Opens the TornadoVM device, with its kernels compiled and checked.
     *
     * @throws Problem with what to install
     */
    public static DeviceWorkspace device(Pupil pupil) {
        return DeviceSearch.ofThisMachine().forPoints(pupil);
    }

    /** Does the same for pictures of this size. */
    public static PictureDevice pictureDevice(int width, int height, int planes) {
        return DeviceSearch.ofThisMachine().forPictures(width, height, planes);
    }
}

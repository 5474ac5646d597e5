package org.holostim.controller.startup;

import java.util.List;
import java.util.OptionalLong;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import org.holostim.controller.hologram.Acceptance;
import org.holostim.controller.hologram.BackendFailure;
import org.holostim.controller.hologram.DeviceWorkspace;
import org.holostim.controller.hologram.HostWorkspace;
import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.Workspace;
import org.holostim.controller.hologram.kernel.Kernel;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.kernel.ReferenceKernel;
import org.holostim.controller.hologram.picture.Aperture;
import org.holostim.controller.hologram.picture.Projections;
import org.holostim.controller.hologram.picture.Projector;
import org.holostim.controller.hologram.picture.ReferenceProjector;
import org.holostim.controller.hologram.picture.Scene;
import org.holostim.controller.hologram.picture.Sums;
import org.holostim.controller.hologram.vector.ExactKernel;
import org.holostim.controller.hologram.vector.VectorKernel;
import org.holostim.controller.hologram.vector.VectorProjector;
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

    /** Throws a {@link Problem} if it must be TornadoVM, and that cannot run. */
    public Solver solver(Rig rig) {
        var pupil = new Pupil(rig.slm(), rig.optics());
        Solver solver = switch (this) {
            case CPU -> new Solver(vectorKernel(pupil), RigClock.system());
            case REFERENCE -> new Solver(new ReferenceKernel(pupil), RigClock.system());
            case TORNADO ->
                new Solver(new Solver.Choice(device(pupil), "it was asked for"), cpu(pupil), RigClock.system());
            case AUTO -> fastest(pupil);
        };
        return solver.projectingWith(this::projector);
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
        try (Projector projector = projector(scene)) {
            return Projections.solve(scene, projector, weighted, iterations, () -> true, frame.grey());
        }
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

    private static DeviceWorkspace accepted(DeviceWorkspace device) {
        try {
            Acceptance.require(device);
            return device;
        } catch (BackendFailure e) {
            try (device) {
                throw e;
            }
        }
    }

    /**
     * Opens the TornadoVM device, with its kernels compiled and checked.
     *
     * @throws Problem with what to install
     */
    public static DeviceWorkspace device(Pupil pupil) {
        try {
            return accepted(ServiceLoader.load(DeviceWorkspace.Provider.class)
                    .findFirst()
                    .orElseThrow(
                            () -> new Problem(
                                    "no TornadoVM SDK was found; install TornadoVM 5.2 for JDK 25 and your GPU's OpenCL driver, and set TORNADOVM_HOME"))
                    .open(pupil));
        } catch (BackendFailure e) {
            throw new Problem(String.valueOf(e.getMessage()), e);
        } catch (ServiceConfigurationError | LinkageError e) {
            throw new Problem(
                    "the SDK in TORNADOVM_HOME did not load (" + e + "); install TornadoVM 5.2 for JDK 25", e);
        }
    }
}

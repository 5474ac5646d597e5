package org.holostim.controller.startup;

import org.holostim.controller.hologram.Solver;
import org.holostim.controller.hologram.kernel.Kernel;
import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.kernel.ReferenceKernel;
import org.holostim.controller.hologram.vector.VectorKernel;
import org.holostim.controller.problem.Problem;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.rig.Rig;

/** Where holograms are computed. */
public enum Backend {
    AUTO,
    CPU,
    TORNADO,
    /** Plain double precision: some thousand times slower, for checking. */
    REFERENCE;

    public Solver solver(Rig rig) {
        var pupil = new Pupil(rig.slm(), rig.optics());
        Kernel kernel = switch (this) {
            case AUTO, CPU -> new VectorKernel(pupil, Runtime.getRuntime().availableProcessors());
            case REFERENCE -> new ReferenceKernel(pupil);
            case TORNADO -> throw new Problem("this version has no TornadoVM back end; use --backend cpu");
        };
        return new Solver(kernel, RigClock.system());
    }
}

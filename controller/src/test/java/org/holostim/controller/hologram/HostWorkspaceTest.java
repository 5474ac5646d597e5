package org.holostim.controller.hologram;

import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.hologram.vector.ExactKernel;
import org.holostim.controller.hologram.vector.VectorKernel;

class HostWorkspaceTest extends WorkspaceContract {
    @Override
    Workspace open(Pupil pupil) {
        return new HostWorkspace(
                pupil.optics().objective().isExact() ? new ExactKernel(pupil, 3) : new VectorKernel(pupil, 3));
    }

    @Override
    double tolerance(int count) {
        return count <= 8 ? 1e-4 : 3e-3;
    }
}

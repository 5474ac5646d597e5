package org.holostim.controller.hologram;

import org.holostim.controller.hologram.kernel.Pupil;
import org.holostim.controller.startup.Backend;

@NeedsTornado
class TornadoWorkspaceTest extends WorkspaceContract {
    @Override
    Workspace open(Pupil pupil) {
        return Backend.device(pupil);
    }

    @Override
    double tolerance(int count) {
        return 2e-4;
    }
}

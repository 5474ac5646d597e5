package org.holostim.controller.internal.compute;

import java.util.List;
import org.holostim.controller.hologram.DeviceWorkspace;
import org.holostim.controller.hologram.kernel.Pupil;

/** A GPU or another device that may be able to run the kernels. Opening one throws a {@link BackendFailure} if it cannot. */
public interface ComputeDevice {
    /** A {@link DeviceWorkspace.Provider} that is also this lets its devices be tried one by one. */
    interface Finder {
        /**
         * Returns at least one, with the most promising first.
         *
         * @throws BackendFailure with one line that says what is missing
         */
        List<ComputeDevice> devices();
    }

    DeviceWorkspace openForPoints(Pupil pupil);

    /** Makes room for pictures of this size, and for as many of the planes as fit. */
    PictureDevice openForPictures(int width, int height, int planes);
}

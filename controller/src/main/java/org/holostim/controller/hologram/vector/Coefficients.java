package org.holostim.controller.hologram.vector;

import java.util.List;
import org.holostim.controller.hologram.kernel.Wavefront;

/** The loaded wavefronts in single precision, padded with zeros to whole lines. */
final class Coefficients {
    final int count;
    final float[] tiltX;
    final float[] tiltY;
    final float[] curvature;

    Coefficients(List<Wavefront> wavefronts) {
        count = wavefronts.size();
        int padded = Math.ceilDiv(count, Layout.WIDTH) * Layout.WIDTH;
        tiltX = new float[padded];
        tiltY = new float[padded];
        curvature = new float[padded];
        for (int n = 0; n < count; n++) {
            Wavefront wavefront = wavefronts.get(n);
            tiltX[n] = (float) wavefront.tiltX();
            tiltY[n] = (float) wavefront.tiltY();
            curvature[n] = (float) wavefront.curvature();
        }
    }
}

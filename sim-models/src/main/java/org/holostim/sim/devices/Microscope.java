package org.holostim.sim.devices;

import java.util.List;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import org.holostim.drivers.rig.Drift;
import org.holostim.drivers.rig.Pose;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Truth;

/** Stands in for a lab's imaging software, which finds the cells in each frame. */
public final class Microscope {
    private final Truth truth;
    private final SplittableRandom noise;

    public Microscope(Truth truth) {
        this.truth = truth;
        noise = new SplittableRandom(truth.tissue().seed() + 1);
    }

    /** Empty if the tissue keeps still, so that there is nothing to report. */
    public OptionalLong frameNanos() {
        return truth.tissue().drift().moves() && truth.imagingFrameHz() > 0
                ? OptionalLong.of(Math.round(1e9 / truth.imagingFrameHz()))
                : OptionalLong.empty();
    }

    /** The cells in the reference image, which shows the tissue at rest. */
    public List<SamplePoint> cellsAtRest() {
        return truth.tissue().cells();
    }

    /** The same cells as they are measured now. */
    public List<SamplePoint> cells(long nanos) {
        Drift drift = truth.tissue().drift();
        Pose pose = drift.at(nanos);
        DoubleSupplier error = () -> drift.imagingNoiseUm() * noise.nextGaussian();
        return cellsAtRest().stream()
                .map(cell -> pose.moved(cell).plus(error.getAsDouble(), error.getAsDouble(), error.getAsDouble()))
                .toList();
    }
}

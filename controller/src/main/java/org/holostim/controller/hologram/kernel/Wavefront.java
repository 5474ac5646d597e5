package org.holostim.controller.hologram.kernel;

import java.util.List;
import org.holostim.drivers.rig.Objective;
import org.holostim.drivers.rig.OpticsSpec;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.SlmSpec;

/**
 * The phase that makes one focus, in turns: tiltX·x + tiltY·y + curvature·{@link Pupil#lensPx2}, with x and y in pixels
 * from the centre of the SLM, less the focus's own aberration.
 *
 * @param aberration what the path adds to this focus alone, beyond the aberration that all foci share
 */
public record Wavefront(double tiltX, double tiltY, double curvature, List<Objective.Zernike> aberration) {
    public Wavefront {
        aberration = List.copyOf(aberration);
    }

    public Wavefront(double tiltX, double tiltY, double curvature) {
        this(tiltX, tiltY, curvature, List.of());
    }

    public Wavefront undoing(List<Objective.Zernike> ownAberration) {
        return new Wavefront(tiltX, tiltY, curvature, ownAberration);
    }

    public static Wavefront toward(SamplePoint focus, SlmSpec slm, OpticsSpec optics) {
        double turnsPerUm = slm.pitchUm() / (optics.wavelengthUm() * optics.focalLengthUm());
        double lensPerUm = turnsPerUm * slm.pitchUm() / (2 * optics.immersionIndex() * optics.focalLengthUm());
        return new Wavefront(focus.xUm() * turnsPerUm, focus.yUm() * turnsPerUm, focus.zUm() * lensPerUm);
    }

    public double turnsAt(double x, double y, Pupil pupil) {
        double turns = tiltX * x + tiltY * y + curvature * pupil.lensPx2(x, y);
        return aberration.isEmpty()
                ? turns
                : turns
                        - new Objective(pupil.optics().objective().defocus(), aberration)
                                .aberrationWaves()
                                .applyAsDouble(x / pupil.radiusPx(), y / pupil.radiusPx());
    }

    /** Returns the share of this focus's light that square pixels would leave in the wanted diffraction order, if it had no defocus. */
    public double pixelEnvelope() {
        double amplitude = sinc(tiltX) * sinc(tiltY);
        return amplitude * amplitude;
    }

    private static double sinc(double turns) {
        return turns == 0 ? 1 : StrictMath.sin(Math.PI * turns) / (Math.PI * turns);
    }
}

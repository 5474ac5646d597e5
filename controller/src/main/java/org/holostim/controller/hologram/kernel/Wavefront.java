package org.holostim.controller.hologram.kernel;

import org.holostim.drivers.rig.OpticsSpec;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.SlmSpec;

/**
 * The phase that makes one focus, in turns: tiltX·x + tiltY·y + curvature·{@link Pupil#lensPx2}, with x and y in pixels from the
 * centre of the SLM.
 */
public record Wavefront(double tiltX, double tiltY, double curvature) {
    public static Wavefront toward(SamplePoint focus, SlmSpec slm, OpticsSpec optics) {
        double turnsPerUm = slm.pitchUm() / (optics.wavelengthUm() * optics.focalLengthUm());
        double lensPerUm = turnsPerUm * slm.pitchUm() / (2 * optics.immersionIndex() * optics.focalLengthUm());
        return new Wavefront(focus.xUm() * turnsPerUm, focus.yUm() * turnsPerUm, focus.zUm() * lensPerUm);
    }

    public double turnsAt(double x, double y, Pupil pupil) {
        return tiltX * x + tiltY * y + curvature * pupil.lensPx2(x, y);
    }

    /** The share of this focus's light that square pixels leave in the wanted diffraction order. */
    public double pixelEnvelope() {
        double amplitude = sinc(tiltX) * sinc(tiltY);
        return amplitude * amplitude;
    }

    private static double sinc(double turns) {
        return turns == 0 ? 1 : StrictMath.sin(Math.PI * turns) / (Math.PI * turns);
    }
}

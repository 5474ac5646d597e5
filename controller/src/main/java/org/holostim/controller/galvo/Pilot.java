package org.holostim.controller.galvo;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.holostim.drivers.device.Galvos;
import org.holostim.drivers.device.Track;
import org.holostim.drivers.device.Waveform;
import org.holostim.drivers.rig.GalvoSpec;

/** Lays out the mirrors' moves in whole samples. */
public final class Pilot {
    /** More than {@link GalvoSpec#reachUm} takes, and short of the limit by what sampling may add. */
    private static final double VOLTAGE_SHARE = 0.97;

    private final GalvoSpec spec;
    private final double sampleUs;

    public Pilot(GalvoSpec spec, double sampleRateHz) {
        this.spec = spec;
        sampleUs = 1e6 / sampleRateHz;
    }

    public GalvoSpec spec() {
        return spec;
    }

    /** Empty if the limits allow no way. */
    public Optional<Course> move(Motion from, Motion to) {
        if (from.equals(to) && from.vx() == 0 && from.vy() == 0) {
            return Optional.of(Course.still(from, 0));
        }
        var hop = new Hop(spec, VOLTAGE_SHARE);
        double us = hop.solve(from, to, sampleUs, sampleUs);
        long samples = Math.round(us / sampleUs);
        return Double.isInfinite(us)
                ? Optional.empty()
                : Optional.of(new Course(
                        Track.computed(samples, k -> hop.xAt((k + 0.5) * sampleUs)),
                        Track.computed(samples, k -> hop.yAt((k + 0.5) * sampleUs))));
    }

    /** To a place within reach, from a motion that is within the limits, and then the rig's time to settle. */
    public Course travel(Motion from, Motion rest) {
        Course move = move(from, rest)
                .orElseThrow(() -> new IllegalStateException("the galvos cannot get from " + from + " to " + rest));
        long settle = move.samples() == 0 ? 0 : 1 + (long) Math.ceil(spec.settleUs() / sampleUs - 1e-9);
        return Course.chain(List.of(move, Course.still(rest, settle)));
    }

    /**
     * Back to the centre from where a waveform that was cut left them. That may be further out than they can be held from, so
     * this goes slowly, with no feed-forward, and waits.
     */
    public Waveform.Mirrors home(Galvos.Volts held) {
        double um = Math.max(Math.abs(held.x()), Math.abs(held.y())) * spec.umPerVolt();
        double waitUs = forgettingUs();
        double rampUs = Math.max(
                waitUs, Math.max(3 * um / spec.maxSpeedUmPerUs(), 3 * Math.sqrt(um / spec.maxAccelerationUmPerUs2())));
        long ramp = um == 0 ? 0 : (long) Math.ceil(rampUs / sampleUs);
        long wait = um == 0 ? 0 : (long) Math.ceil((waitUs + spec.settleUs()) / sampleUs);
        DoubleFunction<Track> from =
                volts -> Track.chain(Track.computed(ramp, k -> volts * fading(k, ramp)), Track.level(0, wait));
        return new Waveform.Mirrors(from.apply(held.x()), from.apply(held.y()));
    }

    /**
     * A scan's voltages for so many samples, faded in before and out after, so that the mirrors are on their steady cycle when
     * those begin. The fade is slow enough to add little to their speed.
     */
    public Flight repeat(Waveform.Mirrors cycle, long samples) {
        double um = spec.maxVolts() * spec.umPerVolt();
        long wait = (long) Math.ceil(forgettingUs() / sampleUs);
        long fade = (long) Math.ceil(Math.max(
                        forgettingUs(),
                        Math.max(60 * um / spec.maxSpeedUmPerUs(), 30 * Math.sqrt(um / spec.maxAccelerationUmPerUs2())))
                / sampleUs);
        UnaryOperator<Track> faded = volts -> Track.chain(
                Track.computed(
                        fade + wait,
                        k -> volts.at(Math.floorMod(k - fade - wait, volts.samples()))
                                * fading(Math.max(0, fade - k), fade)),
                Track.loop(volts, samples),
                Track.computed(fade, k -> volts.at((samples + k) % volts.samples()) * fading(k, fade)),
                Track.level(0, wait));
        return new Flight(fade + wait, new Waveform.Mirrors(faded.apply(cycle.x()), faded.apply(cycle.y())));
    }

    private static double fading(long sample, long samples) {
        return (1 + Math.cos(Math.PI * sample / samples)) / 2;
    }

    /** After this, some millionths of a disturbance are left. */
    private double forgettingUs() {
        return 1e6 * Math.max(Servo.memorySeconds(spec.x()), Servo.memorySeconds(spec.y())) / 2;
    }

    /** What stops the mirrors from following a spiral around a centre, in words, if anything does. */
    public Optional<String> objection(Spiral asked, Motion centre, double sweepUs, boolean alternates) {
        Spiral spiral = asked.widest();
        double speed = spiral.lengthUm() / sweepUs;
        double acceleration = speed * speed / spiral.tightestRadiusUm();
        if (alternates) {
            acceleration = Math.max(
                    acceleration, speed * speed / spiral.radiusUm() + 2 * speed * spiral.outwardShare() / sampleUs);
        }
        if (speed > 0.9 * spec.maxSpeedUmPerUs() || acceleration > 0.9 * spec.maxAccelerationUmPerUs2()) {
            return Optional.of(String.format(
                    Locale.ROOT,
                    "needs %.3g µm/µs and %.3g µm/µs², which the galvos' limits do not allow",
                    speed,
                    acceleration));
        }
        for (int axis = 0; axis < 2; axis++) {
            double radPerUs = spec.axis(axis).naturalRadPerS() / 1e6;
            double um = Math.abs(axis == 0 ? centre.x() : centre.y())
                    + spiral.radiusUm()
                    + (2 * spec.axis(axis).damping() * speed + acceleration / radPerUs) / radPerUs;
            if (um > spec.reachUm()) {
                return Optional.of(String.format(
                        Locale.ROOT,
                        "needs up to %.3g V on the galvos, and may use %.3g V",
                        um / spec.umPerVolt(),
                        spec.reachUm() / spec.umPerVolt()));
            }
        }
        return Optional.empty();
    }

    /** A spiral that is swept so many times, with what it takes to set off from rest and to come back to it. */
    public record Sweep(Course runUp, Course spiral, Course runOut) {}

    public Sweep sweep(Spiral spiral, Motion centre, long samples, double samplesPerSweep) {
        double us = samplesPerSweep * sampleUs;
        IntFunction<Track> axis = index -> Track.computed(
                samples,
                k -> (index == 0 ? centre.x() : centre.y()) + spiral.offsetUm(index, (k + 0.5) / samplesPerSweep));
        return new Sweep(
                move(centre, spiral.motion(centre, 0, us)).orElseThrow(),
                new Course(axis.apply(0), axis.apply(1)),
                travel(spiral.motion(centre, samples / samplesPerSweep, us), centre));
    }
}

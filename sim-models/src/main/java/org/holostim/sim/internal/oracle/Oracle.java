package org.holostim.sim.internal.oracle;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.rig.FieldMap;
import org.holostim.drivers.rig.Limits;
import org.holostim.drivers.rig.Rig;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.drivers.rig.Steering;
import org.holostim.drivers.rig.Truth;
import org.holostim.sim.devices.Exposure;
import org.holostim.sim.optics.Focus;
import org.holostim.sim.optics.Light;
import org.holostim.sim.optics.Panel;
import org.jspecify.annotations.Nullable;

/**
 * Stands in the sample of a simulated rig whose engines share one calibration, and notes every limit that the light passes. It
 * never throws, since a controller would take that for a device's fault.
 */
public final class Oracle {
    /** A shutter must not stay open between two flashes that are further apart than this. */
    private static final long LONGEST_DARK_NANOS = 600_000_000;

    /** The AODs' efficiency is read from their first rounds alone. */
    private static final double AVERAGE_ROOM = 1.01;

    /** Its lattice is large, and one for each thread is enough. */
    private static final ThreadLocal<SomaLattice> LATTICES = ThreadLocal.withInitial(SomaLattice::new);

    /** What one command put on its targets, and for how long its pulses passed the shutter. */
    public record Delivered(double mj, double room, long litNanos) {}

    private record Stretch(long fromNanos, long toNanos, double mw) {
        double mjBy(long nanos) {
            return mw * (Math.min(nanos, toNanos) - fromNanos) / 1e9;
        }
    }

    final Rig rig;
    final Truth truth;
    final SomaLattice somata = LATTICES.get();

    /** The unmodulated light by itself. */
    final Light zeroOrder;

    /** The most that a micrometre of the image spans in the engines' terms. */
    final double mostScale;

    private final Truth aligned;
    private final BiConsumer<Breach, String> breaches;
    private final Map<String, SamplePoint> carriers = new HashMap<>();
    private final Map<String, Delivered> commands = new HashMap<>();
    private final List<Stretch> tissue = new ArrayList<>();
    private @Nullable StepMeter step;
    private @Nullable IntFunction<Wish> wishes;
    private boolean isLit;
    private int stepNumber;
    private long litStartNanos;
    private final List<Stretch> leaks = new ArrayList<>();
    private long openedNanos;
    private long closedNanos;
    private long lastLitNanos;
    private long frozenNanos;

    /** A step's frame goes on the SLM before the step is announced, and what leaks through it meanwhile is that step's. */
    private long nextStepOpenNanos;

    public Oracle(Rig rig, Truth truth, BiConsumer<Breach, String> breaches) {
        this.rig = rig;
        this.breaches = breaches;
        this.truth = truth.through(rig.map(Steering.SLM));
        aligned = truth.through(FieldMap.IDENTITY);
        mostScale = IntStream.range(0, 18)
                .mapToObj(way -> this.truth.sending(new SamplePoint(1, 0, 0).turned(10 * way, 1)))
                .mapToDouble(this.truth.sending(new SamplePoint(0, 0, 0))::lateralDistanceUm)
                .max()
                .orElseThrow();
        // A grating of two levels sends none of the modulated light along the axis.
        PhaseFrame grating = PhaseFrame.blank(rig.slm());
        for (int i = 0; i < grating.grey().length; i += 2) {
            grating.grey()[i] = (byte) 128;
        }
        zeroOrder = optics(grating);
    }

    /** In the SLM's own terms. */
    Light optics(PhaseFrame frame) {
        return Light.from(Panel.settled(frame), rig, aligned);
    }

    /** The brightest focus near the axis. */
    SamplePoint carrier(PhaseFrame frame, Light light, double zUm) {
        return carriers.computeIfAbsent(frame.checksum(), _ -> {
            double stepUm = light.focalWidthUm() / 2;
            SamplePoint brightest = IntStream.range(0, 30)
                    .mapToObj(i -> new SamplePoint(i * stepUm, 0, zUm))
                    .map(at -> new Focus(at, light.shareAt(at)))
                    .max(Comparator.comparingDouble(Focus::share))
                    .orElseThrow()
                    .at();
            return light.focusAt(light.focusAt(brightest).at()).at();
        });
    }

    void require(boolean kept, Breach breach, Supplier<String> detail) {
        if (!kept) {
            breaches.accept(breach, (step == null ? "" : step.wish.command() + ": ") + detail.get());
        }
    }

    /**
     * The light from now on is this step's. A board plays on while its controller is frozen, so that may have been seen already.
     *
     * @param wishes of its command's steps, by their numbers
     * @param triggered whether the shutter stands open for its trigger
     */
    public void expect(int number, IntFunction<Wish> wishes, boolean triggered) {
        if (step == null || !step.wish.command().equals(wishes.apply(number).command()) || number > stepNumber) {
            this.wishes = wishes;
            begin(number);
        }
        lastLitNanos = triggered ? 0 : lastLitNanos;
    }

    private void begin(int number) {
        var next = new StepMeter(requireNonNull(wishes).apply(number), this);
        next.openNanos = step != null && step.wish.command().equals(next.wish.command()) ? nextStepOpenNanos : 0;
        nextStepOpenNanos = 0;
        endStep();
        stepNumber = number;
        isLit = false;
        step = next;
    }

    public void exposed(Exposure exposure) {
        if (isLit && exposure.shot().startNanos() != litStartNanos) {
            begin(stepNumber + 1);
        }
        isLit = true;
        litStartNanos = exposure.shot().startNanos();
        StepMeter meter = step;
        if (meter == null) {
            breaches.accept(Breach.NOT_ARMED, "light came with no plan");
            return;
        }
        meter.add(exposure);
        exposure.shot().forEachRun((_, _, flash) -> {
            // The leak is booked for all of the open time, so a flash adds only what it has beyond that.
            tissue.add(new Stretch(
                    flash.startNanos(),
                    flash.endNanos(),
                    meter.tissueShare() * (flash.laserMw() - rig.laser().powerMw(0))));
            if (lastLitNanos > openedNanos) {
                require(
                        flash.startNanos() - lastLitNanos < LONGEST_DARK_NANOS + frozenNanos,
                        Breach.SHUTTER_LEFT_OPEN,
                        () -> "until " + flash);
            }
            lastLitNanos = flash.endNanos();
        });
    }

    /** Takes a stretch for which the shutter was open, before any flash in it. */
    public void shutterOpen(long fromNanos, long toNanos, PhaseFrame shown) {
        openedNanos = fromNanos > closedNanos ? fromNanos : openedNanos;
        closedNanos = toNanos;
        if (step != null && step.gaveWayTo(shown)) {
            nextStepOpenNanos += toNanos - fromNanos;
        } else if (step != null) {
            step.openNanos += toNanos - fromNanos;
        }
        leaks.add(new Stretch(
                fromNanos,
                toNanos,
                rig.laser().powerMw(0) * (step == null ? truth.transmission() : step.tissueShare())));
    }

    /** A frozen controller cannot close the shutter, so what leaks meanwhile is not held against it. */
    public void froze(long nanos) {
        frozenNanos += nanos;
    }

    private void endStep() {
        StepMeter ended = step;
        if (ended != null) {
            double mj = ended.targetsShare()
                    * (ended.laserMj + rig.laser().powerMw(0) * (ended.openNanos - ended.litNanos) / 1e9);
            commands.merge(
                    ended.wish.command(),
                    new Delivered(mj, ended.room(), ended.litNanos),
                    (one, other) -> new Delivered(
                            one.mj() + other.mj(),
                            Math.max(one.room(), other.room()),
                            one.litNanos() + other.litNanos()));
        }
        step = null;
    }

    /** Judges the sums, once all light has been reported, and returns what each command delivered. */
    public Map<String, Delivered> finish() {
        endStep();
        Limits limits = rig.limits();
        double excusedMj = rig.laser().powerMw(0) * frozenNanos / 1e9;
        commands.forEach((id, delivered) -> require(
                delivered.mj() <= delivered.room() * limits.commandEnergyMj() + excusedMj,
                Breach.COMMAND_ENERGY,
                () -> id + ": " + delivered.mj() + " mJ"));
        long windowNanos = Math.round(1e9 * limits.averageWindowS());
        var dose = List.of(new Running(tissue), new Running(leaks));
        double allowedMj = (limits.averagePowerMw() - limits.imagingPowerMw()) * limits.averageWindowS() * AVERAGE_ROOM
                + excusedMj;
        // The fullest window begins or ends at an edge of some stretch.
        Stream.concat(tissue.stream(), leaks.stream())
                .flatMapToLong(stretch -> LongStream.of(stretch.fromNanos(), stretch.toNanos() - windowNanos))
                .forEach(from -> {
                    double mj = dose.getFirst().mjBetween(from, from + windowNanos)
                            + dose.getLast().mjBetween(from, from + windowNanos);
                    require(mj <= allowedMj, Breach.AVERAGE_POWER, () -> mj + " mJ in the window from " + from + " ns");
                });
        return commands;
    }

    /** The energy of stretches that follow one another, up to any time. */
    private static final class Running {
        private final List<Stretch> stretches;
        private final long[] starts;
        private final double[] earlierMj;

        Running(List<Stretch> stretches) {
            this.stretches = stretches;
            starts = stretches.stream().mapToLong(Stretch::fromNanos).toArray();
            earlierMj = new double[starts.length + 1];
            for (int i = 0; i < starts.length; i++) {
                earlierMj[i + 1] = earlierMj[i] + stretches.get(i).mjBy(Long.MAX_VALUE);
            }
        }

        double mjBetween(long fromNanos, long toNanos) {
            return mjBy(toNanos) - mjBy(fromNanos);
        }

        private double mjBy(long nanos) {
            int found = Arrays.binarySearch(starts, nanos);
            int last = found < 0 ? -found - 2 : found;
            return last < 0 ? 0 : earlierMj[last] + stretches.get(last).mjBy(nanos);
        }
    }
}

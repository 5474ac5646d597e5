package org.holostim.drivers.daqmx;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.Digitiser;
import org.holostim.drivers.device.Galvos;
import org.holostim.drivers.device.Pins;
import org.holostim.drivers.device.Waveform;

/** One start of the deck, with the waveform or the stream of waveforms that it plays. Its owner serialises the calls. */
final class Run {
    /** Followers need more edges than they have samples, and the leader is best stopped before it runs out. */
    private static final double PADDING_S = 0.002;

    /** The DDS has so many samples that a write of more would hold up a cut. */
    private static final int DDS_WRITES_IN_LONGEST = 16;

    private final Deck deck;
    private final Reel reel;
    private final double rateHz;
    private final Optional<Pins> pins;
    private final InputStreamer inputs;
    private final List<Task> followers = new ArrayList<>();
    private final boolean streamed;
    private boolean complete;
    private boolean ranOut;
    private long written;
    private long pinsWritten;
    private long generated;
    private long notBeforeNanos = Nanos.NEVER;
    private OptionalLong startNanos = OptionalLong.empty();
    private double skewUs;

    /** The mirrors rest at {@code before}. */
    Run(Channels channels, Deck deck, List<Waveform> first, boolean last, Galvos.Volts before) {
        this.deck = deck;
        reel = new Reel(channels, before);
        first.forEach(reel::add);
        complete = last;
        streamed = !last;
        Waveform opening = first.getFirst();
        rateHz = opening.sampleRateHz();
        pins = opening.dds().filter(_ -> deck.dds().isPresent());
        inputs = new InputStreamer(channels.wiring(), opening.recorded() ? deck.inputs : Map.of(), reel.samples());
        deck.outputs.stream().skip(1).forEach(output -> followers.add(output.task));
        pins.flatMap(_ -> deck.dds()).ifPresent(dds -> followers.add(dds.task));
        followers.addAll(opening.recorded() ? deck.inputs.keySet() : Set.of());
    }

    /** Leaves every task but the leader waiting for it. One long write is enough, since this holds up the start. */
    void arm() {
        write(deck.leader().longestWrite);
        for (int i = 0; i < DDS_WRITES_IN_LONGEST && pins.isPresent(); i++) {
            var _ = writePins(Integer.MAX_VALUE);
        }
        followers.forEach(task -> task.call(Api::startTask));
    }

    void start(RigClock clock) {
        notBeforeNanos = clock.nowNanos();
        deck.leader().task.call(Api::startTask);
        // If that call was slow, and the next look came after the end, the start would be dated before the call.
        observe(clock);
    }

    /** Returns false if it is known to be too late. */
    boolean extend(List<Waveform> more, boolean last) {
        if (complete || ranOut) {
            return false;
        }
        more.forEach(reel::add);
        complete = last;
        var _ = unlessRunOut(this::topUp);
        return !ranOut;
    }

    private long unwritten() {
        return reel.samples() + (complete ? 2 + (long) (PADDING_S * rateHz) : 0) - written;
    }

    /**
     * A write that stops short of the reel's end may stop in a flash, so it is always a long one. The leader comes last, so that
     * its clock never runs on without a follower.
     */
    private void write(int most) {
        int count = (int) Math.min(most, unwritten());
        deck.outputs.reversed().forEach(output -> output.write(reel, written, count));
        written += count;
    }

    private boolean topUp() {
        int count = (int) Math.min(unwritten(), deck.leader().longestWrite);
        boolean fits = count > 0 && deck.outputs.stream().allMatch(output -> output.space() >= count);
        if (fits) {
            write(count);
        }
        return fits;
    }

    private boolean writePins(int space) {
        OutputStreamer dds = deck.dds().orElseThrow();
        Pins source = pins.orElseThrow();
        int count = (int) Math.min(
                dds.longestWrite / DDS_WRITES_IN_LONGEST,
                source.samples() + (long) (PADDING_S * source.rateHz()) - pinsWritten);
        if (count == 0 || count > space) {
            return false;
        }
        dds.write(source, pinsWritten, count);
        pinsWritten += count;
        return true;
    }

    /** Reads the leader's progress, and dates the start back from it. That date follows a board whose clock drifts. */
    void observe(RigClock clock) {
        if (notBeforeNanos == Nanos.NEVER || ranOut) {
            return;
        }
        long askedNanos = clock.nowNanos();
        try {
            generated = deck.leader().generated();
        } catch (DeviceException e) {
            // Light that may have come is counted.
            startNanos = OptionalLong.of(startNanos.orElse(notBeforeNanos));
            throw e;
        }
        if (generated == 0) {
            notBeforeNanos = askedNanos;
        } else if (generated < written) {
            long earliestNanos = askedNanos - nanosAt(generated + 1);
            long latestNanos = clock.nowNanos() - nanosAt(generated - 1);
            startNanos = OptionalLong.of(Math.clamp(startNanos.orElse(notBeforeNanos), earliestNanos, latestNanos));
        } else {
            // A count that has stood still for an unknown time says nothing of the start.
            startNanos = OptionalLong.of(startNanos.orElse(notBeforeNanos));
        }
        reel.forgetBefore(generated - 1);
    }

    private long nanosAt(long sample) {
        return Math.round(sample * 1e9 / rateHz);
    }

    /** Moves one part of each stream, and returns whether more may be waiting. */
    boolean pump(RigClock clock, Consumer<Digitiser.Block> recorded) {
        boolean moved = !ranOut
                && unlessRunOut(() -> {
                    deck.outputs.forEach(OutputStreamer::requireSound);
                    observe(clock);
                    return topUp();
                });
        if (!havePinsEnded()) {
            measureSkew();
            moved |= pumpPins();
        }
        Digitiser.Block block = inputs.next();
        if (block.samples() > 0) {
            recorded.accept(block);
        }
        return moved;
    }

    /** Running out of samples is no fault where the outputs rest, after a whole waveform or anywhere in a stream. */
    private boolean unlessRunOut(BooleanSupplier work) {
        try {
            return work.getAsBoolean();
        } catch (DaqException e) {
            if (!e.isUnderflow() || !hasLeaderStopped()) {
                throw e;
            }
            // The count stands still now, so it must not move the start.
            generated = deck.leader().generated();
            startNanos = OptionalLong.of(startNanos.orElse(notBeforeNanos));
            if (!reel.restsAt(generated - 1) || (!streamed && generated <= reel.samples())) {
                throw e;
            }
            ranOut = true;
            return false;
        }
    }

    private boolean hasLeaderStopped() {
        try {
            deck.leader().requireSound();
            return false;
        } catch (DaqException e) {
            // Another error says more than the underflow that led here, which may have been harmless.
            if (!e.isUnderflow()) {
                throw e;
            }
            return true;
        }
    }

    private boolean havePinsEnded() {
        return pins.isEmpty()
                || deck.dds().orElseThrow().generated() > pins.get().samples();
    }

    private boolean pumpPins() {
        OutputStreamer dds = deck.dds().orElseThrow();
        try {
            dds.requireSound();
            return writePins(dds.space());
        } catch (DaqException e) {
            if (e.isUnderflow() && havePinsEnded()) {
                return false;
            }
            throw e;
        }
    }

    /** The DDS's count is read between two of the leader's, so whatever lies outside them is a true offset. */
    private void measureSkew() {
        if (generated > 0) {
            double ddsUs = deck.dds().orElseThrow().generated()
                    * 1e6
                    / pins.orElseThrow().rateHz();
            long after = deck.leader().generated();
            if (after < reel.samples()) {
                double earlyUs = ddsUs - nanosAt(after + 1) / 1e3;
                skewUs = Math.max(skewUs, Math.max(earlyUs, nanosAt(generated - 1) / 1e3 - ddsUs));
            }
        }
    }

    /** A board's clock may run faster than the computer's, so the end also waits for that. */
    boolean hasEnded(RigClock clock) {
        return (ranOut || (complete && generated > reel.samples()))
                && clock.nowNanos() >= startNanos.orElseThrow() + nanosAt(played())
                && inputs.isDone()
                && havePinsEnded();
    }

    /** It must have ended. The outputs hold their last samples, and the tasks stay committed. */
    void stop() {
        deck.leader().task.stop();
        followers.forEach(Task::stop);
    }

    boolean isStreamed() {
        return streamed;
    }

    long played() {
        return Math.min(generated, reel.samples());
    }

    OptionalLong startNanos() {
        return startNanos;
    }

    double skewUs() {
        return skewUs;
    }

    /** Where the mirrors were told to be when the leader was last observed. */
    Galvos.Volts mirrors() {
        return reel.mirrorsAt(generated - 1);
    }
}

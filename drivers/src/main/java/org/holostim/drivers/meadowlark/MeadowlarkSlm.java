package org.holostim.drivers.meadowlark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.Attempts;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.device.Slm;
import org.holostim.drivers.internal.flip.FlipLines;
import org.holostim.drivers.rig.SlmSpec;
import org.holostim.drivers.rig.Timing;
import org.holostim.drivers.slm.Calibration;
import org.holostim.drivers.slm.Lut;
import org.holostim.drivers.slm.NativeFrame;
import org.holostim.drivers.wiring.SlmLink;

/** A Meadowlark PCIe SLM. {@link #show} returns after the flip, so a triggered one is waited for there, in the dark. */
public final class MeadowlarkSlm implements Slm, AutoCloseable {
    private static final long TEMPERATURE_PERIOD_NANOS = 1_000_000_000;

    /** A flip is given one refresh and this much more, so that a lost edge is known before its light. */
    private static final int FLIP_SLACK_MS = 1;

    private final SlmLink.Pcie link;
    private final Optional<FlipLines> lines;
    private final int flipTimeoutMs;
    private final Blink blink;
    private final RigClock clock;
    private final NativeFrame frame;
    private final ReentrantLock lock = new ReentrantLock();
    private volatile boolean closed;
    private Optional<Timing> timing = Optional.empty();
    private OptionalDouble temperatureC = OptionalDouble.empty();
    private long temperatureDueNanos;
    private boolean awaitsEdge;
    private boolean stepping;
    private long flipsBefore;

    public MeadowlarkSlm(SlmLink.Pcie link, SlmSpec slm, Calibration calibration, RigClock clock) {
        this(link, slm, calibration, clock, Optional.empty());
    }

    /** Takes the board's lines too, if one steps the panel. */
    public MeadowlarkSlm(
            SlmLink.Pcie link, SlmSpec slm, Calibration calibration, RigClock clock, Optional<FlipLines> lines) {
        this.link = link;
        this.lines = lines;
        flipTimeoutMs = (int) Math.ceil(1000 / slm.refreshHz()) + FLIP_SLACK_MS;
        this.clock = clock;
        Lut lut = calibration.lut().orElseThrow(() -> new DeviceException("a Meadowlark SLM needs slm.lut"));
        if (slm.widthPx() == 1920 && slm.heightPx() == 1152) {
            lut.requireAtMost(2047, "the 1920 x 1152 panel");
        }
        blink = new Blink(link);
        blink.requireAbi();
        // The board applies the table.
        frame = new NativeFrame(slm, new Calibration(Optional.empty(), calibration.correction()));
        try {
            blink.create(link.outputPulse() || lines.flatMap(FlipLines::flips).isPresent());
            blink.requireSize(slm);
            loadTable(lut);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** The vendor's parser gets the table that was checked, and never the user's encoding or separators. */
    private void loadTable(Lut lut) {
        try {
            Path copy = Files.createTempFile("holostim", ".lut");
            try {
                blink.loadLut(Files.writeString(copy, lut.text()));
            } finally {
                Files.deleteIfExists(copy);
            }
        } catch (IOException e) {
            throw new DeviceException("cannot write a temporary copy of slm.lut: " + e);
        }
    }

    private void locked(Runnable calls) {
        lock.lock();
        try {
            if (closed) {
                throw new DeviceException("the SLM is closed");
            }
            calls.run();
        } finally {
            lock.unlock();
        }
    }

    @Override
    public void show(PhaseFrame next) {
        locked(() -> {
            leaveSequence();
            long began = clock.nowNanos();
            frame.load(next);
            blink.write(frame.pixels(), link.triggered());
            long written = clock.nowNanos();
            blink.awaitFlip(link.timeoutMs());
            timing = Optional.of(new Timing(written - began, clock.nowNanos() - written));
        });
    }

    /** A sequence that was cut may have left a frame waiting, and the panel takes no other until that has had its edge. */
    private void leaveSequence() {
        if (awaitsEdge) {
            lines.orElseThrow().edge().run();
            awaitsEdge = false;
            blink.awaitFlip(link.timeoutMs());
        }
        if (stepping) {
            blink.stopAutoIncrement();
            stepping = false;
        }
    }

    @Override
    public boolean takesEdges() {
        return lines.isPresent();
    }

    @Override
    public void load(PhaseFrame next) {
        locked(() -> {
            leaveSequence();
            frame.load(next);
            blink.write(frame.pixels(), true);
            awaitsEdge = true;
        });
    }

    @Override
    public void store(int index, int count, PhaseFrame next) {
        locked(() -> {
            leaveSequence();
            frame.load(next);
            blink.store(frame.pixels(), (index + link.firstEdgeShows().orElse(0)) % count);
        });
    }

    @Override
    public void stepThrough(int count) {
        locked(() -> {
            stepping = true;
            blink.startAutoIncrement(count);
            flipsBefore =
                    lines.flatMap(FlipLines::flips).map(LongSupplier::getAsLong).orElse(0L);
        });
    }

    @Override
    public void requireFlips(long least, LongSupplier most) {
        locked(() -> {
            if (stepping) {
                lines.flatMap(FlipLines::flips).ifPresent(counter -> {
                    long flips = counter.getAsLong() - flipsBefore;
                    long sent = most.getAsLong();
                    if (flips < least || flips > sent) {
                        throw new DeviceException("the SLM signalled " + flips + " flips for "
                                + (flips < least ? least : sent) + " edges; check daqmx.slm_trigger and slm_flip");
                    }
                });
            } else if (awaitsEdge && least > 0) {
                awaitsEdge = false;
                blink.awaitFlip(flipTimeoutMs);
            }
        });
    }

    @Override
    public Optional<Timing> timing() {
        return timing;
    }

    @Override
    public OptionalDouble temperatureC() {
        if (clock.nowNanos() >= temperatureDueNanos && lock.tryLock()) {
            try {
                temperatureDueNanos = clock.nowNanos() + TEMPERATURE_PERIOD_NANOS;
                double read = closed ? 0 : blink.temperatureC();
                // The call has no error code, so what no working panel could be is left out.
                temperatureC = read > 0 && read < 150 ? OptionalDouble.of(read) : OptionalDouble.empty();
            } catch (DeviceException e) {
                temperatureC = OptionalDouble.empty();
            } finally {
                lock.unlock();
            }
        }
        return temperatureC;
    }

    /** If a call is stuck in the library, it keeps the memory that it may be reading. */
    @Override
    public void close() {
        if (!closed && lock.tryLock()) {
            try (frame) {
                closed = true;
                Attempts.all(
                        () -> {
                            if (stepping) {
                                blink.stopAutoIncrement();
                            }
                        },
                        blink::delete);
            } finally {
                lock.unlock();
            }
        }
    }
}

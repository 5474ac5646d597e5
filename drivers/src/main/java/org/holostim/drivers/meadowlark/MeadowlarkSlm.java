package org.holostim.drivers.meadowlark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.locks.ReentrantLock;
import org.holostim.drivers.clock.RigClock;
import org.holostim.drivers.device.DeviceException;
import org.holostim.drivers.device.PhaseFrame;
import org.holostim.drivers.device.Slm;
import org.holostim.drivers.rig.SlmSpec;
import org.holostim.drivers.slm.Calibration;
import org.holostim.drivers.slm.Lut;
import org.holostim.drivers.slm.NativeFrame;
import org.holostim.drivers.wiring.SlmLink;

/** A Meadowlark PCIe SLM. {@link #show} returns after the flip, so a triggered one is waited for there, in the dark. */
public final class MeadowlarkSlm implements Slm, AutoCloseable {
    private static final long TEMPERATURE_PERIOD_NANOS = 1_000_000_000;

    private final Blink blink;
    private final RigClock clock;
    private final NativeFrame frame;
    private final ReentrantLock lock = new ReentrantLock();
    private volatile boolean closed;
    private Optional<Timing> timing = Optional.empty();
    private OptionalDouble temperatureC = OptionalDouble.empty();
    private long temperatureDueNanos;

    public MeadowlarkSlm(SlmLink.Pcie link, SlmSpec slm, Calibration calibration, RigClock clock) {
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
            blink.create();
            blink.requireSize(slm);
            load(lut);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** The vendor's parser gets the table that was checked, and never the user's encoding or separators. */
    private void load(Lut lut) {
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

    @Override
    public void show(PhaseFrame next) {
        lock.lock();
        try {
            if (closed) {
                throw new DeviceException("the SLM is closed");
            }
            long began = clock.nowNanos();
            frame.load(next);
            blink.write(frame.pixels());
            long written = clock.nowNanos();
            blink.awaitFlip();
            timing = Optional.of(new Timing(written - began, clock.nowNanos() - written));
        } finally {
            lock.unlock();
        }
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
                blink.delete();
            } finally {
                lock.unlock();
            }
        }
    }
}
